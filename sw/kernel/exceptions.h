#pragma once

#include "sw/kernel/os.h"

namespace macirq::sw {

/// Points the vectors of the processor's own exceptions at handlers that end in a system error.
void install_exceptions(const Os& os);

/// "NAME+$1A ($0010001A)" for the 68k instruction that ran last.
std::string place_of_last_instruction(Processor& cpu);

}  // namespace macirq::sw
