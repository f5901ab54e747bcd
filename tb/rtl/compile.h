#pragma once

#include "tb/rtl/verilate.h"

namespace macirq::tb {

/// Compiles a verilated design and loads it, for as long as the process lives. What is compiled is
/// kept by its content, in $MACIRQ_CACHE or else the user's cache folder, which any number of runs
/// may share. Throws InputError, which names `place`.
verilated::Maker* compile_and_load(const Verilated& design, const Place& place);

}  // namespace macirq::tb
