#include "hw/devices/bridge.h"

#include <algorithm>
#include <utility>

namespace macirq::devices {

using sc_core::sc_time;
using sc_core::sc_time_stamp;

Device::Bridge::Bridge(Device& device) : device_(device) {
  hw::adopt_time_resolution();
  sc_core::sc_spawn([this] { serve_requests(); }, "serve_requests");
}

// One past the last register is past the model's end too.
std::uint64_t Device::Bridge::inner_address(std::uint64_t address) const {
  return registers ? std::min(address / registers->outer, registers->count) * registers->inner
                   : address;
}

// Another initiator that is due sooner has an event pending, so catching up lets it go first.
void Device::Bridge::b_transport(tlm::tlm_generic_payload& payload, sc_time& delay) {
  const std::uint64_t address = payload.get_address();
  const std::uint64_t length = payload.get_data_length();
  const bool is_real = payload.get_command() != tlm::TLM_IGNORE_COMMAND;
  if (is_real && word && address % *word + length > *word)
    return payload.set_response_status(tlm::TLM_BURST_ERROR_RESPONSE);

  const sc_time arrival = sc_time_stamp() + delay;
  hw::catch_up(hw::from_kernel(arrival));
  turn_.lock();
  delay = std::max({arrival, free_at_, sc_time_stamp()}) - sc_time_stamp();
  if (is_real)
    delay +=
        hw::to_kernel(wait_for_a_long * static_cast<std::int64_t>((address % 4 + length + 3) / 4));
  payload.set_address(inner_address(address));
  to_model->b_transport(payload, delay);
  payload.set_address(address);
  free_at_ = sc_time_stamp() + delay;
  turn_.unlock();
}

tlm::tlm_sync_enum Device::Bridge::nb_transport_fw(int initiator, tlm::tlm_generic_payload& payload,
                                                   const tlm::tlm_phase& phase,
                                                   const sc_time& delay) {
  if (phase == tlm::END_RESP) {
    response_taken_.notify(delay);
    return tlm::TLM_COMPLETED;
  }
  if (phase == tlm::BEGIN_REQ) {
    if (payload.has_mm()) payload.acquire();
    requests_.push_back({initiator, &payload, sc_time_stamp() + delay});
    requested_.notify(sc_core::SC_ZERO_TIME);
  }
  return tlm::TLM_ACCEPTED;
}

// BEGIN_RESP ends the request too.
void Device::Bridge::serve_requests() {
  for (;; requests_.pop_front()) {
    while (requests_.empty()) sc_core::wait(requested_);
    const auto [initiator, payload, at] = requests_.front();
    sc_time delay = std::max(at, sc_time_stamp()) - sc_time_stamp();
    b_transport(*payload, delay);
    sc_core::wait(std::exchange(delay, sc_core::SC_ZERO_TIME));
    tlm::tlm_phase phase = tlm::BEGIN_RESP;
    if (device_.socket[initiator]->nb_transport_bw(*payload, phase, delay) == tlm::TLM_ACCEPTED) {
      sc_core::wait(response_taken_);
    } else {
      sc_core::wait(delay);
    }
    if (payload->has_mm()) payload->release();
  }
}

unsigned Device::Bridge::transport_dbg(tlm::tlm_generic_payload& payload) {
  tlm::tlm_generic_payload part;
  part.set_command(payload.get_command());
  part.set_address(inner_address(payload.get_address()));
  part.set_data_ptr(payload.get_data_ptr());
  part.set_data_length(registers ? std::min(payload.get_data_length(), 1U)
                                 : payload.get_data_length());
  return to_model->transport_dbg(part);
}

bool Device::Bridge::get_direct_mem_ptr(tlm::tlm_generic_payload& payload, tlm::tlm_dmi& dmi) {
  if (registers) {
    dmi.init();
    return false;
  }
  const std::uint64_t address = payload.get_address();
  const bool is_granted = to_model->get_direct_mem_ptr(payload, dmi);
  payload.set_address(address);
  dmi.set_read_latency(hw::to_kernel(wait_for_a_long / 4));
  dmi.set_write_latency(dmi.get_read_latency());
  return is_granted;
}

}  // namespace macirq::devices
