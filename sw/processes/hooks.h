// Every way by which the OS will come to call a program's code. All of it is by debug access.
#pragma once

#include "sw/kernel/rules.h"

namespace macirq::sw {

struct Hook {
  enum class Kind : std::uint8_t {
    patch,
    vector,
    filter,
    vbl_task,
    timer_task,
    deferred_task,
    slot_handler,
    driver_request,
    driver,
    notification,
    shutdown_procedure,
    gestalt_function,
  };
  Kind kind;
  std::string where;  ///< the trap, vector, slot, driver or selector, if the kind has several
  Address record;     ///< the queue element, or the vector itself
  Address routine;    ///< nil if it has none
  bool is_armed;      ///< whether an interrupt is going to call it

  bool operator==(const Hook& other) const {
    return kind == other.kind && record == other.record && routine == other.routine;
  }
};

std::string name_of(Hook::Kind kind);
/// "a patch (GetNextEvent)"
std::string describe(const Hook& hook);

/// What is in each of the OS's queues and tables, in their order.
std::vector<Hook> queued_hooks(const Os& os);

/// Those, and the traps and vectors that lead out of the ROM.
std::vector<Hook> all_hooks(const Os& os);

}  // namespace macirq::sw
