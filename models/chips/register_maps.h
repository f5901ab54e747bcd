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

/// The idealised Display Card 8*24. Its registers are longs, and lie beyond the first megabyte.
namespace mdc824 {
constexpr std::uint32_t vram_size = 0x20'0000;
constexpr std::uint32_t first_pixel = 0xA00;
constexpr std::uint32_t vbl_control = 0x20'013C;
constexpr std::uint32_t vbl_disabled = 0x02;
constexpr std::uint32_t vbl_clear = 0x20'0148;  ///< a write of 1 ends the request
constexpr std::uint32_t depth = 0x20'0208;      ///< bits 5-3 are log2 of the depth
}  // namespace mdc824

/// The SE/30's video, which poses as slot $E.
namespace se30_video {
constexpr std::uint32_t vram_size = 0x1'0000;
constexpr std::uint32_t first_pixel = 0x8040;
constexpr std::uint8_t vbl_disable = 0x40;  ///< on VIA1's port B; it also clears the request
}  // namespace se30_video

/// The IIci's RBV, at offsets from VIA2's place. It decodes A4, A1 and A0 and a VIA decodes A12-A9,
/// so the first two reach the like register of either chip.
namespace rbv {
constexpr std::uint32_t flags = 0x1A03;
constexpr std::uint32_t enables = 0x1C13;
constexpr std::uint32_t port_b = 0x00;
constexpr std::uint32_t slot_status = 0x02;  ///< a write of bit 6 ends the video's request
constexpr std::uint32_t video = 0x10;        ///< bits 2-0 are log2 of the depth
constexpr std::uint8_t video_off = 0x40;
constexpr std::uint32_t slot_enables = 0x12;
constexpr std::uint32_t decoded_bits = 0x13;
constexpr std::uint32_t frame_buffer_size = 0x8'0000;
}  // namespace rbv

/// The Z8530, as far as receiving and the modem lines need it.
namespace scc {
enum class Channel : std::uint8_t { b, a };
constexpr std::uint32_t control(Channel channel) { return 2U * raw(channel); }
constexpr std::uint32_t data(Channel channel) { return 4 + control(channel); }

/// A control access reaches register 0, or the one that the write before it named.
constexpr std::uint8_t byte_waiting = 0x01;      ///< of read register 0
constexpr std::uint8_t carrier = 0x08;           ///< the same: /DCD is low
constexpr std::uint8_t reset_external = 0x10;    ///< a command in write register 0
constexpr std::uint8_t reset_errors = 0x30;      ///< another
constexpr std::uint8_t enables_and_errors = 1;   ///< a register
constexpr std::uint8_t external_enabled = 0x01;  ///< when it is written
constexpr std::uint8_t receive_enabled = 0x10;
constexpr std::uint8_t overrun = 0x20;  ///< when it is read
constexpr std::uint8_t vector = 2;      ///< a register; on channel B, its bits 3-1 are a Cause

enum class Cause : std::uint8_t { external_b = 1, none = 3, external_a = 5, received_a = 6 };
}  // namespace scc

/// The Apple Sound Chip, with one of its FIFOs.
namespace asc {
constexpr Hertz sample_rate{22'257};
constexpr int fifo_size = 1024;        ///< a write to any offset below this adds a sample
constexpr std::uint32_t mode = 0x801;  ///< 1 plays
constexpr std::uint32_t status = 0x804;
constexpr std::uint8_t half_empty = 0x01;  ///< the request, which reading clears
constexpr std::uint8_t still_low = 0x02;   ///< assumed: not yet filled enough to ask again
}  // namespace asc

/// The Plus's mouse: an edge on an axis's /DCD is a step, and a port B pin gives its direction.
namespace quadrature {
struct Axis {
  scc::Channel channel;
  std::uint8_t phase_pin;  ///< equal to /DCD after a step right or down
};
constexpr Axis horizontal{scc::Channel::a, 0x10};
constexpr Axis vertical{scc::Channel::b, 0x20};
}  // namespace quadrature

/// The general interrupting card, which is this project's own design.
namespace general_card {
constexpr std::uint32_t status = 0x0;  ///< bit 0 is set while the card asks
constexpr std::uint32_t clear = 0x4;   ///< any write ends the request
/// As a screen
constexpr std::uint32_t first_memory = 0x20;
constexpr std::uint32_t memory_size = 8 << 20;
}  // namespace general_card

/// The example card in RTL; see rtl/nubus_sampler.sv.
namespace sampler_card {
constexpr std::uint32_t control = 0x0;
constexpr std::uint32_t run = 1;
constexpr std::uint32_t enable = 2;
constexpr std::uint32_t period = 0x4;
constexpr std::uint32_t status = 0x8;
constexpr std::uint32_t data = 0xC;
}  // namespace sampler_card

/// The longs that tell the general card and rtl/nubus_dma_sampler.sv where to write, and the latter
/// how.
namespace card_dma {
constexpr std::uint32_t address = 0x10;
constexpr std::uint32_t words = 0x14;
constexpr std::uint32_t lock = 0x18;
}  // namespace card_dma

/// The ADB transceiver, on VIA1's port B.
namespace adb {
/// Low with a notice of a reply. With a reply's first byte it means that no device answered, with
/// the second that another device asks for service, and with a later one that the reply has ended.
constexpr std::uint8_t interrupt_n = 0x08;
constexpr std::uint8_t state_bits = 0x30;
enum class State : std::uint8_t { command = 0x00, even = 0x10, odd = 0x20, idle = 0x30 };
/// The commands that ask each device for its register 0.
enum class Talk : std::uint8_t { keyboard = 0x2C, mouse = 0x3C };
constexpr std::uint8_t no_key = 0xFF;
}  // namespace adb

/// A key's movement, as an ADB keyboard gives it: its code, under a bit that says it went up.
constexpr std::uint8_t key_went_up = 0x80;

/// The Plus's keyboard, which gives a key's code one place to the left.
namespace plus_keyboard {
constexpr std::uint8_t inquiry = 0x10;
constexpr std::uint8_t no_key = 0x7B;
}  // namespace plus_keyboard

/// VIA2's port B.
namespace via2_pins {
constexpr std::uint8_t admits_cards = 0x02;  ///< to the main board, as bus masters
constexpr std::uint8_t power_on = 0x04;      ///< the RBV's too
constexpr std::uint8_t addressing_32 = 0x08;
constexpr std::uint8_t tick = 0x80;
}  // namespace via2_pins

}  // namespace macirq
