#pragma once

#include "tb/experiments/result.h"

namespace macirq::tb {

/// Reads a file from --json. `check` is to reach, by at() and get(), all that the caller will use.
/// Throws InputError for a file that is not a whole result in a format that this program knows.
Json read_result_file(const std::string& path, const std::function<void(const Json&)>& check);

}  // namespace macirq::tb
