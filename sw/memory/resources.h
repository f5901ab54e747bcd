// The Resource Manager, on a disk that cannot be written.
#pragma once

#include "sw/kernel/rules.h"
#include "sw/memory/resource_map.h"

namespace macirq::sw {

/// The traps, with the System file open.
void install_resources(const Os& os);

/// Makes it the current file, with its map in the current heap. Gives no_file, and sets ResErr, if
/// there is no such file or no room.
FileNumber open_resource_file(const Os& os, Disk::Number file);

/// Gives back its map and its resources, but for those that were detached.
void close_resource_file(const Os& os, FileNumber number);

/// For the files whose maps are in a partition that is to be freed: gives back what they have in
/// the system heap.
void abandon_resource_files(const Os& os, Span partition);

/// The handle, loaded whatever ResLoad says; or nil. It sets ResErr.
Address get_resource(const Os& os, OSType type, std::int16_t id);

}  // namespace macirq::sw
