// What belongs to one application, and so changes at a major or a minor switch: its globals, its
// trap patches, and the system VBL tasks whose code is in its partition.
#pragma once

#include "sw/processes/process.h"

namespace macirq::sw {

/// Has SetTrapAddress note the current application's patches.
void install_patch_keeping(const Os& os);

/// Makes `process` the current one; nil is the system. A process that has not started begins with
/// the system's globals.
void make_current(const Os& os, Address process);

/// For the current process as it ends: removes its patches, and the VBL tasks of any queue whose
/// record or code is in its partition.
void remove_patches_and_tasks(const Os& os, Address process);

}  // namespace macirq::sw
