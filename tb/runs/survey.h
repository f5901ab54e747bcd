#pragma once

#include "tb/settings/scenario.h"

namespace macirq::tb {

/// For `validate`, a card that can ask need have no driver, and more is found out about each.
enum class Purpose : bool { running, validating };

/// The scenario with its RTL built, and with what only its cards can tell: whether they have a ROM
/// and a driver, and a screen's modes and frame time. For that the machine is started once with
/// each. Call it before forking workers. Throws InputError.
Scenario made_ready(Scenario scenario, RtlSignals via_signals = RtlSignals::all,
                    Purpose purpose = Purpose::running);

}  // namespace macirq::tb
