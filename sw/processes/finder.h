// What a Macintosh's Finder does for other programs. Here it is no process, and has no partition.
#pragma once

#include "sw/kernel/os.h"

namespace macirq::sw {

constexpr OSType finder_signature = os_type("MACS");

/// Of all Apple events it knows Shut Down and Restart. It acts when the sender has yielded.
void tell_finder(const Os& os, OSType event_class, OSType id);

/// Does what it has been told. While no application runs it also makes an event call at each tick,
/// if anything is waiting for one. Otherwise it takes no time.
void act_as_finder(const Os& os);

}  // namespace macirq::sw
