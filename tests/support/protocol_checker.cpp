#include "tests/support/protocol_checker.h"

#include <algorithm>

namespace macirq::test {

using sc_core::sc_time;
using sc_core::sc_time_stamp;
using Payload = tlm::tlm_generic_payload;

/// Those that only an initiator may set.
struct ProtocolChecker::Attributes {
  explicit Attributes(const Payload& payload)
      : fields(payload.get_command(), payload.get_data_ptr(), payload.get_data_length(),
               payload.get_byte_enable_ptr(), payload.get_byte_enable_length(),
               payload.get_streaming_width()) {
    if (!payload.is_read())
      data.assign(payload.get_data_ptr(), payload.get_data_ptr() + payload.get_data_length());
  }
  bool operator==(const Attributes& other) const {
    return fields == other.fields && data == other.data;
  }

  std::tuple<tlm::tlm_command, const unsigned char*, unsigned, const unsigned char*, unsigned,
             unsigned>
      fields;
  std::vector<unsigned char> data;
};

ProtocolChecker::ProtocolChecker(const sc_core::sc_module_name& name) : sc_module(name) {
  upstream.bind(*this);
  downstream.bind(*this);
}

void ProtocolChecker::require(bool is_kept, const std::string& rule) {
  if (!is_kept) breaches.push_back(rule);
}

void ProtocolChecker::check_request(const Payload& payload) {
  ++transactions;
  require(payload.get_response_status() == tlm::TLM_INCOMPLETE_RESPONSE,
          "a request has no response yet");
  require(!payload.is_dmi_allowed(), "a request has no DMI hint");
  if (payload.get_command() == tlm::TLM_IGNORE_COMMAND) return;
  require(payload.get_data_ptr() != nullptr && payload.get_data_length() > 0, "a request has data");
  require(payload.get_streaming_width() > 0, "a request has a streaming width");
  require(payload.get_byte_enable_ptr() == nullptr || payload.get_byte_enable_length() > 0,
          "byte enables have a length");
}

void ProtocolChecker::b_transport(Payload& payload, sc_time& delay) {
  require(sc_core::sc_get_current_process_handle().proc_kind() != sc_core::SC_METHOD_PROC_,
          "only a thread blocks");
  require(std::count(blocking_.begin(), blocking_.end(), &payload) == 0,
          "a payload is in one transaction at a time");
  check_request(payload);
  const Attributes given(payload);
  const sc_time start = sc_time_stamp() + delay;
  blocking_.push_back(&payload);
  downstream->b_transport(payload, delay);
  blocking_.erase(std::find(blocking_.begin(), blocking_.end(), &payload));
  require(payload.get_response_status() != tlm::TLM_INCOMPLETE_RESPONSE, "a target responds");
  require(Attributes(payload) == given, "a target leaves the attributes alone");
  require(sc_time_stamp() + delay >= start, "time does not go back");
}

void ProtocolChecker::follow(const Payload& payload, const tlm::tlm_phase& phase) {
  if (phase == tlm::BEGIN_REQ) {
    require(in_request_ == nullptr, "one request at a time");
    require(payload.has_mm(), "a payload that does not block has a memory manager");
    check_request(payload);
    in_request_ = &payload;
  } else if (phase == tlm::END_RESP) {
    require(std::exchange(in_response_, nullptr) == &payload, "a response ends once it has begun");
  } else if (in_request_ == &payload) {
    in_request_ = nullptr;
  }
  if (phase != tlm::BEGIN_RESP) return;
  require(std::exchange(in_response_, &payload) == nullptr, "one response at a time");
  require(payload.get_response_status() != tlm::TLM_INCOMPLETE_RESPONSE, "a target responds");
}

tlm::tlm_sync_enum ProtocolChecker::nb_transport_fw(Payload& payload, tlm::tlm_phase& phase,
                                                    sc_time& delay) {
  follow(payload, phase);
  const auto deltas = sc_core::sc_delta_count();
  const tlm::tlm_sync_enum status = downstream->nb_transport_fw(payload, phase, delay);
  require(sc_core::sc_delta_count() == deltas, "nb_transport does not wait");
  if (status == tlm::TLM_UPDATED) follow(payload, phase);
  if (status == tlm::TLM_COMPLETED && in_request_ == &payload) in_request_ = nullptr;
  return status;
}

tlm::tlm_sync_enum ProtocolChecker::nb_transport_bw(Payload& payload, tlm::tlm_phase& phase,
                                                    sc_time& delay) {
  follow(payload, phase);
  const tlm::tlm_sync_enum status = upstream->nb_transport_bw(payload, phase, delay);
  if (status == tlm::TLM_UPDATED) follow(payload, phase);
  if (status == tlm::TLM_COMPLETED) in_response_ = nullptr;
  return status;
}

unsigned ProtocolChecker::transport_dbg(Payload& payload) {
  const Attributes given(payload);
  const auto deltas = sc_core::sc_delta_count();
  const unsigned moved = downstream->transport_dbg(payload);
  require(sc_core::sc_delta_count() == deltas, "debug transport does not wait");
  require(Attributes(payload) == given, "a target leaves the attributes alone");
  require(moved <= payload.get_data_length(), "debug transport moves no more than was asked for");
  return moved;
}

bool ProtocolChecker::get_direct_mem_ptr(Payload& payload, tlm::tlm_dmi& dmi) {
  const std::uint64_t address = payload.get_address();
  const bool is_granted = downstream->get_direct_mem_ptr(payload, dmi);
  require(dmi.get_start_address() <= address && address <= dmi.get_end_address(),
          "a DMI region holds the address");
  require(!is_granted || (dmi.get_dmi_ptr() != nullptr && !dmi.is_none_allowed()),
          "a grant has a pointer and rights");
  return is_granted;
}

void ProtocolChecker::invalidate_direct_mem_ptr(sc_dt::uint64 first, sc_dt::uint64 last) {
  require(first <= last, "an invalidation has a range");
  upstream->invalidate_direct_mem_ptr(first, last);
}

}  // namespace macirq::test
