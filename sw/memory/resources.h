// As much of the Resource Manager as applications need. Each has its own file open, and no other.
#pragma once

#include "sw/kernel/os.h"
#include "sw/memory/disk.h"

namespace macirq::sw {

void install_resources(const Os& os);

/// Makes it the current file, with its map in the current heap. Returns false if there is no room.
bool open_resource_file(const Os& os, Disk::Number file);

/// Gives back what the current file has in the system heap, but for what was detached.
void close_resource_file(const Os& os);

/// Tells the debugger's symbols where a resource of the current file now lies.
void name_code(const Os& os, Address handle, OSType type, std::int16_t id);

/// The handle, loaded again if it was purged; or nil. It sets ResErr.
Address get_resource(const Os& os, OSType type, std::int16_t id);

}  // namespace macirq::sw
