#pragma once

#include <functional>

namespace macirq::tb {

/// Call this from main. It runs `program` as sc_main, with no banner, and with the kernel's reports
/// on standard error.
int kernel_main(int argc, char** argv, std::function<int(int, char**)> program);

}  // namespace macirq::tb
