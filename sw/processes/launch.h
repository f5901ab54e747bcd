// The making of a process.
#pragma once

#include "sw/processes/process.h"

namespace macirq::sw {

/// Makes the heap that partitions come from, and installs LaunchApplication and GetAppParms.
void install_launching(const Os& os, Span memory);

OSErr launch_desk_accessory(const Os& os, Address spec, Address name);

}  // namespace macirq::sw
