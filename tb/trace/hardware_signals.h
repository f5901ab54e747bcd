#pragma once

#include "tb/platform/platform.h"
#include "tb/trace/dump.h"

namespace macirq::tb {

/// Adds the scopes `board`, `cpu` and `bus` to a waveform. Call it while a module is being made:
/// that owns the processes that it starts.
void add_hardware_signals(Dump& dump, Platform& platform, const VideoConfig& screen);

}  // namespace macirq::tb
