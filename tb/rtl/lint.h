#pragma once

#include <string>

namespace macirq::tb {

/// What to show of Verilator's `messages` about a design. A few warnings are shown whole. Many are
/// put in a file in the cache, with the first few shown, and after that are only counted.
std::string lint_to_show(const std::string& messages, const std::string& label);

}  // namespace macirq::tb
