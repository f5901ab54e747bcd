// The ADB Manager's table of devices, by which a program takes over the mouse or the keyboard.
#pragma once

#include "models/chips/register_maps.h"
#include "sw/kernel/os.h"

namespace macirq::sw {

/// CountADBs, GetIndADB, GetADBInfo, SetADBInfo and ADBOp.
void install_adb_devices(const Os& os);

/// Hands a device's two bytes to its service routine.
void deliver_adb_reply(const Os& os, adb::Talk talk, std::uint8_t first, std::uint8_t second);

}  // namespace macirq::sw
