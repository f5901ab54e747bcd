#pragma once

#include "sw/kernel/os.h"

namespace macirq::sw {

/// Sets VIA1 up for the ADB transceiver, and sends a first Talk to the mouse. The transceiver then
/// polls that device unaided, until the other asks for service and is sent a Talk in turn.
void open_adb(const Os& os, const std::string& keyboard_name);

}  // namespace macirq::sw
