#include "hw/devices/bridge.h"

#include <algorithm>
#include <utility>

namespace macirq::devices {

using sc_core::sc_time;
using sc_core::sc_time_stamp;

/// One access's place in the line. It is given up however the access ends, as a thread may be
/// killed.
class Device::Bridge::Place {
 public:
  Place(Bridge& bridge, const sc_time& arrival)
      : bridge_(bridge), place_(bridge.line_.insert(arrival)) {}
  Place(const Place&) = delete;
  Place& operator=(const Place&) = delete;
  ~Place() {
    bridge_.line_.erase(place_);
    if (has_turn_) bridge_.is_busy_ = false;
    if (!bridge_.line_.empty()) bridge_.line_moved_.notify();
  }

  void wait_for_turn() {
    while (bridge_.is_busy_ || place_ != bridge_.line_.begin()) sc_core::wait(bridge_.line_moved_);
    bridge_.is_busy_ = has_turn_ = true;
  }

 private:
  Bridge& bridge_;
  std::multiset<sc_time>::iterator place_;
  bool has_turn_ = false;
};

Device::Bridge::Bridge(Device& device) : device_(device) { hw::adopt_time_resolution(); }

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
  Place place(*this, arrival);
  place.wait_for_turn();
  delay = std::max({arrival, free_at_, sc_time_stamp()}) - sc_time_stamp();
  if (is_real)
    delay +=
        hw::to_kernel(wait_for_a_long * static_cast<std::int64_t>((address % 4 + length + 3) / 4));
  payload.set_address(inner_address(address));
  to_model->b_transport(payload, delay);
  payload.set_address(address);
  free_at_ = sc_time_stamp() + delay;
}

tlm::tlm_sync_enum Device::Bridge::nb_transport_fw(int initiator, tlm::tlm_generic_payload& payload,
                                                   const tlm::tlm_phase& phase,
                                                   const sc_time& delay) {
  const auto [known, is_new] = agents_.try_emplace(initiator);
  Agent& agent = known->second;
  if (is_new) sc_core::sc_spawn([this, initiator, &agent] { act_for(initiator, agent); });
  if (phase == tlm::END_RESP) {
    agent.response_taken.notify(delay);
    return tlm::TLM_COMPLETED;
  }
  if (phase == tlm::BEGIN_REQ) {
    if (payload.has_mm()) payload.acquire();
    agent.request = &payload;
    agent.at = sc_time_stamp() + delay;
    agent.requested.notify(sc_core::SC_ZERO_TIME);
  }
  return tlm::TLM_ACCEPTED;
}

// BEGIN_RESP ends the request too, so there is never more than one.
void Device::Bridge::act_for(int initiator, Agent& agent) {
  for (;;) {
    while (agent.request == nullptr) sc_core::wait(agent.requested);
    tlm::tlm_generic_payload& payload = *std::exchange(agent.request, nullptr);
    sc_core::wait(std::max(agent.at, sc_time_stamp()) - sc_time_stamp());
    sc_time delay;
    b_transport(payload, delay);
    sc_core::wait(std::exchange(delay, sc_core::SC_ZERO_TIME));
    tlm::tlm_phase phase = tlm::BEGIN_RESP;
    if (device_.socket[initiator]->nb_transport_bw(payload, phase, delay) == tlm::TLM_ACCEPTED) {
      sc_core::wait(agent.response_taken);
    } else {
      sc_core::wait(delay);
    }
    if (payload.has_mm()) payload.release();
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
