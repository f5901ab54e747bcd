#pragma once

#include <array>

#include <tlm_utils/simple_initiator_socket.h>

#include "hw/nubus/backplane.h"
#include "hw/nubus/card.h"
#include "models/core/clock.h"

namespace macirq::hw {

struct NuBusConfig {
  Hertz clock;
  Time bridge;  ///< the processor's side of an access, before it meets the NuBus clock
};

/// The slot decoder. It takes the processor's physical addresses.
///
/// An access crosses the bridge, waits for a NuBus clock edge, and takes a start cycle, the slot's
/// wait states and an acknowledge cycle. The processor is the only master. A card's plain memory
/// may be reached directly, but only with DmiTiming.
class NuBus : public sc_core::sc_module {
 public:
  static constexpr Clocks timeout = Backplane::timeout;

  tlm_utils::simple_target_socket<NuBus> socket{"socket"};
  sc_core::sc_vector<tlm_utils::simple_initiator_socket_optional<NuBus>> slots{"slot", slot_count};
  sc_core::sc_vector<sc_core::sc_in<bool>> nmrq_n{"nmrq_n", slot_count};
  sc_core::sc_out<std::uint8_t> slot_lines{"slot_lines"};      ///< each /NMRQ, for port A
  sc_core::sc_out<bool> any_slot_n{"any_slot_n"};              ///< low while any is, for CA1
  sc_core::sc_out<std::uint8_t> status_lines{"status_lines"};  ///< the last failure, for port B

  Backplane backplane;

  NuBus(const sc_core::sc_module_name& name, const NuBusConfig& config, const EventStream& events);

  void plug(Slot slot, tlm::tlm_target_socket<>& card, Clocks wait_states);

 private:
  SC_HAS_PROCESS(NuBus);

  struct Connector {
    tlm::tlm_initiator_socket<32, tlm::tlm_base_protocol_types, 1, sc_core::SC_ZERO_OR_MORE_BOUND>*
        socket = nullptr;
    Clocks wait_states{};
  };

  void b_transport(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay);
  unsigned transport_dbg(tlm::tlm_generic_payload& payload);
  bool get_direct_mem_ptr(tlm::tlm_generic_payload& payload, tlm::tlm_dmi& dmi);
  void invalidate_direct_mem_ptr(sc_dt::uint64 first, sc_dt::uint64 last);
  Connector* select(tlm::tlm_generic_payload& payload);
  void fail(Backplane::Status status, Clocks end, sc_core::sc_time& delay);
  void combine_requests();

  const EventStream& events_;
  Clock clock_;
  Time bridge_;
  std::array<Connector, slot_count> connectors_;
};

}  // namespace macirq::hw
