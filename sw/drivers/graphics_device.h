// Color QuickDraw's list of screens, as far as programs look at it.
#pragma once

#include "sw/abi/device_records.h"
#include "sw/cursor/cursor.h"

namespace macirq::sw {

/// GetMainDevice, GetDeviceList, GetNextDevice and GetGDevice.
void install_graphics_devices(const Os& os);

/// Adds a GDevice, which stays locked. The first is the main one, and each other lies to the right
/// of the last.
Address add_graphics_device(const Os& os, const Screen& screen, RefNum driver, std::uint8_t mode);

}  // namespace macirq::sw
