#pragma once

#include <functional>

#include "hw/kernel/target.h"

namespace macirq::hw {

/// Answers every acknowledge cycle with /AVEC or /VPA. It clears no request.
class Autovector : public Target {
 public:
  /// `end_of` gives the end of a cycle from its start.
  Autovector(const sc_core::sc_module_name& name, std::function<Time(Time)> end_of)
      : Target(name, std::uint64_t{1} << 32), end_of_(std::move(end_of)) {
    take_quantum_hint();
  }

 private:
  Time access(const Access& /*access*/, Time start) override { return end_of_(start); }
  bool inspect(const Access& /*access*/) override { return false; }

  std::function<Time(Time)> end_of_;
};

}  // namespace macirq::hw
