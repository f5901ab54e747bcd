#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "models/core/units.h"

namespace macirq {

/// The 6522's registers and bits, as both the chip and its software know them.
namespace via {

enum class Register : std::uint8_t {
  port_b,
  port_a,
  direction_b,
  direction_a,
  t1_low,
  t1_high,
  t1_latch_low,
  t1_latch_high,
  t2_low,
  t2_high,
  shift,
  auxiliary_control,
  peripheral_control,
  flags,
  enables,
  port_a_quiet,  ///< no handshake, and no flag is cleared
};

/// A Macintosh puts the register number on A12-A9.
constexpr std::uint32_t register_stride = 0x200;

/// Bit numbers in the flag and enable registers.
enum class Source : std::uint8_t { ca2, ca1, shift, cb2, cb1, t2, t1 };
constexpr std::uint8_t bit(Source source) { return static_cast<std::uint8_t>(1U << raw(source)); }
constexpr std::uint8_t all_sources = 0x7F;
/// Bit 7: "some enabled flag is set" in the flags, "set, not clear" in the enables.
constexpr std::uint8_t summary = 0x80;

/// Bits of the auxiliary control register.
constexpr std::uint8_t t1_drives_pb7 = 0x80;
constexpr std::uint8_t t1_free_runs = 0x40;
constexpr std::uint8_t t2_counts_pulses = 0x20;
constexpr std::uint8_t shift_mode = 0x1C;
constexpr std::uint8_t shift_in_external = 0x0C;
constexpr std::uint8_t shift_out_at_clock = 0x18;
constexpr std::uint8_t shift_out_external = 0x1C;

}  // namespace via

struct alignas(8) ViaInputs {
  std::uint8_t pa = 0xFF;
  std::uint8_t pb = 0xFF;
  bool ca1 = true;
  bool ca2 = true;
  bool cb1 = true;
  bool cb2 = true;
};

/// A pin that the chip does not drive shows as high.
struct alignas(8) ViaOutputs {  // so that it is put together in one register
  std::uint8_t pa = 0xFF;
  std::uint8_t pb = 0xFF;
  bool ca2 = true;
  bool cb1 = true;
  bool cb2 = true;
  bool irq_n = true;

  friend bool operator==(const ViaOutputs& a, const ViaOutputs& b) {
    return a.pa == b.pa && a.pb == b.pb && a.ca2 == b.ca2 && a.cb1 == b.cb1 && a.cb2 == b.cb2 &&
           a.irq_n == b.irq_n;
  }
};

/// A 6522 at its pins, counted in cycles of its own clock. The bus interface in `hw` drives any
/// implementation in the same way.
class ViaCore {
 public:
  virtual ~ViaCore() = default;

  /// Runs into `cycle`, which is not before the present one.
  virtual void advance_to(Clocks cycle) = 0;
  /// The first later cycle in which the outputs may change unprompted, or `never`.
  virtual Clocks next_change() const = 0;
  /// The same for a timer's flag, enabled or not. RTL cannot tell.
  virtual Clocks next_flag() const { return never; }

  /// The one access of the present cycle, which takes effect as that ends.
  virtual std::uint8_t read(via::Register reg) = 0;
  virtual void write(via::Register reg, std::uint8_t value) = 0;
  /// Whether that read is sure to change nothing. RTL cannot tell.
  virtual bool is_only_looked_at(via::Register /*reg*/) const { return false; }
  /// What `read` would return, with no side effect. RTL cannot tell.
  virtual std::optional<std::uint8_t> try_peek(via::Register /*reg*/) const { return std::nullopt; }

  virtual ViaOutputs outputs() const = 0;
  virtual void set_inputs(const ViaInputs& inputs) = 0;
  /// The same with the pins as they are in each quarter of the present cycle.
  using Quarters = std::array<ViaInputs, 4>;
  virtual void set_inputs_by_quarter(const Quarters& quarters) {
    for (const ViaInputs& inputs : quarters) set_inputs(inputs);
  }
  /// In place of an access: one to another device, which the chip sees all of but its select.
  virtual void pass_by(via::Register /*reg*/, bool /*write*/, std::uint8_t /*value*/) {}

  /// For a core that goes through a cycle only as that ends: its pins late in the last one, before
  /// the access took effect.
  virtual std::optional<ViaOutputs> outputs_late_in_last_cycle() const { return std::nullopt; }
  /// The time of the calls that follow, for a core that has events of its own to stamp.
  virtual void note_time(Time /*now*/) {}
};

}  // namespace macirq
