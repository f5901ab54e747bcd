#pragma once

#include "tb/trace/trace_options.h"

namespace macirq::tb {

/// How to run, apart from what: none of it changes a result. An empty path means no file.
struct RunOptions {
  TraceOptions trace{};
  unsigned jobs = 1;
  std::string samples{};
  std::string screenshot{};
};

}  // namespace macirq::tb
