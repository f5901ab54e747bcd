#pragma once

#include "hw/rtl/block.h"
#include "tb/platform/platform.h"
#include "tb/trace/dump.h"

namespace macirq::tb {

/// Adds every signal of a design, and follows it.
void follow_rtl(Dump& dump, hw::RtlBlock& block, const Scope& scope);

/// Adds the scopes `board`, `cpu` and `bus` to a waveform. Call it while a module is being made:
/// that owns the processes that it starts.
void add_hardware_signals(Dump& dump, Platform& platform, const VideoConfig& screen);

}  // namespace macirq::tb
