// The Shutdown Manager. Each of its steps becomes a Note.
#pragma once

#include "sw/kernel/os.h"

namespace macirq::sw {

namespace shutdown_entry {
constexpr Bytes size{12};
constexpr Field<std::uint16_t> flags{4};
constexpr Field<Address> routine{6};
}  // namespace shutdown_entry

void install_shutdown(const Os& os);

/// As the Finder does it: the applications quit first. It returns only if one will not.
void shut_down_gracefully(const Os& os, bool restarting);

}  // namespace macirq::sw
