#include "hw/bus/router.h"

#include <algorithm>

#include "hw/kernel/timing.h"

namespace macirq::hw {

Router::Router(const sc_core::sc_module_name& name, std::optional<Time> timeout)
    : sc_module(name), timeout_(timeout) {
  socket.register_b_transport(this, &Router::b_transport);
  socket.register_transport_dbg(this, &Router::transport_dbg);
  socket.register_get_direct_mem_ptr(this, &Router::get_direct_mem_ptr);
  targets_.register_invalidate_direct_mem_ptr(this, &Router::invalidate_direct_mem_ptr);
}

void Router::map(tlm::tlm_target_socket<>& target, const Range& range) {
  targets_.bind(target);
  ranges_.push_back(range);
}

// Clipped to the range, as a target may speak of more than is mapped.
std::uint64_t Router::Route::from_local(std::uint64_t local) const {
  const std::uint64_t lowest = raw(range->local);
  return std::clamp(local, lowest, lowest + range->size - 1) - lowest + first;
}

Router::Route Router::route(std::uint64_t address) const {
  int target = 0;
  for (const Range& range : ranges_) {
    const std::uint64_t offset = (address & ~std::uint64_t{range.undecoded}) - raw(range.first);
    if (offset < range.size) return {target, address - offset, &range};
    ++target;
  }
  return {0, 0, nullptr};
}

Router::Shortcut Router::shortcut(std::uint64_t address) {
  const Route to = route(address);
  if (to.range == nullptr) return {};
  return {address, to.to_local(address), to.bytes_from(address), targets_[to.target]};
}

void Router::b_transport(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay) {
  const std::uint64_t address = payload.get_address();
  Shortcut& to = recent_[address % recent_.size()];
  if (to.address != address || to.target == nullptr) to = shortcut(address);
  if (to.target == nullptr || payload.get_data_length() > to.bytes) {
    delay += to_kernel(timeout_.value_or(Time{}));
    payload.set_response_status(timeout_ ? tlm::TLM_ADDRESS_ERROR_RESPONSE : tlm::TLM_OK_RESPONSE);
    return;
  }
  payload.set_address(to.local);
  to.target->b_transport(payload, delay);
}

// A router may not shorten a payload, so the part that lies in the range goes on in a new one.
unsigned Router::transport_dbg(tlm::tlm_generic_payload& payload) {
  const std::uint64_t address = payload.get_address();
  const Route to = route(address);
  if (to.range == nullptr) return 0;
  tlm::tlm_generic_payload part;
  part.set_command(payload.get_command());
  part.set_address(to.to_local(address));
  part.set_data_ptr(payload.get_data_ptr());
  part.set_data_length(static_cast<unsigned>(
      std::min<std::uint64_t>(payload.get_data_length(), to.bytes_from(address))));
  return targets_[to.target]->transport_dbg(part);
}

bool Router::get_direct_mem_ptr(tlm::tlm_generic_payload& payload, tlm::tlm_dmi& dmi) {
  const std::uint64_t address = payload.get_address();
  const Route to = route(address);
  if (to.range == nullptr) {
    dmi.set_start_address(address);
    dmi.set_end_address(address);
    return false;
  }
  payload.set_address(to.to_local(address));
  const bool granted = targets_[to.target]->get_direct_mem_ptr(payload, dmi);
  const std::uint64_t first = to.from_local(dmi.get_start_address());
  if (granted) dmi.set_dmi_ptr(dmi.get_dmi_ptr() + (to.to_local(first) - dmi.get_start_address()));
  dmi.set_start_address(first);
  dmi.set_end_address(to.from_local(dmi.get_end_address()));
  return granted;
}

// One call covers every copy of the range, and what lies between them.
void Router::invalidate_direct_mem_ptr(int target, sc_dt::uint64 first, sc_dt::uint64 last) {
  const Range& range = ranges_.at(static_cast<std::size_t>(target));
  const Route lowest{target, raw(range.first), &range};
  socket->invalidate_direct_mem_ptr(lowest.from_local(first),
                                    lowest.from_local(last) | range.undecoded);
}

}  // namespace macirq::hw
