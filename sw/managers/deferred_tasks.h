// The Deferred Task Manager.
#pragma once

#include "sw/kernel/deferred_queue.h"

namespace macirq::sw {

/// DTInstall, as a trap and behind jDTInstall, as far as the machine and the System have them.
void install_deferred_tasks(const Os& os);

/// A driver's deferred task, which is never in the queue twice: asking again before it has begun
/// is a lost request.
class SingleDeferredTask {
 public:
  /// `body` ends as the task is to end, usually in Exit::rts.
  SingleDeferredTask(const Os& os, std::string_view name, std::function<Exit()> body);

  /// Keeps all registers but D0.
  void request() const;

 private:
  Processor& cpu_;
  bool by_trap_;
  Name name_;
  Address record_;
  Cell<std::uint8_t> queued_;
};

}  // namespace macirq::sw
