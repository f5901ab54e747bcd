// What a device and its driver agree on. Offsets are from the start of the card's slot space.
#pragma once

#include <cstdint>

#include "models/core/units.h"

namespace macirq {

/// The Macintosh II Video Card. Its registers and colour table take complemented values.
namespace toby {
constexpr std::uint32_t vram_size = 0x80000;
constexpr std::uint32_t first_pixel = 0x20;
constexpr std::uint32_t control = 0x80000;  ///< 16 longs, each with its value in the first byte
constexpr std::uint32_t depth = 0x8003C;    ///< bits 5-4 are log2 of the depth
constexpr std::uint32_t clut_data = 0x90018;
constexpr std::uint32_t clut_index = 0x9001C;
constexpr std::uint32_t vbl_enable = 0xA0000;  ///< any write; it also clears the request
constexpr std::uint32_t vbl_disable = 0xA0004;
constexpr std::uint32_t status = 0xD0000;  ///< bit 0 is clear during blanking

constexpr int row_bytes(Depth bits) { return 128 * raw(bits); }
}  // namespace toby

/// The general interrupting card, which is this project's own design.
namespace general_card {
constexpr std::uint32_t status = 0x0;  ///< bit 0 is set while the card asks
constexpr std::uint32_t clear = 0x4;   ///< any write ends the request
}  // namespace general_card

/// The ADB transceiver, on VIA1's port B.
namespace adb {
constexpr std::uint8_t interrupt_n = 0x08;  ///< low with the byte that follows a packet's last
constexpr std::uint8_t state_bits = 0x30;
enum class State : std::uint8_t { command = 0x00, even = 0x10, odd = 0x20, idle = 0x30 };
constexpr std::uint8_t talk_to_mouse = 0x3C;
}  // namespace adb

/// VIA2's port B.
namespace via2_pins {
constexpr std::uint8_t addressing_32 = 0x08;
constexpr std::uint8_t nubus_status = 0x30;  ///< /TM1 on PB4 and /TM0 on PB5, of the last failure
constexpr std::uint8_t tick = 0x80;
}  // namespace via2_pins

}  // namespace macirq
