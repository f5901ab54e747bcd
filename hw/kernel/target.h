#pragma once

#include <cstdint>
#include <utility>

#include <systemc>
#include <tlm>
#include <tlm_utils/simple_target_socket.h>

#include "hw/kernel/dmi_timing.h"
#include "hw/kernel/storage.h"
#include "hw/kernel/timing.h"

namespace macirq::hw {

/// The base of every memory and device: it alone parses the payload, by the TLM-2.0 base protocol.
///
/// Byte enables and streaming are refused with their error responses. One departure holds at every
/// socket in macirq: the data array is in address order, the 68k's, and not in the host's.
class Target : public sc_core::sc_module {
 public:
  tlm_utils::simple_target_socket<Target> socket{"socket"};

  /// A read or write that lies wholly within the target.
  struct Access {
    std::uint32_t offset;
    std::uint8_t* bytes;
    std::uint32_t size;
    bool write;
    Time quiet_until = Time::min();

    /// As the free function, and quicker. It must come before the target schedules anything.
    void catch_up(Time time) const {
      if (time >= quiet_until) hw::catch_up(time);
    }
    /// Copies between the access and `storage`, which holds the byte at `offset`.
    void copy(std::uint8_t* storage) const;
    /// Answers a read of a register that is one byte wide, on every lane.
    void fill(std::uint8_t value) const;
  };

  /// For an initiator that a QuantumHint has led here. Returns when the access ends, and whether it
  /// was accepted.
  std::pair<Time, bool> access_directly(const Access& made, Time start) {
    const Time end = access(made, start);
    return {end, !std::exchange(refused_, false)};
  }

 protected:
  Target(const sc_core::sc_module_name& name, std::uint64_t size);

  /// Makes an access that begins at `start`, which may be ahead of the kernel, and returns when it
  /// ends. Before touching state that events also touch, call catch_up with the time of doing so.
  virtual Time access(const Access& access, Time start) = 0;

  /// Debug transport, with no time and no side effect. Returns whether it was done.
  virtual bool inspect(const Access& access) = 0;

  /// Only plain memory grants direct access, by filling in `dmi`, which at first spans the target.
  virtual bool grant(std::uint32_t /*offset*/, tlm::tlm_dmi& /*dmi*/, DmiTiming* /*timing*/) {
    return false;
  }
  /// Makes the access in progress end with an error response.
  void refuse() { refused_ = true; }
  /// For a target on the main board whose accesses reach the kernel only by Alarm and catch_up.
  void take_quantum_hint() { takes_hint_ = true; }
  void advertise_dmi() { advertises_ = true; }
  /// A grant of `memory`, which lies at `first`, if `offset` is in it. Its own latency is nothing.
  static bool grant_part(const Storage& memory, std::uint32_t first, std::uint32_t offset,
                         tlm::tlm_dmi& dmi);

 private:
  void b_transport(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay);
  unsigned transport_dbg(tlm::tlm_generic_payload& payload);
  bool get_direct_mem_ptr(tlm::tlm_generic_payload& payload, tlm::tlm_dmi& dmi);
  tlm::tlm_response_status check(const tlm::tlm_generic_payload& payload) const;

  std::uint64_t size_;
  bool advertises_ = false;
  bool takes_hint_ = false;
  bool refused_ = false;
};

/// Sets every attribute of a payload, as an initiator must before each use.
inline void prepare(tlm::tlm_generic_payload& payload, Address address, std::uint8_t* bytes,
                    std::uint32_t size, bool write) {
  payload.set_command(write ? tlm::TLM_WRITE_COMMAND : tlm::TLM_READ_COMMAND);
  payload.set_address(raw(address));
  payload.set_data_ptr(bytes);
  payload.set_data_length(size);
  payload.set_streaming_width(size);
  payload.set_byte_enable_ptr(nullptr);
  payload.set_byte_enable_length(0);
  payload.set_dmi_allowed(false);
  payload.set_response_status(tlm::TLM_INCOMPLETE_RESPONSE);
}

}  // namespace macirq::hw
