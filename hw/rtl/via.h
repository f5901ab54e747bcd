#pragma once

#include "hw/rtl/further_clocks.h"
#include "models/chips/via_core.h"

namespace macirq::hw {

/// A 6522 in RTL. Each of its cycles is four clocks, with phi2_rise_i in the second and phi2_fall_i
/// in the last, where read data is taken. An access is held for all four, so a cycle is run only as
/// it ends. Its counters always run, and it never sleeps.
class RtlVia : public ViaCore {
 public:
  static constexpr int clocks_a_cycle = 4;

  RtlVia(const char* name, const RtlDesign& design, Hertz rate, EventStream& events)
      : block_(name, design, events),
        further_(block_, design.further_clocks),
        half_clocks_(Hertz{raw(rate) * 2 * clocks_a_cycle}) {}

  void advance_to(Clocks cycle) override;
  Clocks next_change() const override { return block_.has_stopped() ? never : now_ + 1_clk; }
  /// data_i means nothing during a read, and shows noise.
  std::uint8_t read(via::Register reg) override {
    return access(true, reg, false, static_cast<std::uint8_t>(raw(now_) * 0x9D));
  }
  void write(via::Register reg, std::uint8_t value) override { access(true, reg, true, value); }
  void pass_by(via::Register reg, bool write, std::uint8_t value) override {
    access(false, reg, write, value);
  }
  void set_inputs(const ViaInputs& inputs) override { inputs_ = inputs; }
  void set_inputs_by_quarter(const Quarters& quarters) override { quarters_ = quarters; }
  ViaOutputs outputs() const override { return outputs_; }
  std::optional<ViaOutputs> outputs_late_in_last_cycle() const override { return late_outputs_; }
  void note_time(Time now) override { time_ = std::max(time_, now); }

  /// For a chip on no board: each clock then has its own time, counted from cycle 0.
  void keep_own_time() { has_own_time_ = true; }
  RtlBlock& block() { return block_; }

 private:
  using Port = RtlBlock::Port;

  struct Pins {
    Pins(const RtlBlock& block, const std::string& name)
        : in(block.port(name + "_i")),
          out(block.port(name + "_o")),
          enable(block.port(name + "_oe_o")) {}
    /// A pin that is not driven is pulled high.
    std::uint8_t driven() const { return static_cast<std::uint8_t>(out.byte() | ~enable.byte()); }
    bool is_high() const { return (driven() & 1) != 0; }

    Port in;
    Port out;
    Port enable;
  };

  void reset_once();
  std::uint8_t access(bool selected, via::Register reg, bool write, std::uint8_t value);
  void take_inputs();
  std::uint8_t run_cycle();
  void half_clock(int clock, bool level) {
    if (has_own_time_ && has_left_reset_)
      time_ =
          half_clocks_.edge((next_to_run_ * clocks_a_cycle + Clocks{clock}) * 2 + Clocks{level});
    clock_.set_level(level);
    block_.eval(time_);
  }
  void run_further_clocks();
  ViaOutputs pins() const;

  RtlBlock block_;
  FurtherClocks further_;
  Clock half_clocks_;
  Clocks halves_run_{};
  Port clock_ = block_.port("clk_i");
  Port rise_ = block_.port("phi2_rise_i");
  Port fall_ = block_.port("phi2_fall_i");
  Port select_ = block_.port("cs_i");
  Port write_ = block_.port("we_i");
  Port register_ = block_.port("rs_i");
  Port data_in_ = block_.port("data_i");
  Port data_out_ = block_.port("data_o");
  Port irq_n_ = block_.port("irq_no");
  Port ca1_ = block_.port("ca1_i");
  Pins pa_{block_, "pa"};
  Pins pb_{block_, "pb"};
  Pins ca2_{block_, "ca2"};
  Pins cb1_{block_, "cb1"};
  Pins cb2_{block_, "cb2"};

  bool has_left_reset_ = false;
  bool has_own_time_ = false;
  Clocks now_{};
  Clocks next_to_run_{};
  Time time_{};
  ViaInputs inputs_;
  std::optional<Quarters> quarters_;  // of the next cycle that is run
  ViaOutputs outputs_;
  ViaOutputs late_outputs_;
};

}  // namespace macirq::hw
