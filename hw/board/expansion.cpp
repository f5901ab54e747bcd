#include "hw/board/expansion.h"

#include "hw/bus/memory.h"
#include "hw/nubus/nubus.h"
#include "hw/video/rbv.h"
#include "hw/video/se30_video.h"
#include "models/machine/address_map.h"

namespace macirq::hw {
namespace {

// SystemC names come from slots, since a user's name for a card may be any text.
std::string named_for(const char* what, Slot slot, const char* suffix = "") {
  return what + to_string(slot).substr(1) + suffix;
}

}  // namespace

Expansion::Expansion(const Machine& machine, const Parts& parts, const MainBoard& main)
    : main_(main) {
  const Clock cpu_clock(machine.cpu_clock);
  auto& nubus = add<NuBus>(
      "nubus",
      NuBusConfig{machine.nubus_clock, cpu_clock.edge(machine.nubus_bridge), machine.lockstep},
      main.events);
  nubus_ = &nubus;
  admits_cards_ = &add<Wire>("admits_cards");
  nubus.open_board(main.cpu, machine.dma_hold(), *admits_cards_);
  for (unsigned index = 0; index < slot_count; ++index) {
    nmrq_n_.push_back(&add<Wire>(named_for("nmrq_", slot_at(index), "_n").c_str()));
    nubus.nmrq_n[index].bind(*nmrq_n_.back());
  }

  add_screen(machine, parts, nubus);
  main.router.map(nubus.socket,
                  {address_map::nubus, nil - address_map::nubus, 0, address_map::nubus});
  for (const VideoConfig& monitor : machine.monitors) {
    plug(nubus, parts.video(named_for("video_", monitor.slot).c_str(), monitor, main.events),
         monitor.slot, monitor.wait_states);
  }
  for (const CardConfig& card : machine.cards) {
    plug(nubus, parts.card(named_for("card_", card.slot).c_str(), card, machine.seed, main.events),
         card.slot, card.wait_states);
    if (card.rom) nubus.plug_rom(card.slot, card.rom);
  }

  if (machine.model->has_rbv()) {
    add_rbv(machine, parts, nubus);
  } else {
    add_via2(machine, parts, nubus);
  }
}

Wire& Expansion::line_of(via::Source flag) {
  if (via2) return via2->line_of(flag);
  if (flag != via::Source::cb1) throw std::logic_error("the RBV has no such line");
  return *sound_irq_n_;
}

// Built-in video lies in slot space but not on NuBus, so it must be mapped first.
void Expansion::add_screen(const Machine& machine, const Parts& parts, NuBus& nubus) {
  const VideoConfig& video = machine.video;
  const Clocks cycle = shortest_bus_cycle(machine.model->cpu);
  constexpr std::uint32_t slot_size = 1 << 24;
  if (video.is_own()) return;  // it is among the cards
  if (is_card(video.hardware)) {
    plug(nubus, parts.video("video", video, main_.events), video.slot, video.wait_states);
  } else if (video.hardware == VideoHardware::se30) {
    cards_.push_back([&] {
      auto builtin = std::make_unique<Se30Video>(
          "video", machine.cpu_clock, cycle + video.wait_states, main_.events, video.start);
      builtin->control_lines.bind(main_.via1.pb_out);
      return builtin;
    }());
    cards_.back()->nmrq_n.bind(nmrq_n(video.slot));
    main_.router.map(cards_.back()->socket, {address_map::slot_space(video.slot), slot_size});
  } else {
    auto& frame_buffer = add<Memory>("frame_buffer", MemoryConfig{Bytes{rbv::frame_buffer_size},
                                                                  true,
                                                                  machine.cpu_clock,
                                                                  machine.ram_cycle(),
                                                                  bus_width(machine.model->cpu),
                                                                  {&main_.fetches, 0, true}});
    main_.router.map(frame_buffer.socket,
                     {address_map::slot_space(address_map::rbv_frame_buffer),
                      rbv::frame_buffer_size, slot_size - rbv::frame_buffer_size});
  }
}

void Expansion::add_via2(const Machine& machine, const Parts& parts, NuBus& nubus) {
  auto& chip = add<Via>("via2_chip", parts.via2("via2_core", main_.events), machine.via_clock,
                        machine.via_access);
  via2 = std::make_unique<ViaWires>("via2", chip);
  main_.router.map(chip.socket,
                   range_of(machine.model->via2, Via::window, machine.model->undecoded.via));
  nubus.slot_lines.bind(via2->pa_in);
  nubus.any_slot_n.bind(via2->ca1);
  nubus.status_lines.bind(via2->pb_in);
  irq_n_ = &via2->irq_n;

  const bool switches_mmu = machine.model->cpu == CpuType::m68020;
  on_event("split_port_b", via2->pb_out.value_changed_event(), AtStart::run, [this, switches_mmu] {
    const std::uint8_t pins = via2->pb_out.read();
    main_.via1.ca1.write((pins & via2_pins::tick) != 0);
    admits_cards_->write((pins & via2_pins::admits_cards) != 0);
    if ((pins & via2_pins::power_on) == 0) main_.events.emit(PowerOff{kernel_time()});
    if (switches_mmu) main_.addressing_32.write((pins & via2_pins::addressing_32) != 0);
  });
}

void Expansion::add_rbv(const Machine& machine, const Parts& parts, NuBus& nubus) {
  Rbv& chip = *add<std::unique_ptr<Rbv>>(parts.rbv("rbv", machine, main_.fetches, main_.events));
  rbv_ = &chip;
  main_.router.map(chip.socket,
                   range_of(machine.model->via2, Rbv::window, machine.model->undecoded.via));
  auto& lines = add<Lines>("slot_lines");
  nubus.slot_lines.bind(lines);
  chip.slot_lines.bind(lines);
  nubus.any_slot_n.bind(add<sc_core::sc_signal<bool>>("unused_any_slot_n"));
  nubus.status_lines.bind(add<Lines>("nubus_status"));
  nmrq_n_.push_back(&add<Wire>(named_for("nmrq_", Slot::main_board, "_n").c_str()));
  sound_irq_n_ = &add<Wire>("sound_irq_n");
  irq_n_ = &add<Wire>("rbv_irq_n");
  chip.video_n.bind(*nmrq_n_.back());
  chip.sound_irq_n.bind(*sound_irq_n_);
  chip.irq_n.bind(*irq_n_);
  add<BlankingLine>("tick_divider", raster_512x342).blanking_n.bind(main_.via1.ca1);
}

void Expansion::plug(NuBus& nubus, std::unique_ptr<Card> card, Slot slot, Clocks wait_states) {
  nubus.plug(slot, *card, wait_states);
  card->nmrq_n.bind(nmrq_n(slot));
  if (card->may_be_master()) main_.cpu.share_bus();
  cards_.push_back(std::move(card));
}

void Expansion::start(Time time_zero) {
  for (const auto& card : cards_) card->start(time_zero);
  if (rbv_ != nullptr) rbv_->start(time_zero);
}

}  // namespace macirq::hw
