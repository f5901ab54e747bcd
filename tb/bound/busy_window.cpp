#include "tb/bound/busy_window.h"

#include <algorithm>

namespace macirq::tb {
namespace {

// While other work keeps a paced demand waiting, it gets at most one pace further.
Nanoseconds time_to_ask(const Demand& demand, const Blocker& blocker, Nanoseconds window,
                        const std::vector<Term>& terms) {
  const auto beyond_pace = [&demand](Nanoseconds span) {
    return std::max(span - *demand.pace, 0ns);
  };
  if (demand.tier <= blocker.tier) window -= beyond_pace(blocker.length);
  for (const Term& term : terms) {
    if (term.demand != &demand && term.demand->tier >= demand.tier)
      window -= beyond_pace(term.cost - term.saving) * term.count;
  }
  return window;
}

std::int64_t count_in(const Term& term, const Blocker& blocker, Nanoseconds window,
                      const std::vector<Term>& terms) {
  const Demand& demand = *term.demand;
  const bool is_held = demand.tier <= blocker.tier;
  const Nanoseconds before =
      demand.release + std::max(term.backlog, term.was_let_in ? 0ns : blocker.age_for(demand));
  std::int64_t count = std::min(term.most, demand.arrivals.within(before + window));
  // What cannot wait while the blocker runs is lost, and costs nothing.
  if (is_held && demand.room < count)
    count = std::min(
        count, demand.room + demand.arrivals.within(demand.release + window - blocker.length));
  if (demand.pace && count > 1) {
    const Nanoseconds span = time_to_ask(demand, blocker, window, terms) + demand.release;
    count = std::min(count, span / *demand.pace + (blocker.age_for(demand) > 0ns ? 2 : 1));
  }
  return count;
}

}  // namespace

double load_of(const std::vector<Term>& terms) {
  double load = 0;
  for (const Term& term : terms) {
    if (term.most < countless) continue;
    double rate = term.demand->arrivals.rate();
    if (term.demand->pace)
      rate = std::min(rate, 1 / static_cast<double>(term.demand->pace->count()));
    load += rate * static_cast<double>(term.cost.count());
  }
  return load;
}

Nanoseconds busy_window(const Blocker& blocker, Nanoseconds work, std::vector<Term>& terms) {
  constexpr int most_rounds = 20'000;
  if (work >= unbounded || blocker.age >= unbounded || load_of(terms) >= 1) return unbounded;
  for (Term& term : terms) term.count = 0;
  Nanoseconds window = blocker.length + work;
  for (int round = 0; round < most_rounds; ++round) {
    const Nanoseconds last = window;
    for (Term& term : terms) {
      const std::int64_t more = count_in(term, blocker, window, terms) - term.count;
      if (more <= 0) continue;
      if (term.cost > (unbounded - window) / more) return unbounded;
      window += (term.cost - term.saving) * more + (term.count == 0 ? term.saving : 0ns);
      term.count += more;
    }
    if (window == last) return window;
  }
  return unbounded;
}

}  // namespace macirq::tb
