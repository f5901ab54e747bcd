#pragma once

#include "hw/nubus/lines.h"
#include "models/core/clock.h"
#include "models/core/events.h"

namespace macirq::hw::nubus {

/// Edges count two to a clock, and the even ones rise. `quarters` is a clock of four times the
/// rate.
inline Time time_of_edge(const Clock& quarters, std::int64_t edge) {
  return quarters.edge(Clocks{2 * edge + (edge & 1)});
}

inline std::int64_t first_edge_from(const Clock& quarters, Time time) {
  const std::int64_t quarter = raw(quarters.next_edge(time));
  return quarter / 4 * 2 + (quarter % 4 != 0 ? 1 : 0);
}

/// Whatever drives the lines: a card at its pins, a DMA engine, or one side of the bridge. /CLK is
/// high for three quarters of a clock. The lines change as it rises, and are sampled as it falls.
///
/// The backplane may be ahead of the kernel. So an agent touches nothing outside the bus but in
/// `tell`, which comes at the kernel's time for the edge after which it `has_news`.
class Agent {
 public:
  Agent(const Agent&) = delete;
  Agent& operator=(const Agent&) = delete;

  /// Before power-on, and so in no time.
  virtual void reset() {}
  /// For one in C++ it may come again at the same instant, when it has been given work.
  virtual void rise(const State& bus, Time at) = 0;
  /// Its logic that has no clock. It comes again until the lines have settled.
  virtual void see(const Levels& /*lines*/, Time /*at*/) {}
  virtual void fall(const State& bus, Time at) = 0;
  /// Of clocks of its own, when it is `next_own_edge`.
  virtual void make_own_edge(Time /*at*/) {}
  /// Whether further clocks on an idle bus would change nothing.
  virtual bool is_at_rest() const = 0;
  /// It alone is at work, on an idle bus. It may make the edges from `first` up to `end` by itself,
  /// for as long as they change nothing outside it. Returns the one that comes next.
  virtual std::int64_t coast(const Clock& /*quarters*/, std::int64_t first, std::int64_t /*end*/) {
    return first;
  }
  virtual void tell() {}
  /// The run has ended, and the bus is to go on for a look at memory.
  virtual void outlast_run() {}

  Levels asserted;
  bool has_news = false;
  Time next_own_edge = Time::max();
  /// What the processor's time goes on while this card is the master.
  std::optional<Name> cause;

 protected:
  Agent() = default;
  ~Agent() = default;
};

}  // namespace macirq::hw::nubus
