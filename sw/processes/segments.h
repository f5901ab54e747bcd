// The Segment Manager.
#pragma once

#include "sw/kernel/os.h"

namespace macirq::sw {

/// The head of 'CODE' 0. The jump table follows it.
namespace segment_0 {
constexpr unsigned above_a5 = 0;
constexpr unsigned below_a5 = 4;
constexpr unsigned table_size = 8;
constexpr unsigned table_offset = 12;
constexpr unsigned head_size = 16;
}  // namespace segment_0

/// LoadSeg and UnloadSeg.
void install_segments(const Os& os);

}  // namespace macirq::sw
