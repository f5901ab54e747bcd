#include "hw/devices/bridge.h"
#include "hw/irq/encoder.h"
#include "hw/nubus/nubus.h"
#include "hw/via/via.h"
#include "hw/video/mdc824.h"
#include "hw/video/toby.h"
#include "models/chips/via6522.h"

namespace macirq::devices {
namespace {

template <class T>
T checked(const sc_core::sc_module& module, const char* what, T value, T least, T most) {
  if (value >= least && value <= most) return value;
  const std::string text = std::string(module.name()) + ": " + what + " is " +
                           std::to_string(value) + ", and must be from " + std::to_string(least) +
                           " to " + std::to_string(most);
  SC_REPORT_ERROR("macirq/devices", text.c_str());
  return least;
}

Hertz clock_of(const sc_core::sc_module& module, std::int64_t hertz) {
  return Hertz{checked<std::int64_t>(module, "the clock", hertz, 1, 1'000'000'000)};
}

unsigned place_of(const sc_core::sc_module& bus, unsigned slot) {
  return index_of(static_cast<Slot>(
      checked<unsigned>(bus, "the slot", slot, raw(Slot::first), raw(Slot::last))));
}

}  // namespace

Device::Device(const sc_core::sc_module_name& name)
    : sc_module(name), bridge_(std::make_unique<Bridge>(*this)) {
  socket.register_b_transport(this, &Device::b_transport);
  socket.register_nb_transport_fw(this, &Device::nb_transport_fw);
  socket.register_transport_dbg(this, &Device::transport_dbg);
  socket.register_get_direct_mem_ptr(this, &Device::get_direct_mem_ptr);
}

Device::~Device() = default;

void Device::b_transport(int /*initiator*/, tlm::tlm_generic_payload& payload,
                         sc_core::sc_time& delay) {
  bridge_->b_transport(payload, delay);
}

tlm::tlm_sync_enum Device::nb_transport_fw(int initiator, tlm::tlm_generic_payload& payload,
                                           tlm::tlm_phase& phase, sc_core::sc_time& delay) {
  return bridge_->nb_transport_fw(initiator, payload, phase, delay);
}

unsigned Device::transport_dbg(int /*initiator*/, tlm::tlm_generic_payload& payload) {
  return bridge_->transport_dbg(payload);
}

bool Device::get_direct_mem_ptr(int /*initiator*/, tlm::tlm_generic_payload& payload,
                                tlm::tlm_dmi& dmi) {
  return bridge_->get_direct_mem_ptr(payload, dmi);
}

void Device::before_end_of_elaboration() { bridge_->pins.tie_off(); }

Via6522::Via6522(const sc_core::sc_module_name& name, std::int64_t clock_hz,
                 std::uint32_t register_stride)
    : Device(name) {
  auto& chip = bridge().add<hw::Via>("chip", std::make_unique<macirq::Via6522>(),
                                     clock_of(*this, clock_hz), std::nullopt);
  bridge().to_model.bind(chip.socket);
  bridge().word = checked(*this, "the register stride", register_stride, 1U, 1U << 28);
  bridge().registers = {hw::Via::window / via::register_stride, *bridge().word,
                        via::register_stride};
  hw::OptionalPins& pins = bridge().pins;
  pins.join(pa_in, chip.pa_in);
  pins.join(pb_in, chip.pb_in);
  pins.join(ca1_in, chip.ca1_in);
  pins.join(ca2_in, chip.ca2_in);
  pins.join(cb1_in, chip.cb1_in);
  pins.join(cb2_in, chip.cb2_in);
  pins.join(pa_out, chip.pa_out);
  pins.join(pb_out, chip.pb_out);
  pins.join(ca2_out, chip.ca2_out);
  pins.join(cb1_out, chip.cb1_out);
  pins.join(cb2_out, chip.cb2_out);
  pins.join(irq_n, chip.irq_n);
}

NuBus::NuBus(const sc_core::sc_module_name& name, std::int64_t clock_hz)
    : Device(name), slots_("slot", slot_count), requests_n_("nmrq_n", slot_count) {
  auto& decoder = bridge().add<hw::NuBus>("decoder", hw::NuBusConfig{clock_of(*this, clock_hz), {}},
                                          bridge().events);
  bridge().to_model.bind(decoder.socket);
  bridge().word = 4;
  hw::OptionalPins& pins = bridge().pins;
  for (unsigned index = 0; index < slot_count; ++index) {
    decoder.slots[index].bind(slots_[index]);
    pins.join(requests_n_[index], decoder.nmrq_n[index]);
  }
  pins.join(slot_lines, decoder.slot_lines);
  pins.join(any_slot_n, decoder.any_slot_n);

  // Each initiator's thread writes the status, and a plain signal takes only one writer.
  auto& status = bridge().add<hw::Lines>("status");
  decoder.status_lines.bind(status);
  pins.drive(status_lines);
  hw::on_event("show_status", status.value_changed_event(), hw::AtStart::wait,
               [this, &status] { status_lines.write(status.read()); });
}

NuBus::SlotSocket& NuBus::slot(unsigned number) { return slots_[place_of(*this, number)]; }

sc_core::sc_in<bool>& NuBus::nmrq_n(unsigned number) {
  return requests_n_[place_of(*this, number)];
}

VideoCard::VideoCard(const sc_core::sc_module_name& name, Kind kind, std::uint32_t wait_ns)
    : Device(name) {
  hw::Card& card = kind == Kind::toby
                       ? static_cast<hw::Card&>(bridge().add<hw::Toby>("card", bridge().events))
                       : bridge().add<hw::Mdc824>("card", VideoConfig{}, bridge().events);
  bridge().to_model.bind(card.socket);
  bridge().wait_for_a_long = Nanoseconds{wait_ns};
  bridge().pins.join(nmrq_n, card.nmrq_n);
}

struct Encoder::Inside {
  explicit Inside(const IrqLevels& levels) : model("model", levels) {}

  hw::PriorityEncoder model;
  hw::OptionalPins pins;
};

Encoder::Encoder(const sc_core::sc_module_name& name, const Levels& levels) : sc_module(name) {
  const auto level = [this](unsigned number) {
    return static_cast<Level>(checked(*this, "a level", number, 1U, 7U));
  };
  inside_ = std::make_unique<Inside>(
      IrqLevels{level(levels.via1), level(levels.via2), level(levels.scc), level(levels.nmi)});
  auto& [model, pins] = *inside_;
  pins.join(via1_irq_n, model.via1_irq_n);
  pins.join(via2_irq_n, model.via2_irq_n);
  pins.join(scc_irq_n, model.scc_irq_n);
  pins.join(nmi_n, model.nmi_n);
  model.ipl_n.bind(ipl_n);
  pins.drive<std::uint8_t>(ipl_n, 7);
}

Encoder::~Encoder() = default;

void Encoder::before_end_of_elaboration() { inside_->pins.tie_off(); }

}  // namespace macirq::devices
