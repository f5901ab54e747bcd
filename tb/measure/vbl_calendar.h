#pragma once

#include <functional>
#include <map>

#include "models/core/event_stream.h"
#include "models/machine/machine.h"

namespace macirq::tb {

/// Knows when VBL tasks are due, by the retraces that really come. The OS counts only those that it
/// serves, so on a busy machine its counts fall behind, and may never run out.
class VblCalendar {
 public:
  struct Task {
    Name source;
    Address record;
    int every;   ///< retraces from one run to the next
    int count;   ///< as the OS has it
    int due_in;  ///< retraces
    bool is_due = false;
    bool was_seen = true;
  };
  using Listener = std::function<void(Time at, const Task&)>;

  /// `called_off` is told of a task that its owner has stopped, or has given a new count.
  VblCalendar(EventStream& events, const Machine& machine, Listener called_off);

  /// Counts a request of `source`, if that is a retrace, and calls `due` for each task that is.
  template <class Due>
  void count(Name source, const Due& due) {
    for (Queue& queue : queues_) {
      if (queue.retrace != source) continue;
      for (auto& [record, task] : queue.tasks) {
        if (--task.due_in > 0) continue;
        task.due_in = task.every;
        task.is_due = true;
        due(task, queue.slot.has_value());
      }
    }
  }

  /// A task's first count may be less than the one that it then sets each time.
  void expect(Name source, int every) { everies_[source] = every; }

  /// The OS is about to run a task, whose next run counts from now.
  void restart(Address record);

 private:
  struct Queue {
    std::optional<Slot> slot;
    Name retrace;
    std::map<Address, Task> tasks{};
  };

  Queue* queue_in(std::optional<Slot> slot);
  void follow(const Countdown& countdown);
  void drop_unseen(const QueuePass& pass);

  std::vector<Queue> queues_;
  std::map<Name, int> everies_;
  Listener called_off_;
};

}  // namespace macirq::tb
