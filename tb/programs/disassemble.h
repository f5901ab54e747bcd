#pragma once

#include "models/core/events.h"

namespace macirq::tb {

/// In Motorola's syntax, with a trap by its name.
std::string disassemble(const CodeState::Instruction& instruction, bool is_68000);

}  // namespace macirq::tb
