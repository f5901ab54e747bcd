#include "hw/rtl/rbv.h"

namespace macirq::hw {

const std::vector<RtlPort>& rbv_ports() {
  constexpr auto in = RtlPort::Direction::in;
  constexpr auto out = RtlPort::Direction::out;
  constexpr auto always = RtlPort::Need::always;
  constexpr auto seldom = RtlPort::Need::seldom;
  static const std::vector<RtlPort> ports = {
      {"clk_i", in, 1, seldom},    {"rst_ni", in},
      {"cs_i", in, 1, always},     {"we_i", in, 1, always},
      {"addr_i", in, 13, always},  {"data_i", in, 8, always},
      {"data_o", out, 8, always},  {"irq_no", out, 1, always},
      {"slot_ni", in, 6},          {"blanking_i", in, 1, seldom},
      {"video_ni", in, 1, seldom}, {"sound_ni", in}};
  return ports;
}

RtlRbv::RtlRbv(const sc_core::sc_module_name& name, const RtlDesign& design, const Machine& machine,
               VideoFetches& fetches, EventStream& events)
    : Rbv(name, machine, fetches, events),
      ClockedRtl("rtl", design, events, {machine.cpu_clock, 2}, !machine.lockstep),
      shortest_access_(Clock(machine.cpu_clock).edge(4_clk)) {
  SC_METHOD(follow);
  sensitive << due << changed_ << blanking_ends_;
}

// Two clocks of it are with no select, so that the design sees each access end.
Time RtlRbv::access(const Access& access, Time start) {
  const Time end = start + std::max(access_time_, shortest_access_ * 3 / 2);
  const Time released = end - shortest_access_ / 2;
  wait_until(start);
  held_ = {true, access.write, access.offset, access.write ? access.bytes[0] : held_.value};
  changed_.set(start);
  wait_until(released);
  if (!access.write) access.fill(data_out_.byte());
  if (access.write) Rbv::write(access.offset, access.bytes[0], released);
  held_.selected = held_.write = false;
  changed_.set(released);
  wait_until(end);
  return end;
}

void RtlRbv::update(Time at) {
  const Raster& raster = raster_640x480;
  changed_.set(at);
  if (!blanking_.is_high() && shows_blanking(at))
    blanking_ends_.set(at + raster.frame_start(1) - raster.retrace(0) + 1ns);
}

void RtlRbv::make_edge(Edge edge, Clocks /*cycle*/, Time at) {
  clock_.set_level(edge == Edge::leading);
  block.eval(at);
}

bool RtlRbv::take_inputs() {
  bool changed = select_.set_level(held_.selected);
  changed |= write_.set_level(held_.write);
  changed |= address_.set(held_.offset);
  changed |= data_in_.set(held_.value);
  changed |= slots_n_.set(slot_lines.read());
  changed |= blanking_.set_level(shows_blanking(kernel_time()));
  changed |= video_n_.set_level(video_driver_.level());
  changed |= sound_n_.set_level(sound_irq_n.read());
  return changed;
}

}  // namespace macirq::hw
