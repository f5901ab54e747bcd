#include "hw/via/via.h"

#include <algorithm>
#include <utility>

#include "hw/via/peripheral_cycle.h"

namespace macirq::hw {
namespace {

via::Register register_at(std::uint32_t offset) {
  return static_cast<via::Register>(offset / via::register_stride);
}

// Any other change waits for update().
template <class T>
void drive_directly(Net<T>* net, T& driven, T level, Time at) {
  if (level != driven && is_direct(net, at)) net->change(driven = level, at);
}

}  // namespace

Via::Via(const sc_core::sc_module_name& name, std::unique_ptr<ViaCore> core, Hertz clock,
         std::optional<Time> access_time)
    : Target(name, window), core_(std::move(core)), clock_(clock), access_time_(access_time) {
  take_quantum_hint();
}

// The second VIA has the slots' requests on port A and CA1, and the processor ends those ahead of
// the kernel.
void Via::end_of_elaboration() {
  irq_net_ = net_at(irq_n);
  pb_net_ = net_at(pb_out);
  const auto ahead = [this](Time at) { update_ahead(at); };
  SC_METHOD(update);
  sensitive << follow_ahead(pa_in, ahead) << follow_ahead(ca1_in, ahead)
            << pb_in.value_changed_event() << ca2_in.value_changed_event()
            << cb1_in.value_changed_event() << cb2_in.value_changed_event();
  due_.wakes(sensitive);
}

// The port is a byte wide: a wider access is one access, with its first byte.
Time Via::access(const Access& access, Time start) {
  const Time earliest = clock_.edge(std::max(cycle_, 1_clk) - 1_clk);
  const Time end = access_time_ ? std::max(start + *access_time_, earliest)
                                : end_of_peripheral_cycle(clock_, start);
  const Time last_moment = access_time_ ? end : end - Time{1};  // not yet the next cycle
  access.catch_up(last_moment);
  run_to(last_moment);
  const via::Register reg = register_at(access.offset);
  const bool changes_nothing = !access.write && core_->is_only_looked_at(reg);
  if (access.write) {
    core_->write(reg, access.bytes[0]);
  } else {
    access.fill(core_->read(reg));
  }
  enter_cycle(cycle_ + 1_clk);
  accessed_until_ = end;
  const bool takes_shortcuts = is_direct(irq_net_, end) && !are_flags_watched();  // not in lockstep
  if (changes_nothing && cycle_ < steady_until_ && takes_shortcuts) return end;

  tell_watchers(end);
  // An event at that very time comes first.
  drive_ahead(end, last_moment == end || next_event() > end);
  return end;
}

inline void Via::drive_ahead(Time at, bool has_caught_up) {
  const ViaOutputs outputs = core_->outputs();
  if (has_caught_up) {
    drive_directly(irq_net_, driven_.irq_n, outputs.irq_n, at);
    drive_directly(pb_net_, driven_.pb, outputs.pb, at);
  }
  plan_update(at, outputs);
}

// Shows the chip as of the kernel's time or its last access, whichever is later.
bool Via::inspect(const Access& access) {
  if (access.write) return false;
  run_to(kernel_time());
  const std::optional<std::uint8_t> value = core_->try_peek(register_at(access.offset));
  if (value) access.fill(*value);
  return value.has_value();
}

void Via::clock(std::uint8_t data, const Pulses& pulses) {
  is_sending_ = data == listening;
  for (int bit = 0; bit < 8; ++bit) {
    const bool level = (data << bit & 0x80) != 0;
    const Time rise = pulses.start + (pulses.end - pulses.start) * (bit + 1) / 8;
    link_edges_.push_back({rise - pulses.low, false, level});
    link_edges_.push_back({rise, true, level});
  }
  plan_update(link_time(), core_->outputs());
}

void Via::break_off() {
  run_to(link_time());
  link_edges_.resize(link_.clock ? 0 : 1);
  plan_update(link_time(), core_->outputs());
}

ShiftLink::Heard Via::heard() {
  run_to(link_time());
  return heard_;
}

void Via::take_pins(Time at) {
  run_to(at);
  pins_ = {pa_in.read(), pb_in.read(), ca1_in.read(), ca2_in.read(), cb1_in.read(), cb2_in.read()};
  apply_inputs();
}

void Via::update_ahead(Time at) {
  take_pins(at);
  tell_watchers(at);
  drive_ahead(at, true);
}

void Via::update() {
  due_.awake();
  take_pins(kernel_time());
  // Even a write of the same value would leave the kernel something to do.
  const ViaOutputs before = std::exchange(driven_, core_->outputs());
  if (driven_.pa != before.pa) pa_out.write(driven_.pa);
  if (driven_.pb != before.pb) pb_out.write(driven_.pb);
  if (driven_.ca2 != before.ca2) ca2_out.write(driven_.ca2);
  if (driven_.cb1 != before.cb1) cb1_out.write(driven_.cb1);
  if (driven_.cb2 != before.cb2) cb2_out.write(driven_.cb2);
  if (driven_.irq_n != before.irq_n) irq_n.write(driven_.irq_n);
  tell_watchers(kernel_time());
  if (core_->next_change() != cycle_ + 1_clk) return plan_update(kernel_time(), driven_);
  const Time reached = run_ahead();
  plan_update(reached, core_->outputs());
}

// A core that cannot foresee its changes asks for every cycle. It gets those before the kernel's
// next event and the link's next edge at one go, until its pins change. Returns how far it came.
Time Via::run_ahead() {
  Time now = kernel_time();
  const Time limit =
      link_edges_.empty() ? next_event() : std::min(next_event(), link_edges_.front().from);
  while (core_->next_change() == cycle_ + 1_clk && core_->outputs() == driven_) {
    const Time next = clock_.edge(cycle_ + 1_clk);
    if (next >= limit) break;
    run_to(now = next);
  }
  return now;
}

inline void Via::run_to(Time time) {
  core_->note_time(time);
  if (!link_edges_.empty()) take_link_edges(time);
  enter_cycle(clock_.cycle_at(time));
}

void Via::take_link_edges(Time time) {
  for (; !link_edges_.empty() && link_edges_.front().from <= time; link_edges_.pop_front()) {
    link_ = link_edges_.front();
    enter_cycle(clock_.cycle_at(link_.from));
    if (is_sending_) {
      std::uint8_t& bits = link_.clock ? heard_.at_rises : heard_.at_falls;
      bits = static_cast<std::uint8_t>(bits << 1 | (core_->outputs().cb2 ? 1 : 0));
    }
    apply_inputs();
  }
}

void Via::enter_cycle(Clocks cycle) {
  if (cycle <= cycle_) return;  // still repaying a shortened cycle
  cycle_ = cycle;
  core_->advance_to(cycle);
}

void Via::apply_inputs() {
  ViaInputs inputs = pins_;
  inputs.cb1 &= link_.clock;
  inputs.cb2 &= link_.data;
  core_->set_inputs(inputs);
  steady_until_ = {};
}

void Via::plan_update(Time now, const ViaOutputs& outputs) {
  steady_until_ = outputs == driven_ ? core_->next_change() : Clocks{};
  Time next = !(outputs == driven_)    ? now
              : steady_until_ != never ? clock_.edge(steady_until_)
                                       : Time::max();
  if (const Clocks flag = are_flags_watched() ? core_->next_flag() : never; flag != never) {
    next = std::min(next, clock_.edge(flag));
  }
  if (!link_edges_.empty()) next = std::min(next, next_telling_edge());
  due_.wake_by(next);
}

// Before a byte's last edge, only the two lines' own flags could interrupt, or be seen to rise.
// But the bits that the chip sends show on its pin.
Time Via::next_telling_edge() const {
  unsigned awaited = core_->try_peek(via::Register::enables).value_or(0);
  if (are_flags_watched()) awaited |= ~unsigned{*core_->try_peek(via::Register::flags)};
  if (is_sending_ || (awaited & via::bit(via::Source::cb1)) != 0) return link_edges_.front().from;
  if ((awaited & via::bit(via::Source::cb2)) == 0) return link_edges_.back().from;
  const auto moves_data = [this](const LinkLevels& edge) { return edge.data != link_.data; };
  return std::find_if(link_edges_.begin(), link_edges_.end() - 1, moves_data)->from;
}

void Via::tell_watchers(Time now) const {
  if (!are_flags_watched()) return;
  show_flags(now, *core_->try_peek(via::Register::flags), *core_->try_peek(via::Register::enables));
}

ViaWires::ViaWires(const sc_core::sc_module_name& name, Via& via) : sc_module(name) {
  via.pa_in.bind(pa_in);
  via.pb_in.bind(pb_in);
  via.ca1_in.bind(ca1);
  via.ca2_in.bind(ca2);
  via.cb1_in.bind(cb1);
  via.cb2_in.bind(cb2);
  via.pa_out.bind(pa_out);
  via.pb_out.bind(pb_out);
  via.ca2_out.bind(ca2_out);
  via.cb1_out.bind(cb1_out);
  via.cb2_out.bind(cb2_out);
  via.irq_n.bind(irq_n);
}

Wire& ViaWires::line_of(via::Source flag) {
  switch (flag) {
    case via::Source::ca1: return ca1;
    case via::Source::ca2: return ca2;
    case via::Source::cb1: return cb1;
    case via::Source::cb2: return cb2;
    default: throw std::logic_error("that flag of a VIA has no line");
  }
}

}  // namespace macirq::hw
