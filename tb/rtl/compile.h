#pragma once

#include "tb/rtl/verilate.h"

namespace macirq::tb {

/// Compiles a verilated design and loads it, for as long as the process lives. It is taken from the
/// cache if it can be. Throws InputError, which names `place`.
verilated::Maker* compile_and_load(const Verilated& design, const Place& place);

}  // namespace macirq::tb
