#pragma once

#include "tb/bound/os_costs.h"
#include "tb/settings/scenario.h"

namespace macirq::tb {

/// Measures the OS's costs, in a few short runs of the scenario's own machine and sources. In those
/// the sources have no work, and ask at rates that make them meet in every way and overload
/// nothing. The figures have a margin for the phases of bus and beam that the runs did not meet.
OsCosts measure_costs(const Scenario& scenario, unsigned jobs);

}  // namespace macirq::tb
