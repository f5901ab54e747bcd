#include "hw/bus/memory.h"

namespace macirq::hw {

Memory::Memory(const sc_core::sc_module_name& name, const MemoryConfig& config)
    : Target(name, raw(config.size)),
      config_(config),
      clock_(config.clock),
      timing_(config.traits, config.clock, config.cycle),
      bytes_(raw(config.size)) {
  advertise_dmi();
}

Time Memory::access(const Access& access, Time start) {
  if (config_.writable || !access.write) access.copy(&bytes_[access.offset]);
  const std::uint32_t first = access.offset / config_.width;
  const std::uint32_t last = (access.offset + access.size - 1) / config_.width;
  if (config_.traits.is_steady()) return start + clock_.edge(config_.cycle * (last - first + 1));
  using Cycle = RamTiming::Cycle;
  Clocks now = clock_.next_edge(start);
  if (timing_.bursts() && !access.write && access.size == 16 && access.offset % 16 == 0)
    return clock_.edge(timing_.end_of(now, access.offset, Cycle::burst));
  for (std::uint32_t word = first; word <= last; ++word)
    now = timing_.end_of(now, word * config_.width, access.write ? Cycle::write : Cycle::read);
  return clock_.edge(now);
}

bool Memory::inspect(const Access& access) {
  access.copy(&bytes_[access.offset]);
  return true;
}

bool Memory::grant(std::uint32_t /*offset*/, tlm::tlm_dmi& dmi, DmiTiming* timing) {
  if (!config_.traits.is_steady()) {
    if (timing == nullptr) return false;
    timing->ram = &timing_;
  }
  const sc_core::sc_time per_byte = to_kernel(clock_.edge(config_.cycle) / config_.width);
  dmi.set_dmi_ptr(&bytes_[0]);
  dmi.set_granted_access(config_.writable ? tlm::tlm_dmi::DMI_ACCESS_READ_WRITE
                                          : tlm::tlm_dmi::DMI_ACCESS_READ);
  dmi.set_read_latency(per_byte);
  dmi.set_write_latency(per_byte);
  return true;
}

}  // namespace macirq::hw
