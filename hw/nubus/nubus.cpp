#include "hw/nubus/nubus.h"

#include <algorithm>

#include "hw/kernel/dmi_timing.h"
#include "hw/nubus/card.h"
#include "hw/nubus/rom_chip.h"
#include "models/chips/register_maps.h"

namespace macirq::hw {
namespace {

// $F0xxxxxx is slot 0, the main board itself.
bool is_main_board(std::uint64_t address) { return address >> 24 == 0xF0; }

}  // namespace

NuBus::NuBus(const sc_core::sc_module_name& name, const NuBusConfig& config,
             const EventStream& events)
    : sc_module(name),
      events_(events),
      clock_(config.clock),
      bridge_(config.bridge),
      backplane_("backplane", config.clock, !config.lockstep),
      responder_(
          backplane_, [this](const auto&... what) { return serve_card(what...); },
          [this](nubus::Attention kind) { board_slave_.value().attend(kind); }) {
  socket.register_b_transport(this, &NuBus::b_transport);
  socket.register_transport_dbg(this, &NuBus::transport_dbg);
  socket.register_get_direct_mem_ptr(this, &NuBus::get_direct_mem_ptr);
  for (unsigned index = 0; index < slot_count; ++index) {
    slots[index].register_invalidate_direct_mem_ptr(this, &NuBus::invalidate_direct_mem_ptr);
    connectors_[index].socket = &slots[index];
  }
}

void NuBus::end_of_elaboration() {
  slot_net_ = net_at(slot_lines);
  any_slot_net_ = net_at(any_slot_n);
  SC_METHOD(combine_requests);
  sensitive << cleared_;
  for (auto& line : nmrq_n) sensitive << follow_ahead(line, [this](Time at) { combine_ahead(at); });
}

void NuBus::plug(Slot slot, tlm::tlm_target_socket<>& card, Clocks wait_states) {
  if (slots.at(index_of(slot)).bind_count() > 0) {
    SC_REPORT_ERROR("macirq/nubus",
                    (std::string(name()) + ": slot " + to_string(slot) + " is occupied").c_str());
  }
  slots.at(index_of(slot)).bind(card);
  connectors_.at(index_of(slot)).wait_states = wait_states;
}

void NuBus::plug(Slot slot, Card& card, Clocks wait_states) {
  plug(slot, card.socket, wait_states);
  connectors_.at(index_of(slot)).takes_blocks = card.takes_blocks();
  const bool was_in_use = backplane_.is_in_use();
  card.connect(backplane_);
  if (was_in_use || !backplane_.is_in_use()) return;
  backplane_.add(board_master_);
  backplane_.add(responder_);
}

void NuBus::plug_rom(Slot slot, std::shared_ptr<const rom::Image> image) {
  const unsigned index = index_of(slot);
  auto& chip = add<RomChip>(("rom_" + to_string(slot).substr(1)).c_str(), std::move(image));
  rom_sockets_.at(index).bind(chip.socket);
  roms_.at(index) = {&rom_sockets_[index], connectors_.at(index).wait_states, false, true,
                     chip.first()};
}

void NuBus::open_board(M68kInitiator& cpu, Clocks hold, const Wire& admits_cards) {
  board_slave_.emplace(cpu, BoardSlave::Timing{clock_, bridge_, hold}, admits_cards);
}

// Leaves the offset within the slot in the payload.
NuBus::Connector* NuBus::select(tlm::tlm_generic_payload& payload) {
  const std::uint64_t address = payload.get_address();
  const bool is_standard = address >> 28 == 0xF;
  const unsigned index = index_of(nubus::slot_of(static_cast<Address>(address)));
  if (address >> 32 != 0 || index >= slot_count || connectors_[index].socket->size() == 0)
    return nullptr;
  payload.set_address(address & (is_standard ? 0xFF'FFFF : 0xFFF'FFFF));
  Connector& rom = roms_[index];
  return rom.is_rom && is_standard && payload.get_address() >= rom.first ? &rom
                                                                         : &connectors_[index];
}

void NuBus::b_transport(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay) {
  if (is_main_board(payload.get_address())) {
    payload.set_response_status(tlm::TLM_ADDRESS_ERROR_RESPONSE);
    return;
  }
  const auto address = static_cast<Address>(payload.get_address());
  Connector* connector = select(payload);
  const bool is_real = payload.get_command() != tlm::TLM_IGNORE_COMMAND;
  const bool on_pins =
      is_real && backplane_.is_in_use() && (connector == nullptr || !connector->is_rom);
  const bool is_watched = is_real && events_.wanted<NuBusStart>();

  Clocks start = clock_.next_edge(time_after(delay) + bridge_);
  if (on_pins) {
    start = board_master_.start(start, address, payload.get_data_ptr(), payload.get_data_length(),
                                payload.is_write());
  }
  if (is_watched) events_.emit(NuBusStart{clock_.edge(start), address, payload.is_write()});
  const bool has_pins = on_pins && backplane_.has_slave_for(address);
  const auto [end, status] =
      has_pins ? finish_at_pins(address, payload) : call_target(connector, payload, start);
  if (on_pins && !has_pins && status != nubus::Status::timeout) {
    responder_.answer(
        {end - 1_clk, status,
         nubus::on_lanes(address, payload.get_data_ptr(), payload.get_data_length())});
  }
  if (on_pins || payload.get_extension<DmiTiming>() == nullptr) payload.set_dmi_allowed(false);

  if (is_watched) events_.emit(NuBusEnd{clock_.edge(end), raw(status)});
  if (status != nubus::Status::complete && is_real) return fail(status, end, delay);
  delay = to_kernel(clock_.edge(end) - kernel_time());
}

NuBus::Ending NuBus::call_target(Connector* connector, tlm::tlm_generic_payload& payload,
                                 Clocks start) {
  if (connector != nullptr && 2_clk + connector->wait_states < timeout) {
    sc_core::sc_time delay =
        to_kernel(clock_.edge(start + 1_clk + connector->wait_states) - kernel_time());
    (*connector->socket)->b_transport(payload, delay);
    const Clocks end = clock_.next_edge(time_after(delay)) + 1_clk;
    if (end < start + timeout)
      return {end, payload.is_response_error() ? nubus::Status::error : nubus::Status::complete};
  }
  payload.set_response_status(tlm::TLM_ADDRESS_ERROR_RESPONSE);
  return {start + timeout, nubus::Status::timeout};
}

// A write of an odd size takes a second transaction.
NuBus::Ending NuBus::finish_at_pins(Address address, tlm::tlm_generic_payload& payload) {
  std::uint8_t* bytes = payload.get_data_ptr();
  for (unsigned left = payload.get_data_length();;) {
    const nubus::Transaction& done = board_master_.wait_for_end();
    const Ending ending{done.ack + 1_clk, done.status};
    const bool is_complete = done.status == nubus::Status::complete;
    payload.set_response_status(is_complete ? tlm::TLM_OK_RESPONSE
                                            : tlm::TLM_GENERIC_ERROR_RESPONSE);
    if (!done.write) nubus::take_off_lanes(done.data, address, bytes, left);
    if (!is_complete || done.size >= left) return ending;
    address += done.size;
    bytes += done.size;
    left -= done.size;
    board_master_.start(ending.end, address, bytes, left, true);
  }
}

// Of a card that is a TLM target, another card reaches what debug transport does: its memory.
Responder::Answer NuBus::serve_card(const nubus::Transaction& transaction, unsigned word,
                                    Clocks now, std::uint32_t ad) {
  if (BoardSlave::is_addressed_by(transaction.address))
    return board_slave_.value().serve(transaction, now, ad, board_master_.is_waiting());
  const Address address = transaction.address + 4 * word;
  std::array<std::uint8_t, 4> bytes{};
  nubus::take_off_lanes(ad, address, bytes.data(), transaction.size);
  tlm::tlm_generic_payload payload;
  prepare(payload, address, bytes.data(), transaction.size, transaction.write);
  const Connector* connector = select(payload);
  if (connector == nullptr) return {};
  const Clocks cycle = now + std::max(word == 0 ? connector->wait_states : 0_clk, 1_clk);
  if ((*connector->socket)->transport_dbg(payload) != transaction.size)
    return {cycle, nubus::Status::error};
  return {cycle, nubus::Status::complete, nubus::on_lanes(address, bytes.data(), transaction.size),
          connector->takes_blocks && word + 1 < transaction.words};
}

void NuBus::attend(Time time, nubus::Attention kind, std::uint32_t ad) {
  if (backplane_.is_in_use()) board_master_.attend(clock_.next_edge(time + bridge_), kind, ad);
}

bool NuBus::read_after_run(Address address, std::uint8_t* bytes, std::size_t size) {
  for (std::uint32_t done = 0; done < size; done += 4) {
    const std::optional<std::uint32_t> ad = board_master_.read_after_run(address + done);
    if (!ad) return false;
    nubus::take_off_lanes(*ad, nil, bytes + done, 4);
  }
  return true;
}

void NuBus::fail(nubus::Status status, Clocks end, sc_core::sc_time& delay) {
  wait_until(clock_.edge(end));
  delay = sc_core::SC_ZERO_TIME;
  const unsigned low_pins = (raw(status) & 2U) << 3 | (raw(status) & 1U)
                                                          << 5;  // /TM1 on PB4, /TM0 on PB5
  status_lines.write(static_cast<std::uint8_t>(~low_pins));
}

unsigned NuBus::transport_dbg(tlm::tlm_generic_payload& payload) {
  Connector* connector = select(payload);
  return connector != nullptr ? (*connector->socket)->transport_dbg(payload) : 0;
}

// Only memory with no latency of its own is passed on, as then no cycle can time out. None is while
// a card at its pins must see every cycle.
bool NuBus::get_direct_mem_ptr(tlm::tlm_generic_payload& payload, tlm::tlm_dmi& dmi) {
  const std::uint64_t address = payload.get_address();
  auto* timing = payload.get_extension<DmiTiming>();
  Connector* connector = select(payload);
  const bool granted = timing != nullptr && !backplane_.is_in_use() && connector != nullptr &&
                       2_clk + connector->wait_states < timeout &&
                       (*connector->socket)->get_direct_mem_ptr(payload, dmi) &&
                       !timing->is_set() &&
                       dmi.get_read_latency() + dmi.get_write_latency() == sc_core::SC_ZERO_TIME;
  const std::uint64_t slot_space = address - payload.get_address();
  const std::uint64_t last_offset = address >> 28 == 0xF ? 0xFF'FFFF : 0xFFF'FFFF;
  dmi.set_start_address(granted ? slot_space + dmi.get_start_address() : address);
  dmi.set_end_address(
      granted ? slot_space + std::min<std::uint64_t>(dmi.get_end_address(), last_offset) : address);
  if (!granted) return false;
  if (!connector->crossing)
    connector->crossing.emplace(timing->clock, clock_.rate(), bridge_,
                                2_clk + connector->wait_states);
  timing->crossing = &*connector->crossing;
  return true;
}

// A card's memory shows at two places, far apart.
void NuBus::invalidate_direct_mem_ptr(sc_dt::uint64 /*first*/, sc_dt::uint64 /*last*/) {
  socket->invalidate_direct_mem_ptr(0, 0xFFFF'FFFF);
}

std::uint8_t NuBus::request_lines() const {
  unsigned asking = 0;
  for (unsigned index = 0; index < slot_count; ++index) {
    if (!nmrq_n[index].read()) asking |= 1U << index;
  }
  return static_cast<std::uint8_t>(~asking);
}

void NuBus::combine_requests() {
  const std::uint8_t lines = request_lines();
  slot_lines.write(lines);
  any_slot_n.write(lines == 0xFF);
}

void NuBus::combine_ahead(Time at) {
  if (!is_direct(slot_net_, at) || !is_direct(any_slot_net_, at)) return cleared_.set(at);
  const std::uint8_t lines = request_lines();
  slot_net_->change(lines, at);  // first, as the VIA may latch them at the other's edge
  any_slot_net_->change(lines == 0xFF, at);
}

}  // namespace macirq::hw
