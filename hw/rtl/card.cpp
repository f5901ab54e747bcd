#include "hw/rtl/card.h"

#include "hw/nubus/backplane.h"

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
      block_("rtl", design, events),
      further_(block_, design.further_clocks),
      watch_(block_, !machine.lockstep && !design.has_hidden_state && further_.are_none()),
      protocol_(*this, slot, design.may_be_open_collector),
      may_be_master_(design.may_be_master),
      has_master_lines_(design.has_master_lines) {
  block_.port("id_ni").set(~unsigned{raw(slot)});
  cause = events.name(dma_name(config.name));
  next_own_edge = further_.next_edge();
}

void RtlCard::connect(Backplane& backplane) { backplane.add(*this, slot); }

void RtlCard::reset() {
  const Port reset_n = block_.port("reset_ni");
  show({});
  reset_n.set_level(false);
  for (int clock = 0; clock < reset_clocks; ++clock) {
    for (const bool high : {false, true}) {
      clock_n_.set_level(high);
      block_.eval({});
    }
    further_.run_in_reset(block_);
  }
  reset_n.set_level(true);
  evaluate({});
  watch_.begin_again_at(2);
}

void RtlCard::evaluate(Time at) {
  block_.eval(at);
  take_outputs();
}

void RtlCard::take_outputs() {
  asserted = {start_.asserted() != 0, ack_.asserted() != 0,    rqst_out_.byte() == 0,
              tm_.asserted(),         ~arb_out_.byte() & 0xFU, ~ad_.out.word() & ad_.enable.word()};
  has_news = (nmrq_n_.byte() != 0) == asking();
}

bool RtlCard::show(const nubus::Levels& lines) {
  bool changed = start_.in.set_level(!lines.start);
  changed |= ack_.in.set_level(!lines.ack);
  changed |= rqst_in_.set_level(!lines.rqst);
  changed |= tm_.in.set(~lines.tm);
  changed |= arb_in_.set(~lines.arb);
  changed |= ad_.in.set(~lines.ad);
  return changed;
}

void RtlCard::rise(const nubus::State& bus, Time at) {
  next_edge_ = 2 * raw(bus.cycle) + 1;
  if (is_asleep_) return;
  watch_.before_edge(next_edge_ - 1);
  clock_n_.set_level(true);
  evaluate(at);
}

// A sleeper has missed this cycle's rising edge. That changes nothing, and is made late.
void RtlCard::see(const nubus::Levels& lines, Time at) {
  if (std::exchange(is_asleep_, false) && next_edge_ % 2 == 1) {
    clock_n_.set_level(true);
    evaluate(at);
  }
  if (show(lines)) evaluate(at);
  watch_.begin_again_at(next_edge_ + next_edge_ % 2);
}

void RtlCard::fall(const nubus::State& bus, Time at) {
  if (protocol_.is_addressed(bus)) note_access();
  const nubus::Protocol::Enables driven{start_.enable.is_high(), ack_.enable.is_high(),
                                        tm_.enable.is_high(), ad_.enable.is_high()};
  if (const auto fault = protocol_.judge(bus, driven, (ad_.out.get() & ad_.enable.get()) != 0))
    violation(at, *fault);
  if (const auto tolerated = protocol_.take_remark()) remark(at, *tolerated);
  ++next_edge_;
  if (is_asleep_) return;
  clock_n_.set_level(false);
  evaluate(at);
  is_asleep_ =
      watch_.finds_rest_before(next_edge_) || (block_.has_stopped() && further_.are_none());
}

std::int64_t RtlCard::coast(const Clock& quarters, std::int64_t first, std::int64_t end) {
  const unsigned quiet_nmrq_n = asking() ? 0 : 1;
  const auto is_quiet = [this, quiet_nmrq_n, has_master_lines = has_master_lines_] {
    unsigned stirring = ack_.enable.byte() | tm_.enable.byte() | ad_.enable.word() |
                        (nmrq_n_.byte() ^ quiet_nmrq_n);
    if (has_master_lines)
      stirring |= start_.enable.byte() | (rqst_out_.byte() ^ 1U) | (arb_out_.byte() ^ 0xFU);
    return stirring == 0;
  };
  constexpr std::int64_t most_edges = 512;
  next_edge_ = block_.run_edges(
      clock_n_, first, std::min({end, watch_.next_look(first), first + most_edges}),
      [&quarters](std::int64_t edge) { return nubus::time_of_edge(quarters, edge); }, is_quiet);
  take_outputs();
  return next_edge_;
}

void RtlCard::make_own_edge(Time at) {
  further_.take_next_edge();
  next_own_edge = further_.next_edge();
  evaluate(at);
}

}  // namespace macirq::hw
