#pragma once

#include "sw/kernel/os.h"

namespace macirq::sw {

/// An entry of the list of functions that programs have installed, at lowmem::gestalt_functions.
namespace gestalt_entry {
constexpr Bytes size{12};
constexpr Field<OSType> selector{4};
constexpr Field<Address> function{8};
}  // namespace gestalt_entry

/// Gestalt, NewGestalt, ReplaceGestalt and GetGestaltProcPtr.
void install_gestalt(const Os& os);

}  // namespace macirq::sw
