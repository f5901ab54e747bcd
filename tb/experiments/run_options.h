#pragma once

#include <string>

namespace macirq::tb {

/// How to run, apart from what: none of it changes a result. An empty path means no file.
struct RunOptions {
  std::string trace{};
  unsigned jobs = 1;
  std::string samples{};
};

}  // namespace macirq::tb
