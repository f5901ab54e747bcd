#pragma once

#include "tb/bound/workload.h"

namespace macirq::tb {

/// What is known so far of the whole machine. Each figure is a true bound, however loose, so the
/// analysis can begin with none and narrow them down.
struct Known {
  std::map<const Activation*, Nanoseconds> latency{};  ///< of the slots
  bool ticks_nest = true;         ///< whether a tick can come during the last one's tasks
  bool strands_deferred = false;  ///< whether a deferred task can be left waiting at mask 0
  Arrivals mouse{};               ///< of ADB's bytes
};

/// How long the requests of one handler or task can take, from the busy windows of its tier.
class Waits {
 public:
  /// `sections` are the masks to reckon with.
  Waits(const Workload& workload, const Known& known, const std::vector<Section>& sections);
  Waits(const Waits&) = delete;

  /// From a request until its handler, timer or deferred task is `progress` past its first
  /// instruction. For a deferred task the request is its card's.
  Nanoseconds until(const Activation& target, Nanoseconds progress) const;

  /// The same for the tick, past where it lowers the mask.
  Nanoseconds until_in_tick(Nanoseconds progress) const;

  /// The same for a deferred task, from DTInstall.
  Nanoseconds since_install(const Activation& task, Nanoseconds progress) const;

  /// How long the foreground takes over some work, and each of the sections that come in between.
  Nanoseconds in_foreground(Nanoseconds work, std::int64_t sections_each = 0) const;

  /// A section's length with the interrupts that it lets in.
  Nanoseconds stretched(const Section& section) const;

 private:
  /// One way for a window to begin.
  struct Opening {
    Blocker blocker;
    bool in_scan = false;   // the slots were just polled, without the target
    bool may_defer = true;  // an interrupt may end in it, and go on to the deferred tasks
  };

  std::vector<Opening> openings(const Activation& target) const;
  std::vector<Term> above(Tier tier) const;
  std::vector<Term> terms_for(const Activation& target, const Opening& opening,
                              std::int64_t turn) const;
  Nanoseconds own_cost(const Activation& target) const;
  Nanoseconds serve(const Activation& target, const Opening& opening, Nanoseconds before,
                    std::vector<Term> terms, Nanoseconds progress) const;
  Nanoseconds by_room(const Activation& target, const Opening& opening, Nanoseconds progress) const;
  Nanoseconds longest(const Activation& target, const Opening& opening, Nanoseconds progress) const;

  const Workload& workload_;
  const Known& known_;
  const std::vector<Section>& sections_;
  const Activation& tick_;
  const Activation* mouse_;
  Demand paced_mouse_;
};

}  // namespace macirq::tb
