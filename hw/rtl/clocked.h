#pragma once

#include "hw/kernel/timing.h"
#include "hw/rtl/further_clocks.h"
#include "hw/rtl/sleep_watch.h"
#include "models/core/clock.h"

namespace macirq::hw {

/// Clocks an RTL block for the module that holds it, with no sc_clock.
///
/// The block sleeps when a SleepWatch allows. One with hidden state or further clocks never does.
/// While awake, it makes at one go all the edges that come before the kernel's next event. That is
/// never past the processor, whose waking is such an event. An edge sees the inputs as they were
/// just before it.
class ClockedRtl {
 protected:
  enum class Edge : bool { leading, trailing };

  struct Shape {
    Hertz rate;
    int trailing_quarter;  ///< how far into a cycle its trailing edge comes
  };

  ClockedRtl(const char* name, const RtlDesign& design, EventStream& events, const Shape& shape,
             bool may_sleep);
  virtual ~ClockedRtl() = default;

  /// Sets the clock port and evaluates.
  virtual void make_edge(Edge edge, Clocks cycle, Time at) = 0;
  /// Evaluates after an edge of further clocks alone.
  virtual void settle(Time at) { block.eval(at); }
  virtual void set_reset(bool active) = 0;
  /// Copies the module's inputs to the block's. Returns whether any changed.
  virtual bool take_inputs() = 0;
  /// Whether the block's outputs differ from the module's, which drive_outputs() puts right.
  virtual bool outputs_differ() const = 0;
  virtual void drive_outputs(Time at) = 0;
  /// Whether inputs are going to change with the clock alone.
  virtual bool must_stay_awake() const { return false; }

  /// The module's process: sensitive to its inputs and to `due`, and run once at the start.
  void update();
  /// For inputs that come by a Net. Its caller goes on afterwards, so this makes no edge after
  /// `at`.
  void take_change(Time at, const RtlBlock::Port& clock);

  RtlBlock block;
  Alarm due{"rtl_due"};

 private:
  Time time_of(std::int64_t edge) const;
  void reset();
  bool bring_to(Time time);
  void run_to(Time time);
  void step(Time shown_at);
  void make_own_edge(Time shown_at);
  void stay_awake();

  Clock quarters_;
  FurtherClocks further_;
  int trailing_quarter_;
  SleepWatch watch_;
  bool was_reset_ = false;
  bool asleep_ = false;
  std::int64_t next_edge_ = 1;  // even ones lead
  Time next_own_time_;
  Time next_time_;  // of any clock's edge
};

}  // namespace macirq::hw
