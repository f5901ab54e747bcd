#pragma once

#include "models/cpu/processor.h"

namespace macirq {

/// Tells listeners that the code from here to the end of the scope has this name.
class Activity {
 public:
  Activity(const Processor& cpu, Name its_name, Role its_role,
           const Symbols::Program* its_owner = nullptr)
      : name(its_name), role(its_role), owner(its_owner), caller(cpu.calls_.activity), cpu_(cpu) {
    cpu.calls_.activity = this;
    if (cpu.events().wanted<Enter>()) cpu.events().emit(Enter{cpu.time(), name, role});
  }
  Activity(const Activity&) = delete;
  Activity& operator=(const Activity&) = delete;
  ~Activity() {
    cpu_.calls_.activity = caller;
    if (cpu_.events().wanted<Leave>()) cpu_.events().emit(Leave{cpu_.time(), name, role});
  }

  const Name name;
  const Role role;
  const Symbols::Program* const owner;  ///< of 68k code
  const Activity* const caller;

 private:
  const Processor& cpu_;
};

}  // namespace macirq
