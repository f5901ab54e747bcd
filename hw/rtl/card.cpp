#include "hw/rtl/card.h"

#include <fmt/format.h>

namespace macirq::hw {

const std::vector<RtlPort>& card_ports() {
  constexpr auto in = RtlPort::Direction::in;
  constexpr auto out = RtlPort::Direction::out;
  constexpr auto always = RtlPort::Need::always;
  constexpr auto seldom = RtlPort::Need::seldom;
  static const std::vector<RtlPort> ports = {{"clk_ni", in},
                                             {"reset_ni", in},
                                             {"id_ni", in, 4},
                                             {"start_ni", in, 1, always},
                                             {"nmrq_no", out},
                                             {"ad_ni", in, 32, always},
                                             {"ad_no", out, 32, always},
                                             {"ad_oe_o", out, 32, always},
                                             {"tm_ni", in, 2},
                                             {"tm_no", out, 2, always},
                                             {"tm_oe_o", out, 2, seldom},
                                             {"ack_ni", in},
                                             {"ack_no", out, 1, always},
                                             {"ack_oe_o", out, 1, seldom},
                                             {"start_no", out, 1, seldom},
                                             {"start_oe_o", out, 1, seldom},
                                             {"rqst_ni", in, 1, seldom},
                                             {"rqst_no", out, 1, seldom},
                                             {"arb_ni", in, 4, seldom},
                                             {"arb_no", out, 4, seldom}};
  return ports;
}

RtlCard::RtlCard(const sc_core::sc_module_name& name, const RtlDesign& design,
                 const CardConfig& config, const Machine& machine, EventStream& events)
    : CheckedCard(name, config, events),
      ClockedRtl("rtl", design, events, {machine.nubus_clock, 3}, !machine.lockstep),
      bus_clock_(machine.nubus_clock),
      drives_high_(!design.may_be_open_collector) {
  block.port("rqst_ni").set_level(true);
  block.port("arb_ni").set(~0U);
  block.port("id_ni").set(~unsigned{raw(slot)});
  SC_METHOD(follow);
  sensitive << due << bus_changes_;
}

// Once woken, the card stays awake until the transaction has ended.
void RtlCard::connect(Backplane& backplane) {
  backplane_ = &backplane;
  backplane.listen([this](Clocks clock) {
    if (clock == backplane_->transaction().start) bus_changes_.set(bus_clock_.edge(clock));
  });
}

bool RtlCard::must_stay_awake() const {
  const Backplane::Transaction& now = backplane_->transaction();
  return now.start <= cycle_ && cycle_ <= now.ack;
}

// The slot decoder has begun the first transaction. A write of an odd size takes a second.
Time RtlCard::access(const Access& access, Time /*start*/) {
  const Backplane::Transaction& now = backplane_->transaction();
  for (unsigned done = 0; wait_for_acknowledge();) {
    if (!access.write) backplane_->collect(access.bytes);
    if (now.status != Backplane::Status::complete) refuse();
    done += now.size;
    if (done == access.size || now.status != Backplane::Status::complete) return kernel_time();
    backplane_->begin(now.ack + 1_clk, now.address + now.size, access.bytes + done,
                      access.size - done, true);
  }
  return bus_clock_.edge(now.start + Backplane::timeout);
}

bool RtlCard::wait_for_acknowledge() {
  const Backplane::Transaction& now = backplane_->transaction();
  for (Clocks clock = now.start + 1_clk; clock + 1_clk < now.start + Backplane::timeout;
       clock += 1_clk) {
    wait_until(bus_clock_.edge(clock + 1_clk) - Time{1});
    if (now.ack != never) return true;
  }
  violation(kernel_time(),
            fmt::format("gave no acknowledge for {} of {} before the time-out of 256 clocks",
                        now.write ? "a write" : "a read", to_string(now.address)));
  return false;
}

void RtlCard::set_reset(bool active) {
  in_reset_ = active;
  block.port("reset_ni").set_level(!active);
}

void RtlCard::make_edge(Edge edge, Clocks cycle, Time at) {
  cycle_ = cycle;
  if (edge == Edge::trailing && !in_reset_) sample(at);
  clock_n_.set_level(edge == Edge::leading);
  settle(at);
}

void RtlCard::settle(Time at) {
  block.eval(at);
  if (take_inputs()) block.eval(at);
}

bool RtlCard::take_inputs() {
  const Backplane::Levels bus = backplane_->levels(cycle_);
  bool changed = start_.in.set_level(!bus.start);
  changed |= ad_.show(bus.ad);
  changed |= tm_.show(bus.tm);
  changed |= ack_.show(bus.ack ? 1 : 0);
  return changed;
}

void RtlCard::sample(Time at) {
  const Backplane::Transaction& now = backplane_->transaction();
  const bool my_turn = slot_of(now.address) == slot && now.start < cycle_ && now.ack == never;
  if (my_turn) note_access();
  if (!rqst_n_.is_high())
    return violation(at, "asks for the bus on /RQST, and a bus master cannot be simulated");
  if (start_.asserted() != 0) return violation(at, "drives the bus out of turn: /START");
  if (!ad_.is_driven() && !tm_.is_driven() && !ack_.is_driven()) return;
  if (!my_turn) return violation(at, out_of_turn());
  if (now.write && ad_.is_driven())
    return violation(at, "drives the bus out of turn: /AD during a write to it");
  if (ack_.asserted() == 0) return;

  const auto status = static_cast<Backplane::Status>(tm_.asserted());
  if (!tm_.is_driven()) violation(at, "acknowledged with no status on /TM1 and /TM0");
  drives_high_ |= (ad_.out.get() & ad_.enable.get()) != 0;
  if (!now.write && status == Backplane::Status::complete && !ad_.is_driven() && drives_high_)
    violation(at, "acknowledged a read with no data on /AD");
  last_ack_ = cycle_;
  backplane_->acknowledge_with(cycle_, status, ad_.asserted());
}

std::string RtlCard::out_of_turn() const {
  const Backplane::Transaction& now = backplane_->transaction();
  if (ack_.asserted() != 0 && last_ack_ == cycle_ - 1_clk)
    return "gave a long acknowledge: /ACK must last one clock";
  const bool in_progress = now.start < cycle_ && cycle_ <= now.ack;
  if (in_progress && ack_.asserted() != 0)
    return "answered " + to_string(now.address) + ", which is another slot's address";
  const char* lines = ad_.is_driven() ? "/AD" : tm_.is_driven() ? "/TM" : "/ACK";
  return fmt::format(
      "drives the bus out of turn: {} {}", lines,
      in_progress ? "while " + to_string(now.address) + ", another slot's address, is accessed"
      : cycle_ == now.start ? "in a start cycle"
                            : "with no transaction in progress");
}

}  // namespace macirq::hw
