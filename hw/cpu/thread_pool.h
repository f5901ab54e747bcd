#pragma once

#include <deque>
#include <functional>

#include <systemc>

#include "models/cpu/processor.h"

namespace macirq::hw {

/// The host threads behind the processor's contexts. One runs at a time, handing over takes no
/// delta, and a thread whose job has ended is used again.
class ThreadPool {
 public:
  using Job = std::function<void()>;

  /// The first job starts with the simulation, and a later one when it is switched to. The
  /// first must never end. When another does, its nearest creator that has not ended goes on.
  Context add(Job job);
  /// Throws GuestCrash if that context has ended.
  void require(Context context) const;
  void switch_to(Context context);
  Context running() const { return running_; }

 private:
  struct Thread {
    sc_core::sc_event turn{sc_core::sc_gen_unique_name("turn")};
    Job job;
    Context creator = Context::first;
  };

  void serve(Context self);
  void wait_for_turn(Context self);

  std::deque<Thread> threads_;
  Context running_ = Context::first;
};

}  // namespace macirq::hw
