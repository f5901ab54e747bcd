#include "hw/board/board.h"

#include "models/machine/address_map.h"

namespace macirq::hw {
namespace {

MemoryConfig memory(const Machine& machine, Bytes size, Clocks wait_states, bool writable) {
  const CpuType cpu = machine.model->cpu;
  return {size, writable, machine.cpu_clock, shortest_bus_cycle(cpu) + wait_states, bus_width(cpu)};
}

Time span(const Machine& machine, Clocks clocks) { return Clock(machine.cpu_clock).edge(clocks); }

// SystemC names come from slots, since a user's name for a card may be any text.
std::string named_for(const char* what, Slot slot, const char* suffix = "") {
  return what + to_string(slot).substr(1) + suffix;
}

}  // namespace

Board::Board(const sc_core::sc_module_name& name, const Machine& machine, EventStream& events,
             const Parts& parts)
    : sc_module(name),
      cpu("cpu", {machine.model->cpu, machine.cpu_clock, machine.costs, machine.model->rom},
          machine.lockstep, events),
      via1_chip_("via1_chip", parts.via1(), machine.via_clock, machine.via_access),
      via2_chip_("via2_chip", parts.via2(), machine.via_clock, machine.via_access),
      events_(events),
      decoder_("decoder", machine.bus_timeout),
      ram_("ram", memory(machine, machine.ram_size, machine.ram_wait_states, true)),
      rom_("rom", memory(machine, machine.model->rom_size, machine.rom_wait_states, false)),
      autovector_("autovector",
                  span(machine, shortest_bus_cycle(machine.model->cpu) + machine.rom_wait_states)),
      encoder_(parts.encoder("encoder", machine)),
      mouse_("mouse", machine.mouse, machine.seed, events),
      nubus_("nubus", {machine.nubus_clock, span(machine, machine.nubus_bridge)}) {
  if (sc_core::sc_get_time_resolution() != sc_core::sc_time(1, sc_core::SC_PS)) {
    SC_REPORT_ERROR("macirq/board", "the time resolution must be 1 ps");
  }
  map_addresses(machine);
  wire_interrupts();
  wire_slots(machine, parts);

  clock_chip_.one_second.bind(via1.ca2);
  mouse_.state_lines.bind(via1.pb_out);
  mouse_.status_lines.bind(via1.pb_in);
  mouse_.link.bind(via1_chip_);
  cpu.addressing_32.bind(addressing_32_);
  SC_METHOD(split_via2_port_b);
  sensitive << via2.pb_out;

  report_falls(via1.ca1, "tick");
  report_falls(via1.ca2, "second");
}

void Board::map_addresses(const Machine& machine) {
  const std::uint32_t rom_size = raw(machine.model->rom_size);
  constexpr std::uint32_t io_mirrors = 0x00FE'0000;
  const auto unmirrored = [](Address address) { return Address{raw(address) & ~io_mirrors}; };

  cpu.bus.bind(decoder_.socket);
  decoder_.map(ram_.socket, {nil, raw(machine.ram_size)});
  decoder_.map(nubus_.socket,
               {address_map::nubus, nil - address_map::nubus, 0, address_map::nubus});
  decoder_.map(via1_chip_.socket, {unmirrored(machine.model->via1), Via::window, io_mirrors});
  decoder_.map(via2_chip_.socket, {unmirrored(machine.model->via2), Via::window, io_mirrors});
  decoder_.map(rom_.socket, {address_map::rom, rom_size, 0x1000'0000 - rom_size});
}

void Board::wire_interrupts() {
  encoder_->via1_irq_n.bind(via1.irq_n);
  encoder_->via2_irq_n.bind(via2.irq_n);
  encoder_->scc_irq_n.bind(scc_irq_n);
  encoder_->nmi_n.bind(nmi_n);
  encoder_->ipl_n.bind(ipl_n);
  cpu.ipl_n.bind(ipl_n);
  cpu.cpu_space.bind(autovector_.socket);
}

void Board::wire_slots(const Machine& machine, const Parts& parts) {
  for (unsigned index = 0; index < slot_count; ++index) {
    nmrq_n_.push_back(std::make_unique<Wire>(named_for("nmrq_", slot_at(index), "_n").c_str()));
    nubus_.nmrq_n[index].bind(*nmrq_n_.back());
  }
  nubus_.slot_lines.bind(via2.pa_in);
  nubus_.any_slot_n.bind(via2.ca1);
  nubus_.status_lines.bind(via2.pb_in);

  plug(parts.video("video", machine, events_), machine.video.slot, machine.video.wait_states);
  for (const CardConfig& card : machine.cards) {
    plug(parts.card(named_for("card_", card.slot).c_str(), card, machine.seed, events_), card.slot,
         card.wait_states);
  }
}

void Board::plug(std::unique_ptr<Card> card, Slot slot, Clocks wait_states) {
  nubus_.plug(slot, card->socket, wait_states);
  card->nmrq_n.bind(nmrq_n(slot));
  cards_.push_back(std::move(card));
}

void Board::report_falls(Wire& wire, const char* source) {
  sc_core::sc_spawn_options options;
  options.spawn_method();
  options.dont_initialize();
  options.set_sensitivity(&wire.negedge_event());
  sc_core::sc_spawn(
      [this, name = events_.name(source)] {
        events_.emit(Request{kernel_time(), name});
      },
      source, &options);
}

void Board::split_via2_port_b() {
  via1.ca1.write((via2.pb_out.read() & via2_pins::tick) != 0);
  addressing_32_.write((via2.pb_out.read() & via2_pins::addressing_32) != 0);
}

void Board::start(Time time_zero) {
  mouse_.start(time_zero);
  for (const auto& card : cards_) card->start(time_zero);
  cpu.look_ahead();
}

}  // namespace macirq::hw
