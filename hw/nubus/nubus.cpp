#include "hw/nubus/nubus.h"

#include <algorithm>

#include "hw/kernel/dmi_timing.h"
#include "models/chips/register_maps.h"

namespace macirq::hw {
namespace {

// $F0xxxxxx is slot 0, the main board itself.
bool is_main_board(std::uint64_t address) { return address >> 24 == 0xF0; }

}  // namespace

NuBus::NuBus(const sc_core::sc_module_name& name, const NuBusConfig& config,
             const EventStream& events)
    : sc_module(name), events_(events), clock_(config.clock), bridge_(config.bridge) {
  socket.register_b_transport(this, &NuBus::b_transport);
  socket.register_transport_dbg(this, &NuBus::transport_dbg);
  socket.register_get_direct_mem_ptr(this, &NuBus::get_direct_mem_ptr);
  for (unsigned index = 0; index < slot_count; ++index) {
    slots[index].register_invalidate_direct_mem_ptr(this, &NuBus::invalidate_direct_mem_ptr);
    connectors_[index].socket = &slots[index];
  }
  SC_METHOD(combine_requests);
  for (const auto& line : nmrq_n) sensitive << line;
}

void NuBus::plug(Slot slot, tlm::tlm_target_socket<>& card, Clocks wait_states) {
  if (slots.at(index_of(slot)).bind_count() > 0) {
    SC_REPORT_ERROR("macirq/nubus",
                    (std::string(name()) + ": slot " + to_string(slot) + " is occupied").c_str());
  }
  slots.at(index_of(slot)).bind(card);
  connectors_.at(index_of(slot)).wait_states = wait_states;
}

// Leaves the offset within the slot in the payload.
NuBus::Connector* NuBus::select(tlm::tlm_generic_payload& payload) {
  const std::uint64_t address = payload.get_address();
  const unsigned offset_bits = address >> 28 == 0xF ? 24 : 28;
  const unsigned index = index_of(static_cast<Slot>(address >> offset_bits & 0xF));
  if (address >> 32 != 0 || index >= slot_count || connectors_[index].socket->size() == 0)
    return nullptr;
  payload.set_address(address & ((std::uint64_t{1} << offset_bits) - 1));
  return &connectors_[index];
}

void NuBus::b_transport(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay) {
  if (is_main_board(payload.get_address())) {
    payload.set_response_status(tlm::TLM_ADDRESS_ERROR_RESPONSE);
    return;
  }
  const Clocks start = clock_.next_edge(time_after(delay) + bridge_);
  const Clocks too_late = start + timeout;
  Clocks end = too_late;
  const auto address = static_cast<Address>(payload.get_address());
  const bool is_real = payload.get_command() != tlm::TLM_IGNORE_COMMAND;
  const bool on_pins = is_real && backplane.has_listeners();
  const bool is_watched = is_real && events_.wanted<NuBusStart>();
  if (is_watched) events_.emit(NuBusStart{clock_.edge(start), address, payload.is_write()});
  if (on_pins) {
    backplane.begin(start, address, payload.get_data_ptr(), payload.get_data_length(),
                    payload.is_write());
  }

  Connector* connector = select(payload);
  if (connector != nullptr && 2_clk + connector->wait_states < timeout) {
    delay = to_kernel(clock_.edge(start + 1_clk + connector->wait_states) - kernel_time());
    (*connector->socket)->b_transport(payload, delay);
    if (on_pins || payload.get_extension<DmiTiming>() == nullptr) payload.set_dmi_allowed(false);
    // A card at its pins comes back late in the clock that it acknowledged.
    const Clocks ack = on_pins ? backplane.transaction().ack : never;
    end = (ack != never ? ack : clock_.next_edge(time_after(delay))) + 1_clk;
  }

  if (end >= too_late) payload.set_response_status(tlm::TLM_ADDRESS_ERROR_RESPONSE);

  using Status = Backplane::Status;
  Status status = end >= too_late               ? Status::timeout
                  : payload.is_response_error() ? Status::error
                                                : Status::complete;
  if (on_pins && backplane.transaction().ack == never) {
    backplane.acknowledge(std::min(end, too_late) - 1_clk, status, payload.get_data_ptr());
  } else if (on_pins && status == Status::error) {
    status = backplane.transaction().status;  // the card's own word for it
  }
  if (is_watched) events_.emit(NuBusEnd{clock_.edge(std::min(end, too_late)), raw(status)});
  if (status != Status::complete && is_real) {
    fail(status, std::min(end, too_late), delay);
  } else {
    delay = to_kernel(clock_.edge(std::min(end, too_late)) - kernel_time());
  }
}

void NuBus::fail(Backplane::Status status, Clocks end, sc_core::sc_time& delay) {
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
  const Connector* connector = select(payload);
  const bool granted = timing != nullptr && !backplane.has_listeners() && connector != nullptr &&
                       2_clk + connector->wait_states < timeout &&
                       (*connector->socket)->get_direct_mem_ptr(payload, dmi) && !timing->end_of &&
                       dmi.get_read_latency() + dmi.get_write_latency() == sc_core::SC_ZERO_TIME;
  const std::uint64_t slot_space = address - payload.get_address();
  const std::uint64_t last_offset = address >> 28 == 0xF ? 0xFF'FFFF : 0xFFF'FFFF;
  dmi.set_start_address(granted ? slot_space + dmi.get_start_address() : address);
  dmi.set_end_address(
      granted ? slot_space + std::min<std::uint64_t>(dmi.get_end_address(), last_offset) : address);
  if (!granted) return false;
  timing->end_of = [this, length = 2_clk + connector->wait_states](Time start, unsigned /*size*/) {
    return clock_.edge(clock_.next_edge(start + bridge_) + length);
  };
  return true;
}

// A card's memory shows at two places, far apart.
void NuBus::invalidate_direct_mem_ptr(sc_dt::uint64 /*first*/, sc_dt::uint64 /*last*/) {
  socket->invalidate_direct_mem_ptr(0, 0xFFFF'FFFF);
}

void NuBus::combine_requests() {
  unsigned asking = 0;
  for (unsigned index = 0; index < slot_count; ++index) {
    if (!nmrq_n[index].read()) asking |= 1U << index;
  }
  slot_lines.write(static_cast<std::uint8_t>(~asking));
  any_slot_n.write(asking == 0);
}

}  // namespace macirq::hw
