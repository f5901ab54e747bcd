#pragma once

#include <map>
#include <set>

#include <tlm_utils/simple_initiator_socket.h>

#include "hw/devices/api/macirq/devices.h"
#include "hw/devices/optional_pins.h"
#include "hw/kernel/timing.h"
#include "models/core/event_stream.h"

namespace macirq::devices {

/// Lies between other people's initiators and one of our models, which expects a single initiator
/// that blocks and never goes back in time.
class Device::Bridge : public hw::Owner {
 public:
  explicit Bridge(Device& device);

  void b_transport(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay);
  tlm::tlm_sync_enum nb_transport_fw(int initiator, tlm::tlm_generic_payload& payload,
                                     const tlm::tlm_phase& phase, const sc_core::sc_time& delay);
  unsigned transport_dbg(tlm::tlm_generic_payload& payload);
  bool get_direct_mem_ptr(tlm::tlm_generic_payload& payload, tlm::tlm_dmi& dmi);

  /// Registers that are `outer` bytes apart here, and `inner` in the model.
  struct Spacing {
    std::uint64_t count;
    std::uint64_t outer;
    std::uint64_t inner;
  };

  tlm_utils::simple_initiator_socket<Bridge> to_model{"to_model"};
  hw::OptionalPins pins;
  EventStream events;  ///< nobody listens
  std::optional<Spacing> registers;
  std::optional<std::uint64_t> word;  ///< that no access may reach beyond
  Time wait_for_a_long{};

 private:
  class Place;

  /// An initiator that does not block has a thread here that does so for it.
  struct Agent {
    tlm::tlm_generic_payload* request = nullptr;
    sc_core::sc_time at;
    sc_core::sc_event requested;
    sc_core::sc_event response_taken;
  };

  std::uint64_t inner_address(std::uint64_t address) const;
  void act_for(int initiator, Agent& agent);

  Device& device_;
  std::multiset<sc_core::sc_time> line_;  // when each access that is not over arrived
  bool is_busy_ = false;
  sc_core::sc_event line_moved_{"line_moved"};
  sc_core::sc_time free_at_;
  std::map<int, Agent> agents_;
};

}  // namespace macirq::devices
