#pragma once

#include "tb/bound/workload.h"

namespace macirq::tb {

/// What is known so far of the whole machine. Each figure is a true bound, however loose, so the
/// analysis can begin with none and narrow them down.
struct Known {
  std::map<const Activation*, Nanoseconds> latency{};  ///< of the slots
  bool ticks_nest = true;            ///< whether a tick can come during the last one's tasks
  Nanoseconds busy_for = unbounded;  ///< the longest that the foreground does not run freely
  std::optional<Arrivals> mouse{};   ///< of ADB's bytes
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

  /// The same for a deferred task, from DTInstall.
  Nanoseconds since_install(const Activation& task, Nanoseconds progress) const;

  /// The same for the tick, past where it lowers the mask.
  Nanoseconds until_in_tick(Nanoseconds progress) const;

  /// How long the foreground takes over some work, if each section comes in between so often.
  Nanoseconds in_foreground(Nanoseconds work, std::int64_t sections_each = 0) const;

  /// A section's length with the interrupts that it lets in.
  Nanoseconds stretched(const Blocker& section) const;

 private:
  /// What runs at mask 0 when a window begins. It decides how interrupts end: one that finds
  /// deferred tasks waiting either goes on to them, or takes time to see that it may not.
  enum class Beneath : std::uint8_t { foreground, deferred_task, system_vbl, anything };

  /// One way for a window to begin.
  struct Opening {
    Blocker blocker;
    Beneath beneath = Beneath::foreground;
    bool is_section = false;
    bool in_scan = false;       // the slots were just polled, without the target
    bool from_install = false;  // a wait counts from the window's beginning at the earliest
  };

  std::vector<Opening> openings(const Activation& target) const;
  Nanoseconds exit_of(Tier tier, Beneath beneath) const;
  Nanoseconds cost_of(const Activation& one, Beneath beneath) const;
  Term term_for(const Activation& other, Tier tier, Beneath beneath) const;
  std::vector<Term> above(Tier tier, Beneath beneath) const;
  std::vector<Term> terms_for(const Activation& target, const Opening& opening,
                              std::int64_t turn) const;
  Nanoseconds serve(const Activation& target, const Opening& opening, Nanoseconds before,
                    std::vector<Term> terms, Nanoseconds progress) const;
  Nanoseconds by_room(const Activation& target, const Opening& opening, Nanoseconds progress) const;
  Nanoseconds by_line(const Activation& target, const Opening& opening, Nanoseconds progress) const;
  Nanoseconds scan_to(const Activation& slot) const;
  Opening after(Opening section) const;
  template <class Wait>
  Nanoseconds longest(const Activation& target, const Wait& wait_in) const;

  const Workload& workload_;
  const Known& known_;
  const std::vector<Section>& sections_;
  const Activation& tick_;
  const Activation* mouse_;
  Demand narrowed_mouse_;
};

}  // namespace macirq::tb
