// What the OS's pieces cost on one machine, as measured there. None includes the work that a
// scenario gives a handler or task, nor the interrupts that the piece lets in.
#pragma once

#include "tb/results/fields.h"

namespace macirq::tb {

/// The Time Manager's alarm when no task is due, which keeps its clock going. It is no source, but
/// it takes time.
constexpr const char* timer_clock_name = "timer clock";
constexpr const char* alarm_handler_name = "Time Manager";

/// The longest that was seen of each part of one handler or task.
struct CodeCosts {
  Nanoseconds release{};  ///< from a request until the processor can see it
  /// Until its first instruction: from the dispatcher's poll, or for a task in a queue from the
  /// start of the handler that runs the queue, or from the end of the handler that deferred it.
  Nanoseconds lead{};
  Nanoseconds
      step{};  ///< the same from the end of another slot's handler in one scan, if that was seen
  Nanoseconds hold{};     ///< from there until it clears the request
  Nanoseconds masked{};   ///< or until it lowers the mask to 0
  Nanoseconds body{};     ///< or until its end, without the tasks that it runs
  Nanoseconds refused{};  ///< the same when its deferred task was still queued, if that was seen
  Nanoseconds least_body = Nanoseconds::max();
  Nanoseconds least_latency = Nanoseconds::max();

  template <class Archive, class Self>
  static void fields(Archive& archive, Self& self) {
    archive("release", self.release);
    archive("lead", self.lead);
    archive("step", self.step);
    archive("hold", self.hold);
    archive("masked", self.masked);
    archive("body", self.body);
    archive("refused", self.refused);
    archive("least_body", self.least_body);
    archive("least_latency", self.least_latency);
  }
};

/// The same of one interrupt level.
struct LevelCosts {
  Nanoseconds entry{};      ///< from taking the interrupt to the first poll
  Nanoseconds exit{};       ///< from the end of the handler, or the last poll, to the end of RTE
  Nanoseconds busy_exit{};  ///< the same, if deferred tasks wait and may not run yet
  Nanoseconds closed{};     ///< for which lower code takes no such interrupt

  template <class Archive, class Self>
  static void fields(Archive& archive, Self& self) {
    archive("entry", self.entry);
    archive("exit", self.exit);
    archive("busy_exit", self.busy_exit);
    archive("closed", self.closed);
  }
};

struct OsCosts {
  Named<CodeCosts> code;
  std::vector<LevelCosts> levels;  ///< by Level
  Nanoseconds slot_entry{};        ///< from VIA2's poll to that of the slots
  Nanoseconds rescan{};            ///< from the end of a slot's handler to the next poll
  Nanoseconds deferred_exit{};     ///< from the end of the last deferred task to the end of RTE
  Nanoseconds turn{};              ///< from one application's turn to the next one's
  Nanoseconds start_up{};
  std::vector<Nanoseconds> ram_work;  ///< 1, 2, 4... steps of work that is given in clocks
  Nanoseconds cursor{};               ///< the slowest update
  int cursor_offset = 0;              ///< where that was, in pixels right of the screen's middle
  std::string trouble;                ///< why these cannot be relied on, if they cannot

  template <class Archive, class Self>
  static void fields(Archive& archive, Self& self) {
    archive("code", self.code);
    archive("levels", self.levels);
    archive("slot_entry", self.slot_entry);
    archive("rescan", self.rescan);
    archive("deferred_exit", self.deferred_exit);
    archive("turn", self.turn);
    archive("start_up", self.start_up);
    archive("ram_work", self.ram_work);
    archive("cursor", self.cursor);
    archive("cursor_offset", self.cursor_offset);
    archive("trouble", self.trouble);
  }
};

}  // namespace macirq::tb
