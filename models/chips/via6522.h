#pragma once

#include "models/chips/via_core.h"
#include "models/chips/via_shifter.h"
#include "models/chips/via_timers.h"

namespace macirq {

/// The 6522 Versatile Interface Adapter, just after reset.
///
/// When a flag is set and cleared in one cycle the set wins, so that no event is lost. Only
/// restarting a timer overrides its own time-out.
class Via6522 : public ViaCore {
 public:
  void advance_to(Clocks cycle) override;
  Clocks next_change() const override;
  Clocks next_flag() const override;
  std::uint8_t read(via::Register reg) override;
  void write(via::Register reg, std::uint8_t value) override;
  bool is_only_looked_at(via::Register reg) const override;
  std::uint8_t peek(via::Register reg) const;
  std::optional<std::uint8_t> try_peek(via::Register reg) const override { return peek(reg); }
  void set_inputs(const ViaInputs& inputs) override;
  ViaOutputs outputs() const override;

 private:
  /// One side of the chip: eight pins and two control lines, C1 and C2.
  struct Port {
    via::Source c1_source;
    via::Source c2_source;
    std::uint8_t output = 0;
    std::uint8_t direction = 0;
    std::uint8_t latched = 0xFF;
    std::uint8_t control = 0;  // this side's half of the peripheral control register
    Clocks c2_low_until{};     // by a handshake or a pulse

    std::uint8_t driven() const { return static_cast<std::uint8_t>(output | ~direction); }
  };

  void set_flag(via::Source source, Clocks cycle);
  void clear_flags(unsigned flags);
  void access_port(Port& port, bool strobe);
  void control_edges(Port& port, std::uint8_t pins, bool c1_changed, bool c1, bool c2_changed,
                     bool c2);
  bool c2_output(const Port& port) const;
  void write_auxiliary_control(std::uint8_t value);
  std::uint8_t read_port_a() const;
  std::uint8_t read_port_b() const;
  std::uint8_t with_pb7(unsigned pins) const;
  bool requesting() const { return (flags_ & enables_) != 0; }

  Clocks now_{};
  ViaInputs inputs_;
  Port a_{via::Source::ca1, via::Source::ca2};
  Port b_{via::Source::cb1, via::Source::cb2};
  via::Timer1 t1_;
  via::Timer2 t2_;
  via::Shifter shifter_;
  std::uint8_t auxiliary_control_ = 0;
  std::uint8_t flags_ = 0;
  std::uint8_t fresh_flags_ = 0;  // set in this cycle
  std::uint8_t enables_ = 0;
};

}  // namespace macirq
