#pragma once

#include "tb/settings/scenario.h"

namespace macirq::tb {

/// The scenario with the RTL that it asks for built, and put among its parts with the user's TLM
/// cards. Call it before forking workers. Lint warnings go to standard error. Throws InputError.
///
/// Only a VIA, which never sleeps, gains enough from RtlSignals::ports to be worth a second build.
Scenario with_rtl(Scenario scenario, RtlSignals via_signals = RtlSignals::all);

}  // namespace macirq::tb
