#pragma once

#include "tb/settings/rtl_source.h"

namespace macirq::tb {

/// A scenario that says which block `source` looks like, and puts it in that place by a port map
/// with each guess marked. `block` may name the kind instead. Throws InputError.
std::string ports_advice(const RtlSource& source, const std::string& block);

}  // namespace macirq::tb
