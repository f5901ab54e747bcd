#pragma once

#include "tb/results/cursor.h"
#include "tb/runs/run_options.h"
#include "tb/settings/scenario.h"

namespace macirq::tb {

/// `macirq cursor`: two runs at each depth, with the update inline and deferred. In both, the
/// cursor visits every alignment in turn, and a probe card asks at every phase of the update. The
/// waveform is of the run with the scenario's own depth and `cursor.deferred`.
CursorResult measure_cursor(const Scenario& described, const RunOptions& options = {});

}  // namespace macirq::tb
