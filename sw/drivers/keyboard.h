#pragma once

#include "sw/kernel/os.h"

namespace macirq::sw {

/// The Plus's keyboard, which is sent a new Inquiry as soon as it has answered the last.
void open_plus_keyboard(const Os& os, const std::string& name);

/// Notes a key's movement in KeyMap, and posts its event. There are no characters, so the event's
/// message has only the key's code, in its second byte.
void take_key(Processor& cpu, std::uint8_t movement);

}  // namespace macirq::sw
