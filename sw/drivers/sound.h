#pragma once

#include "sw/kernel/os.h"

namespace macirq::sw {

/// Fills the sound chip's FIFO. At each half-empty interrupt the driver does `work`,
/// which stands for making the samples, and copies half a FIFO of them in.
void open_sound(const Os& os, std::function<void()> work);

/// Starts the chip.
void play_sound(const Os& os);

}  // namespace macirq::sw
