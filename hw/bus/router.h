#pragma once

#include <array>
#include <optional>
#include <vector>

#include <systemc>
#include <tlm>
#include <tlm_utils/multi_passthrough_initiator_socket.h>
#include <tlm_utils/simple_target_socket.h>

#include "models/core/units.h"

namespace macirq::hw {

/// The main board's address decoder. It adds no time, except that an address which selects nothing
/// ends in an address error after the bus time-out. With no time-out, as on the Plus, it succeeds.
class Router : public sc_core::sc_module {
 public:
  struct Range {
    Address first;
    std::uint32_t size;
    std::uint32_t undecoded = 0;  ///< address bits that are ignored, so that the range repeats
    Address local = nil;          ///< `first`, as the target sees it
  };

  tlm_utils::simple_target_socket<Router> socket{"socket"};

  Router(const sc_core::sc_module_name& name, std::optional<Time> timeout);

  void map(tlm::tlm_target_socket<>& target, const Range& range);

 private:
  struct Route {
    int target;
    std::uint64_t first;  ///< of the copy of the range that holds the address
    const Range* range;

    std::uint64_t to_local(std::uint64_t address) const {
      return address - first + raw(range->local);
    }
    std::uint64_t from_local(std::uint64_t local) const;
    std::uint64_t bytes_from(std::uint64_t address) const { return first + range->size - address; }
  };

  /// All that a transaction needs of its route.
  struct Shortcut {
    std::uint64_t address = 0;
    std::uint64_t local = 0;
    std::uint64_t bytes = 0;
    tlm::tlm_blocking_transport_if<>* target = nullptr;
  };

  Route route(std::uint64_t address) const;
  Shortcut shortcut(std::uint64_t address);
  void b_transport(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay);
  unsigned transport_dbg(tlm::tlm_generic_payload& payload);
  bool get_direct_mem_ptr(tlm::tlm_generic_payload& payload, tlm::tlm_dmi& dmi);
  void invalidate_direct_mem_ptr(int target, sc_dt::uint64 first, sc_dt::uint64 last);

  tlm_utils::multi_passthrough_initiator_socket<Router> targets_{"targets"};
  std::vector<Range> ranges_;  // in the order of targets_
  std::optional<Time> timeout_;
  // Software goes to the same few registers again and again.
  std::array<Shortcut, 61> recent_{};
};

}  // namespace macirq::hw
