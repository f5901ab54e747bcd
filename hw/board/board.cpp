#include "hw/board/board.h"

#include "hw/cpu/speed_switch.h"
#include "hw/io/adb.h"
#include "hw/io/plus_keyboard.h"
#include "hw/io/quadrature_mouse.h"
#include "hw/io/scc.h"
#include "hw/via/peripheral_cycle.h"
#include "hw/video/retrace.h"

namespace macirq::hw {
namespace {

MemoryConfig memory(const Machine& machine, Bytes size, Clocks wait_states, bool writable) {
  const CpuType cpu = machine.model->cpu;
  return {size, writable, machine.cpu_clock, shortest_bus_cycle(cpu) + wait_states, bus_width(cpu)};
}

MemoryConfig ram(const Machine& machine, VideoFetches& fetches) {
  MemoryConfig config = memory(machine, machine.ram_size, machine.ram_wait_states, true);
  config.traits = {shares_ram(machine.video.hardware) ? &fetches : nullptr,
                   raw(machine.ram_banks.b), machine.model->has_ram_banks};
  return config;
}

ProcessorConfig processor(const Machine& machine) {
  const Model& model = *machine.model;
  return {model.cpu,         machine.cpu_clock,   machine.costs,
          model.rom.address, machine.ram_cycle(), model.has_ram_banks ? machine.ram_size : Bytes{}};
}

std::function<Time(Time)> acknowledge_timing(const Machine& machine) {
  if (machine.model->has_e_clock()) {
    return [e = Clock(machine.via_clock)](Time start) { return end_of_peripheral_cycle(e, start); };
  }
  const Clocks cycle = shortest_bus_cycle(machine.model->cpu) + machine.rom_wait_states;
  return [length = Clock(machine.cpu_clock).edge(cycle)](Time start) { return start + length; };
}

// A portable slows down by waiting, so a slow clock is a whole number of full ones.
std::int64_t slowdown(const Machine& machine) {
  const std::int64_t slow = raw(machine.slow_clock.value_or(machine.cpu_clock));
  return (raw(machine.cpu_clock) + slow / 2) / slow;
}

}  // namespace

Board::Board(const sc_core::sc_module_name& name, const Machine& machine, EventStream& its_events,
             const Parts& parts)
    : sc_module(name),
      events(its_events),
      cpu("cpu", processor(machine), machine.lockstep, events, slowdown(machine)),
      via1_chip_("via1_chip", parts.via1("via1_core", events), machine.via_clock,
                 machine.via_access),
      model_(*machine.model),
      fetches_(machine.cpu_clock),
      router_("router", machine.bus_timeout),
      ram_("ram", ram(machine, fetches_)),
      rom_("rom", memory(machine, machine.model->rom.size, machine.rom_wait_states, false)),
      autovector_("autovector", acknowledge_timing(machine)),
      clock_chip_("clock_chip", machine.second_start),
      encoder_(parts.encoder("encoder", machine, events)),
      scc_(std::make_unique<Scc>("scc", machine.scc_recovery, events)) {
  if (sc_core::sc_get_time_resolution() != sc_core::sc_time(1, sc_core::SC_PS)) {
    SC_REPORT_ERROR("macirq/board", "the time resolution must be 1 ps");
  }
  map_addresses(machine, parts);
  wire_interrupts();
  parts.add_devices(*this);
  wire_ports(machine);

  if (model_.video_fetches) fetches_.set(model_.video_fetches);
  if (model_.retrace_is_tick())
    add<BlankingLine>("video", raster_512x342).blanking_n.bind(via1.ca1);
  clock_chip_.one_second.bind(via1.ca2);
  report_falls(via1.ca1, "tick");
  report_falls(via1.ca2, "second");
  if (machine.lockstep) keep_nets_in_kernel(*this);
}

Board::~Board() = default;

void Board::map_addresses(const Machine& machine, const Parts& parts) {
  cpu.bus.bind(router_.socket);
  cpu.addressing_32.bind(addressing_32_);
  cpu.full_speed.bind(full_speed_);
  router_.map(ram_.socket, {nil, raw(machine.ram_size)});
  router_.map(via1_chip_.socket, range_of(model_.via1, Via::window, model_.undecoded.via));
  if (model_.has_second_via()) {
    expansion = std::make_unique<Expansion>(
        machine, parts, Expansion::MainBoard{cpu, router_, via1, addressing_32_, fetches_, events});
  }
  router_.map(scc_->socket, range_of(model_.scc_read, Scc::window, model_.undecoded.scc));
  router_.map(rom_.socket,
              range_of(model_.rom.address, raw(model_.rom.size), model_.undecoded.rom));
  if (!machine.slow_clock) return;
  auto& speed_switch = add<SpeedSwitch>("speed_switch");
  speed_switch.full_speed.bind(full_speed_);
  map(speed_switch.socket, model_.speed_switch, SpeedSwitch::window);
}

void Board::map(tlm::tlm_target_socket<>& device, Address address, std::uint32_t size) {
  router_.map(device, range_of(address, size, model_.undecoded.other));
}

Wire& Board::wire_of(IrqLine line) {
  if (line.chip == IrqLine::Chip::via1) return via1.line_of(line.flag);
  if (line.chip == IrqLine::Chip::via2 && expansion) return expansion->line_of(line.flag);
  throw std::logic_error("this board has no such line for a device");
}

void Board::wire_interrupts() {
  scc_->irq_n.bind(scc_irq_n);
  encoder_->via1_irq_n.bind(via1.irq_n);
  if (expansion) {
    encoder_->via2_irq_n.bind(expansion->irq_n());
  } else {
    encoder_->via2_irq_n.bind(unused_n_);
  }
  encoder_->scc_irq_n.bind(scc_irq_n);
  encoder_->nmi_n.bind(nmi_n);
  encoder_->ipl_n.bind(ipl_n);
  cpu.ipl_n.bind(ipl_n);
  cpu.cpu_space.bind(autovector_.socket);
}

void Board::wire_ports(const Machine& machine) {
  const auto bind_carriers = [this](auto& pins) {
    pins[raw(scc::Channel::a)].bind(dcd_a_n_);
    pins[raw(scc::Channel::b)].bind(dcd_b_n_);
  };
  bind_carriers(scc_->dcd_n);
  const auto start_too = [this](auto& device) {
    at_time_zero([&device](Time time_zero) { device.start(time_zero); });
  };
  if (machine.model->has_adb()) {
    auto& adb = add<Adb>("adb", machine, events);
    adb.state_lines.bind(via1.pb_out);
    adb.status_lines.bind(via1.pb_in);
    adb.link.bind(via1_chip_);
    return start_too(adb);
  }
  auto& mouse = add<QuadratureMouse>("mouse", machine.mouse, machine.seed);
  mouse.phase_lines.bind(via1.pb_in);
  bind_carriers(mouse.dcd_n);
  start_too(mouse);
  auto& keyboard = add<PlusKeyboard>("keyboard", machine, events);
  keyboard.data.bind(via1.cb2_out);
  keyboard.link.bind(via1_chip_);
  start_too(keyboard);
}

void Board::report_falls(Wire& wire, const char* source) {
  on_event(source, wire.negedge_event(), AtStart::wait, [this, name = events.name(source)] {
    events.emit(Request{kernel_time(), name});
  });
}

void Board::start(Time time_zero) {
  for (const auto& action : starts_) action(time_zero);
  clock_chip_.start(time_zero);
  if (expansion) expansion->start(time_zero);
  cpu.look_ahead();
}

}  // namespace macirq::hw
