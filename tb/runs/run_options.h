#pragma once

#include "tb/settings/rtl_source.h"
#include "tb/trace/trace_options.h"

namespace macirq::tb {

class GdbLink;

/// How to run, apart from what: none of it changes a result. An empty path means no file.
struct RunOptions {
  TraceOptions trace{};
  unsigned jobs = 1;
  std::string samples{};
  std::string screenshot{};
  GdbLink* gdb = nullptr;

  RtlSignals rtl_signals() const {
    return trace.files.empty() ? RtlSignals::ports : RtlSignals::all;
  }
};

}  // namespace macirq::tb
