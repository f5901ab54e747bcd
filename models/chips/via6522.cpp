#include "models/chips/via6522.h"

#include <algorithm>

namespace macirq {

using via::bit;
using via::Register;
using via::Source;

namespace {

// Auxiliary control: an input port holds its pins from the active edge of its C1.
constexpr std::uint8_t latch_port_a = 0x01;
constexpr std::uint8_t latch_port_b = 0x02;

// One half of the peripheral control register.
constexpr std::uint8_t c1_rising = 0x01;
enum class C2 : std::uint8_t {
  falling,
  falling_independent,
  rising,
  rising_independent,
  handshake,
  pulse,
  low,
  high,
};
constexpr C2 c2_mode(std::uint8_t control) { return static_cast<C2>(control >> 1); }

constexpr std::uint8_t low_byte(unsigned word) { return static_cast<std::uint8_t>(word); }
constexpr std::uint8_t high_byte(unsigned word) { return static_cast<std::uint8_t>(word >> 8); }
constexpr std::uint16_t word(std::uint8_t high, std::uint8_t low) {
  return static_cast<std::uint16_t>(high << 8 | low);
}

}  // namespace

void Via6522::advance_to(Clocks cycle) {
  if (cycle == now_) return;
  const Clocks from = now_;
  now_ = cycle;
  fresh_flags_ = 0;
  set_flag(Source::t1, t1_.advance(from, cycle, (auxiliary_control_ & via::t1_free_runs) != 0));
  set_flag(Source::t2, t2_.advance(cycle));
  set_flag(Source::shift, shifter_.advance(cycle, inputs_.cb2));
}

Clocks Via6522::next_change() const {
  const unsigned unheard = requesting() ? 0U : enables_;
  Clocks next = shifter_.next_edge();
  if ((unheard & bit(Source::t1)) != 0 || (auxiliary_control_ & via::t1_drives_pb7) != 0) {
    next = std::min(next, t1_.next_flag(now_));
  }
  if ((unheard & bit(Source::t2)) != 0) next = std::min(next, t2_.next_flag());
  for (const Port* port : {&a_, &b_}) {
    if (port->c2_low_until > now_) next = std::min(next, port->c2_low_until);
  }
  return next;
}

Clocks Via6522::next_flag() const {
  return std::min((flags_ & bit(Source::t1)) == 0 ? t1_.next_flag(now_) : never,
                  (flags_ & bit(Source::t2)) == 0 ? t2_.next_flag() : never);
}

std::uint8_t Via6522::peek(Register reg) const {
  switch (reg) {
    case Register::port_b: return read_port_b();
    case Register::port_a:
    case Register::port_a_quiet: return read_port_a();
    case Register::direction_b: return b_.direction;
    case Register::direction_a: return a_.direction;
    case Register::t1_low: return low_byte(t1_.count(now_));
    case Register::t1_high: return high_byte(t1_.count(now_));
    case Register::t1_latch_low: return low_byte(t1_.latch);
    case Register::t1_latch_high: return high_byte(t1_.latch);
    case Register::t2_low: return low_byte(t2_.count(now_));
    case Register::t2_high: return high_byte(t2_.count(now_));
    case Register::shift: return shifter_.value;
    case Register::auxiliary_control: return auxiliary_control_;
    case Register::peripheral_control:
      return static_cast<std::uint8_t>(b_.control << 4 | a_.control);
    case Register::flags: return requesting() ? flags_ | via::summary : flags_;
    case Register::enables: return enables_ | via::summary;
  }
  return 0;
}

std::uint8_t Via6522::read(Register reg) {
  const std::uint8_t value = peek(reg);
  switch (reg) {
    case Register::port_b: access_port(b_, false); break;  // port B shakes hands on writes only
    case Register::port_a: access_port(a_, true); break;
    case Register::t1_low: clear_flags(bit(Source::t1)); break;
    case Register::t2_low: clear_flags(bit(Source::t2)); break;
    case Register::shift:
      clear_flags(bit(Source::shift));
      shifter_.start(now_, t2_.latch_low);
      break;
    default: break;
  }
  return value;
}

bool Via6522::is_only_looked_at(Register reg) const {
  if (reg == Register::t2_low) return (flags_ & bit(Source::t2)) == 0;
  return reg != Register::port_b && reg != Register::port_a && reg != Register::t1_low &&
         reg != Register::shift;
}

void Via6522::write(Register reg, std::uint8_t value) {
  switch (reg) {
    case Register::port_b:
      b_.output = value;
      access_port(b_, true);
      break;
    case Register::port_a:
      a_.output = value;
      access_port(a_, true);
      break;
    case Register::port_a_quiet: a_.output = value; break;
    case Register::direction_b: b_.direction = value; break;
    case Register::direction_a: a_.direction = value; break;
    case Register::t1_low:
    case Register::t1_latch_low: t1_.latch = word(high_byte(t1_.latch), value); break;
    case Register::t1_latch_high:
      t1_.latch = word(value, low_byte(t1_.latch));
      clear_flags(bit(Source::t1));
      break;
    case Register::t1_high:
      t1_.latch = word(value, low_byte(t1_.latch));
      t1_.start(now_);
      flags_ &= low_byte(~unsigned{bit(Source::t1)});
      break;
    case Register::t2_low: t2_.latch_low = value; break;
    case Register::t2_high:
      t2_.start(now_, value);
      flags_ &= low_byte(~unsigned{bit(Source::t2)});
      break;
    case Register::shift:
      shifter_.value = value;
      clear_flags(bit(Source::shift));
      shifter_.start(now_, t2_.latch_low);
      break;
    case Register::auxiliary_control: write_auxiliary_control(value); break;
    case Register::peripheral_control:
      a_.control = value & 0x0F;
      b_.control = value >> 4;
      break;
    case Register::flags: clear_flags(value); break;
    case Register::enables:
      enables_ =
          ((value & via::summary) != 0 ? enables_ | value : enables_ & ~value) & via::all_sources;
      break;
  }
}

void Via6522::write_auxiliary_control(std::uint8_t value) {
  if ((value & ~auxiliary_control_ & via::t1_drives_pb7) != 0) t1_.raise_pb7();
  if ((value & via::t1_free_runs) == 0) t1_.enter_one_shot(now_);
  t2_.count_pulses(now_, (value & via::t2_counts_pulses) != 0);
  shifter_.set_mode(value);
  auxiliary_control_ = value;
}

void Via6522::set_inputs(const ViaInputs& inputs) {
  const ViaInputs old = inputs_;
  inputs_ = inputs;
  const bool cb1_changed = inputs.cb1 != old.cb1 && !shifter_.drives_clock();
  const bool cb2_changed = inputs.cb2 != old.cb2 && !shifter_.drives_data();
  if (inputs.ca1 != old.ca1 || inputs.ca2 != old.ca2) {
    control_edges(a_, a_.driven() & inputs.pa, inputs.ca1 != old.ca1, inputs.ca1,
                  inputs.ca2 != old.ca2, inputs.ca2);
  }
  control_edges(b_, inputs.pb, cb1_changed, inputs.cb1, cb2_changed, inputs.cb2);
  if (cb1_changed && shifter_.external_edge(inputs.cb1, inputs.cb2)) set_flag(Source::shift, now_);
  constexpr unsigned pb6 = 0x40;
  if ((old.pb & ~inputs.pb & pb6) != 0 && t2_.pulse()) set_flag(Source::t2, now_);
}

void Via6522::control_edges(Port& port, std::uint8_t pins, bool c1_changed, bool c1,
                            bool c2_changed, bool c2) {
  const C2 mode = c2_mode(port.control);
  if (c1_changed && c1 == ((port.control & c1_rising) != 0)) {
    set_flag(port.c1_source, now_);
    port.latched = pins;
    if (mode == C2::handshake) port.c2_low_until = now_;
  }
  if (c2_changed && mode < C2::handshake && c2 == (mode >= C2::rising)) {
    set_flag(port.c2_source, now_);
  }
}

ViaOutputs Via6522::outputs() const {
  ViaOutputs pins;
  pins.pa = a_.driven();
  pins.pb = with_pb7(b_.driven());
  pins.ca2 = c2_output(a_);
  pins.cb1 = !shifter_.drives_clock() || shifter_.clock();
  pins.cb2 = shifter_.drives_data() ? shifter_.data() : c2_output(b_);
  pins.irq_n = !requesting();
  return pins;
}

bool Via6522::c2_output(const Port& port) const {
  const C2 mode = c2_mode(port.control);
  if (mode == C2::handshake || mode == C2::pulse) return now_ >= port.c2_low_until;
  return mode != C2::low;
}

void Via6522::access_port(Port& port, bool strobe) {
  const C2 mode = c2_mode(port.control);
  const bool independent = mode == C2::falling_independent || mode == C2::rising_independent;
  clear_flags(bit(port.c1_source) | (independent ? 0U : bit(port.c2_source)));
  if (strobe && mode == C2::handshake) port.c2_low_until = never;
  if (strobe && mode == C2::pulse) port.c2_low_until = now_ + 2_clk;
}

std::uint8_t Via6522::read_port_a() const {
  const bool held = (auxiliary_control_ & latch_port_a) != 0 && (flags_ & bit(Source::ca1)) != 0;
  return held ? a_.latched : a_.driven() & inputs_.pa;
}

std::uint8_t Via6522::read_port_b() const {
  const bool held = (auxiliary_control_ & latch_port_b) != 0 && (flags_ & bit(Source::cb1)) != 0;
  const unsigned pins = held ? b_.latched : inputs_.pb;
  return with_pb7(unsigned{b_.driven()} & (pins | b_.direction));
}

std::uint8_t Via6522::with_pb7(unsigned pins) const {
  if ((auxiliary_control_ & via::t1_drives_pb7) == 0) return low_byte(pins);
  return low_byte((pins & 0x7F) | (t1_.pb7() ? 0x80U : 0U));
}

void Via6522::set_flag(Source source, Clocks cycle) {
  if (cycle == never) return;
  flags_ |= bit(source);
  if (cycle == now_) fresh_flags_ |= bit(source);
}

void Via6522::clear_flags(unsigned flags) { flags_ &= low_byte(~flags | fresh_flags_); }

}  // namespace macirq
