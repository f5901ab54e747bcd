#include "hw/rtl/encoder.h"

namespace macirq::hw {

const std::vector<RtlPort>& encoder_ports() {
  constexpr auto in = RtlPort::Direction::in;
  static const std::vector<RtlPort> ports = {
      {"clk_i", in, 1, RtlPort::Need::seldom},
      {"rst_ni", in, 1, RtlPort::Need::seldom},
      {"via1_irq_ni", in},
      {"via2_irq_ni", in},
      {"scc_irq_ni", in},
      {"nmi_ni", in, 1, RtlPort::Need::seldom},
      {"ipl_no", RtlPort::Direction::out, 3, RtlPort::Need::always}};
  return ports;
}

RtlEncoder::RtlEncoder(const sc_core::sc_module_name& name, const RtlDesign& design,
                       const Machine& machine, EventStream& events)
    : Encoder(name), ClockedRtl("rtl", design, events, {machine.cpu_clock, 2}, !machine.lockstep) {
  on_event("clock", due, AtStart::wait, [this] { update(); });
}

void RtlEncoder::make_edge(Edge edge, Clocks /*cycle*/, Time at) {
  clock_.set_level(edge == Edge::leading);
  block.eval(at);
}

bool RtlEncoder::take_inputs() {
  bool changed = via1_irq_n_.set_level(via1_irq_n.read());
  changed |= via2_irq_n_.set_level(via2_irq_n.read());
  changed |= scc_irq_n_.set_level(scc_irq_n.read());
  changed |= nmi_n_.set_level(nmi_n.read());
  return changed;
}

}  // namespace macirq::hw
