// The equation of response-time analysis. A window begins when nothing of some priority waits, and
// lasts until the processor has done some work of that priority and all that came before it.
#pragma once

#include <optional>
#include <string>

#include "tb/bound/arrivals.h"

namespace macirq::tb {

/// Work of a higher tier interrupts that of a lower one. Within a tier, work runs to its end. The
/// highest is a card that has the processor's bus.
enum class Tier : std::uint8_t { foreground, deferred, system_vbl, via1, via2, scc, bus };

/// A kind of work that takes the processor again and again.
struct Demand {
  std::string name;
  Tier tier{};
  Arrivals arrivals{};
  Nanoseconds release{};  ///< a request may take this long to be seen
  std::int64_t room = 1;  ///< how many requests can wait
  Nanoseconds cost{};     ///< of one, at most
  /// If it asks again only once it has been served: no sooner than this after the last time.
  std::optional<Nanoseconds> pace{};
  bool asks_during_start_up = false;
};

/// Lower code that the window begins with, and that holds up `tier` and all below it.
struct Blocker {
  Tier tier{};
  Nanoseconds length{};
  Nanoseconds age{};  ///< how long it had been doing so already
  bool is_start_up = false;

  /// The part of its age that counts in a wait, as those begin at time zero.
  Nanoseconds waited() const { return is_start_up ? 0ns : age; }
  /// How long a demand may have been held up when the window begins.
  Nanoseconds age_for(const Demand& demand) const {
    return demand.tier <= tier && (demand.asks_during_start_up || !is_start_up) ? age : 0ns;
  }
};

/// A demand as it bears on one window.
struct Term {
  const Demand* demand;
  Nanoseconds cost = demand->cost;
  std::int64_t most = countless;
  Nanoseconds backlog{};    ///< requests from this long before the window may still be waiting
  bool was_let_in = false;  ///< since the blocker ended, so that its age does not count
  Nanoseconds saving{};     ///< on each but the first
  std::int64_t count = 0;
};

/// The share of the processor that the terms can take in the long run.
double load_of(const std::vector<Term>& terms);

/// The least window that holds the blocker, `work`, and the terms' requests that fall in it; or
/// `unbounded`. It leaves each term's `count`.
Nanoseconds busy_window(const Blocker& blocker, Nanoseconds work, std::vector<Term>& terms);

}  // namespace macirq::tb
