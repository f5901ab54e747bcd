#include "hw/rtl/via.h"

namespace macirq::hw {

const std::vector<RtlPort>& via_ports() {
  static const std::vector<RtlPort> ports = [] {
    constexpr auto in = RtlPort::Direction::in;
    constexpr auto out = RtlPort::Direction::out;
    constexpr auto always = RtlPort::Need::always;
    constexpr auto seldom = RtlPort::Need::seldom;
    std::vector<RtlPort> all = {{"clk_i", in, 1, seldom},
                                {"rst_ni", in},
                                {"phi2_rise_i", in, 1, seldom},
                                {"phi2_fall_i", in},
                                {"cs_i", in, 1, always},
                                {"we_i", in, 1, always},
                                {"rs_i", in, 4, always},
                                {"data_i", in, 8, always},
                                {"data_o", out, 8, always},
                                {"irq_no", out, 1, always},
                                {"ca1_i", in}};
    for (const std::string name : {"pa", "pb", "ca2", "cb1", "cb2"}) {
      const unsigned width = name[0] == 'p' ? 8 : 1;
      all.insert(
          all.end(),
          {{name + "_i", in, width}, {name + "_o", out, width}, {name + "_oe_o", out, width}});
    }
    return all;
  }();
  return ports;
}

void RtlVia::reset_once() {
  if (has_left_reset_) return;
  for (int cycle = 0; cycle < 4; ++cycle) run_cycle();
  block_.port("rst_ni").set_level(true);
  has_left_reset_ = true;
}

void RtlVia::advance_to(Clocks cycle) {
  reset_once();
  for (now_ = cycle; next_to_run_ < cycle; next_to_run_ += 1_clk) {
    select_.set_level(false);
    run_cycle();
  }
}

std::uint8_t RtlVia::access(bool selected, via::Register reg, bool write, std::uint8_t value) {
  reset_once();
  select_.set_level(selected);
  write_.set_level(write);
  register_.set(raw(reg));
  data_in_.set(value);
  const std::uint8_t data = run_cycle();
  next_to_run_ = now_ + 1_clk;
  write_.set_level(false);
  return data;
}

// The inputs are the pins, which show what the chip itself drives too.
void RtlVia::take_inputs() {
  pa_.in.byte() = inputs_.pa & outputs_.pa;
  pb_.in.byte() = inputs_.pb & outputs_.pb;
  ca1_.set_level(inputs_.ca1);
  ca2_.in.set_level(inputs_.ca2 && outputs_.ca2);
  cb1_.in.set_level(inputs_.cb1 && outputs_.cb1);
  cb2_.in.set_level(inputs_.cb2 && outputs_.cb2);
}

std::uint8_t RtlVia::run_cycle() {
  std::uint8_t data = 0;
  for (int clock = 0; clock < clocks_a_cycle; ++clock) {
    if (quarters_) inputs_ = quarters_->at(static_cast<std::size_t>(clock));
    if (clock == 0 || quarters_) take_inputs();
    rise_.set_level(clock == 1);
    fall_.set_level(clock == 3);
    half_clock(clock, false);
    if (clock == 3) {
      data = data_out_.byte();
      late_outputs_ = pins();
    }
    if (!further_.are_none()) run_further_clocks();
    half_clock(clock, true);
    if (!further_.are_none()) run_further_clocks();
  }
  quarters_.reset();
  outputs_ = pins();
  return data;
}

// Through the half clock that has just begun.
void RtlVia::run_further_clocks() {
  for (const Time end = half_clocks_.edge(halves_run_ += 1_clk); further_.next_edge() < end;) {
    further_.take_next_edge();
    block_.eval(time_);
  }
}

ViaOutputs RtlVia::pins() const {
  return {pa_.driven(),   pb_.driven(),   ca2_.is_high(),
          cb1_.is_high(), cb2_.is_high(), irq_n_.is_high()};
}

}  // namespace macirq::hw
