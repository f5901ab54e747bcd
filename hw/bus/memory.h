#pragma once

#include <cstdlib>
#include <memory>

#include "hw/kernel/target.h"
#include "models/chips/ram_timing.h"

namespace macirq::hw {

struct MemoryConfig {
  Bytes size;
  bool writable;
  Hertz clock;
  Clocks cycle;    ///< for each bus word
  unsigned width;  ///< bytes in a bus word
  RamTraits traits{};
};

/// RAM or ROM, at first all zero. A ROM ignores writes, but takes debug writes from a loader.
/// Memory whose cycles differ grants direct access only with DmiTiming. If it can burst, a read of
/// an aligned line of 16 bytes is a burst.
class Memory : public Target {
 public:
  Memory(const sc_core::sc_module_name& name, const MemoryConfig& config);

 private:
  Time access(const Access& access, Time start) override;
  bool inspect(const Access& access) override;
  bool grant(std::uint32_t offset, tlm::tlm_dmi& dmi, DmiTiming* timing) override;

  MemoryConfig config_;
  Clock clock_;
  RamTiming timing_;
  Storage bytes_;
};

}  // namespace macirq::hw
