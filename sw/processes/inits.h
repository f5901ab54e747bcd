// Code that runs once at start-up, outside any process.
#pragma once

#include "sw/memory/disk.h"
#include "sw/processes/hooks.h"

namespace macirq::sw {

/// Calls `entry` with its own address in A0 and `d0` in D0. Returns the D0 that it leaves.
std::uint32_t call_init(const Os& os, Address entry, std::uint32_t d0);

/// The same for each 'INIT' of a file, with the file open. What they have not detached is then
/// given back.
std::uint32_t call_inits(const Os& os, Disk::Number file, std::uint32_t d0);

/// The hooks that have come since `before`. Any that has been freed breaks a rule.
std::vector<Installation> installed_since(const Os& os, const std::vector<Hook>& before);

}  // namespace macirq::sw
