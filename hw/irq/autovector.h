#pragma once

#include "hw/kernel/target.h"

namespace macirq::hw {

/// Answers every acknowledge cycle with /AVEC after a fixed time. It clears no request.
class Autovector : public Target {
 public:
  Autovector(const sc_core::sc_module_name& name, Time cycle)
      : Target(name, std::uint64_t{1} << 32), cycle_(cycle) {}

 private:
  Time access(const Access& /*access*/, Time start) override { return start + cycle_; }
  bool inspect(const Access& /*access*/) override { return false; }

  Time cycle_;
};

}  // namespace macirq::hw
