#include "hw/kernel/target.h"

#include <algorithm>
#include <utility>

#include "hw/kernel/quantum_hint.h"

namespace macirq::hw {

void Target::Access::copy(std::uint8_t* storage) const {
  std::copy_n(write ? bytes : storage, size, write ? storage : bytes);
}

void Target::Access::fill(std::uint8_t value) const {
  bytes[0] = value;  // most are one byte wide, which is not worth a call
  std::fill_n(bytes + 1, size - 1, value);
}

Target::Target(const sc_core::sc_module_name& name, std::uint64_t size)
    : sc_module(name), size_(size) {
  socket.register_b_transport(this, &Target::b_transport);
  socket.register_transport_dbg(this, &Target::transport_dbg);
  socket.register_get_direct_mem_ptr(this, &Target::get_direct_mem_ptr);
}

tlm::tlm_response_status Target::check(const tlm::tlm_generic_payload& payload) const {
  const std::uint64_t address = payload.get_address();
  const unsigned length = payload.get_data_length();
  if (address >= size_ || length > size_ - address) return tlm::TLM_ADDRESS_ERROR_RESPONSE;
  if (payload.get_command() == tlm::TLM_IGNORE_COMMAND) return tlm::TLM_OK_RESPONSE;
  if (payload.get_byte_enable_ptr() != nullptr) return tlm::TLM_BYTE_ENABLE_ERROR_RESPONSE;
  if (length == 0 || payload.get_streaming_width() < length) return tlm::TLM_BURST_ERROR_RESPONSE;
  return tlm::TLM_OK_RESPONSE;
}

void Target::b_transport(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay) {
  payload.set_response_status(check(payload));
  if (payload.is_response_error() || payload.get_command() == tlm::TLM_IGNORE_COMMAND) return;
  QuantumHint* hint = takes_hint_ ? payload.get_extension<QuantumHint>() : nullptr;
  const std::uint64_t kernel_calls = kernel_waits + alarms_set;
  const Time end = access({static_cast<std::uint32_t>(payload.get_address()),
                           payload.get_data_ptr(), payload.get_data_length(), payload.is_write(),
                           hint != nullptr ? hint->next_event : Time::min()},
                          time_after(delay));
  if (hint != nullptr) {
    hint->still_holds = kernel_waits + alarms_set == kernel_calls;
    hint->target = this;
    hint->offset = static_cast<std::uint32_t>(payload.get_address());
  }
  delay = to_kernel(end - kernel_time());
  payload.set_dmi_allowed(advertises_);
  if (std::exchange(refused_, false)) payload.set_response_status(tlm::TLM_GENERIC_ERROR_RESPONSE);
}

unsigned Target::transport_dbg(tlm::tlm_generic_payload& payload) {
  const std::uint64_t address = payload.get_address();
  if (address >= size_ || payload.get_command() == tlm::TLM_IGNORE_COMMAND) return 0;
  const auto size = static_cast<std::uint32_t>(
      std::min<std::uint64_t>(payload.get_data_length(), size_ - address));
  const Access access{static_cast<std::uint32_t>(address), payload.get_data_ptr(), size,
                      payload.is_write()};
  return size > 0 && inspect(access) ? size : 0;
}

bool Target::get_direct_mem_ptr(tlm::tlm_generic_payload& payload, tlm::tlm_dmi& dmi) {
  if (payload.get_address() >= size_) {
    dmi.set_start_address(size_);
    return false;
  }
  dmi.set_start_address(0);
  dmi.set_end_address(size_ - 1);
  return grant(static_cast<std::uint32_t>(payload.get_address()), dmi,
               payload.get_extension<DmiTiming>());
}

bool Target::grant_part(const Storage& memory, std::uint32_t first, std::uint32_t offset,
                        tlm::tlm_dmi& dmi) {
  const bool inside = offset - first < memory.size();
  dmi.set_start_address(inside ? first : offset);
  dmi.set_end_address(inside ? first + memory.size() - 1 : offset);
  if (!inside) return false;
  dmi.set_dmi_ptr(&memory[0]);
  dmi.allow_read_write();
  dmi.set_read_latency(sc_core::SC_ZERO_TIME);
  dmi.set_write_latency(sc_core::SC_ZERO_TIME);
  return true;
}

}  // namespace macirq::hw
