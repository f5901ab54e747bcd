#pragma once

#include "models/cpu/ipl_sampler.h"

namespace macirq {

class Processor;

/// Instruction boundaries, and the interrupts that are taken at them. Those at which nothing can
/// happen are skipped.
class Boundaries {
 public:
  /// While one exists there is no boundary.
  class Indivisible {
   public:
    explicit Indivisible(Boundaries& boundaries) : count_(++boundaries.indivisible_) {}
    Indivisible(const Indivisible&) = delete;
    Indivisible& operator=(const Indivisible&) = delete;
    ~Indivisible() { --count_; }

   private:
    unsigned& count_;
  };

  /// No boundary before this clock can take an interrupt.
  Clocks first_to_matter() const { return indivisible_ == 0 ? attention_ : never; }
  bool is_quiet_for(Clocks span, Clocks now) const { return span < attention_ - now; }
  bool matters(Clocks now) const { return now >= attention_ && indivisible_ == 0; }

  /// The pins show `level` from the edge that begins `clock`. Returns when that will be seen.
  Clocks change_ipl(Clocks clock, Level level);
  void note_lower_mask(Clocks now) { attention_ = own_clock(now); }

  /// The processor's time is that of its bus. After a posted write, 68k code is still at `own` when
  /// that is at `now`, and it is there that it looks at /IPL.
  void note_lag(Clocks own, Clocks now) { lag_ = {own, now}; }
  Clocks own_clock(Clocks now) const { return now == lag_.until ? lag_.own : now; }
  void note_posted_write(Clocks end) { posted_until_ = end; }

  void take_interrupts(Processor& cpu);
  /// Does `work`, or as much of it as comes before the first boundary at or after `end`.
  void run_stretch(Processor& cpu, Clocks work, Clocks end, bool until_interrupted = false);

  unsigned interrupts_taken() const { return interrupts_taken_; }

 private:
  struct {
    Clocks own{};
    Clocks until{};
  } lag_;
  Clocks posted_until_ = 0_clk - IplSampler::delay;
  Clocks attention_{};
  unsigned indivisible_ = 0;
  unsigned interrupts_taken_ = 0;
  IplSampler ipl_;
};

}  // namespace macirq
