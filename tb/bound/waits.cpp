#include "tb/bound/waits.h"

#include <queue>

namespace macirq::tb {
namespace {

bool is_slot(const Activation& one) {
  return one.kind == Activation::Kind::slot ||
         (one.kind == Activation::Kind::vbl && one.tier == Tier::via2);
}

// Those that are served in the order of their requests: all timers, or else the source alone.
bool are_in_line(const Activation& a, const Activation& b) {
  return &a == &b || (a.kind == Activation::Kind::timer && b.kind == a.kind);
}

}  // namespace

Waits::Waits(const Workload& workload, const Known& known, const std::vector<Section>& sections)
    : workload_(workload),
      known_(known),
      sections_(sections),
      tick_(*workload.find("tick")),
      mouse_(workload.find("mouse")) {
  if (mouse_ == nullptr) return;
  paced_mouse_ = *mouse_;
  if (mouse_->pace) paced_mouse_.arrivals = known.mouse;
}

std::vector<Term> Waits::above(Tier tier) const {
  std::vector<Term> terms;
  for (const Activation& other : workload_.activations) {
    if (other.tier > tier)
      terms.push_back({&other == mouse_ ? &paced_mouse_ : &other,
                       own_cost(other) - other.tasks * is_slot(other)});
  }
  return terms;
}

// With its tasks if it is a screen's, and with its exit if it is a tick that finds the queue busy.
Nanoseconds Waits::own_cost(const Activation& target) const {
  if (&target == &tick_)
    return target.cost + (known_.ticks_nest ? workload_.level_of(Tier::via1).exit : 0ns);
  return target.cost + (is_slot(target) ? target.tasks : 0ns);
}

std::vector<Waits::Opening> Waits::openings(const Activation& target) const {
  const Tier tier = std::max(target.tier, Tier::via1);
  const bool has_company = target.tier <= Tier::via1 || known_.strands_deferred ||
                           (tier == Tier::via2 && !is_slot(target));
  std::vector<Opening> all = {{{tier, workload_.level_of(tier).closed}, false, has_company},
                              {{Tier::scc, 0ns, workload_.costs.start_up}, false, has_company}};
  for (const Section& section : sections_) {
    if (section.blocker.tier >= tier) all.push_back({section.blocker, false, has_company});
  }
  // Of its own tier: what the dispatcher has just chosen, or the end of its own last interrupt.
  Nanoseconds chosen = target.tier == tier ? workload_.level_of(tier).exit : 0ns;
  for (const Activation& other : workload_.activations) {
    if (other.tier == target.tier && other.tier == tier && other.rank > target.rank &&
        !is_slot(other))
      chosen = std::max(chosen, own_cost(other) - other.entry);
  }
  all.push_back({{tier, chosen}});
  if (is_slot(target)) all.push_back({{tier, 0ns}, true, false});
  return all;
}

// `turn` counts the target's requests in the window. A scan serves each slot at most once.
std::vector<Term> Waits::terms_for(const Activation& target, const Opening& opening,
                                   std::int64_t turn) const {
  std::vector<Term> terms = above(target.tier);
  for (const Activation& other : workload_.activations) {
    if (other.tier != target.tier || are_in_line(other, target) || other.parent == &target)
      continue;
    if (is_slot(target) && is_slot(other)) {
      const std::int64_t scans =
          turn - 1 + (opening.in_scan ? 1 : 0) + (other.rank < target.rank ? 1 : 0);
      const auto latency = known_.latency.find(other.parent != nullptr ? other.parent : &other);
      terms.push_back({&other, other.body + (other.parent != nullptr ? 0ns : other.lead), scans,
                       latency != known_.latency.end() ? latency->second : unbounded});
    } else if (other.rank < target.rank || target.tier == Tier::deferred) {
      terms.push_back({&other == mouse_ ? &paced_mouse_ : &other,
                       own_cost(other) - other.tasks * is_slot(other)});
    }
  }
  return terms;
}

// Once its code has begun, only higher tiers get in.
Nanoseconds Waits::serve(const Activation& target, const Opening& opening, Nanoseconds before,
                         std::vector<Term> terms, Nanoseconds progress) const {
  const bool may_defer = target.tier != Tier::deferred && (opening.may_defer || before > 0ns);
  const Nanoseconds work = before + (opening.in_scan ? workload_.costs.rescan : target.entry) +
                           target.lead + (may_defer ? workload_.opening : 0ns);
  const Nanoseconds begun = busy_window(opening.blocker, work, terms);
  if (progress == 0ns || begun == unbounded) return begun;
  for (Term& term : terms) {
    if (term.demand->tier == target.tier) term.most = term.count;
  }
  return busy_window(opening.blocker, work + progress, terms);
}

// However fast a source asks, no more of its requests are ahead of one than it has room for.
Nanoseconds Waits::by_room(const Activation& target, const Opening& opening,
                           Nanoseconds progress) const {
  const std::int64_t room = target.tier == Tier::deferred ? 1 : target.room;
  Nanoseconds before{};
  Nanoseconds running{};
  for (const Activation& other : workload_.activations) {
    if (!are_in_line(other, target)) continue;
    if (other.room == countless || own_cost(other) > unbounded / room) return unbounded;
    before += own_cost(other) * room;
    if (&other != &target) running = std::max(running, other.cost);
  }
  std::vector<Term> terms = terms_for(target, opening, room + 1);
  for (Term& term : terms) {
    if (term.demand->tier != Tier::deferred) continue;
    term.most = 2;  // the one that runs, and the one in the queue
    term.backlog = unbounded;
  }
  return serve(target, opening, before + running, std::move(terms), progress);
}

// Tries each request in the line, until the processor has caught up with it. The first is not
// always the one that waits longest.
Nanoseconds Waits::longest(const Activation& target, const Opening& opening,
                           Nanoseconds progress) const {
  constexpr std::int64_t most_turns = 20'000;
  struct Coming {
    Nanoseconds at;
    std::int64_t number;
    const Activation* source;
    bool operator<(const Coming& other) const { return at > other.at; }
  };
  const Nanoseconds limit = by_room(target, opening, progress);
  std::priority_queue<Coming> line;
  std::vector<Term> all = terms_for(target, opening, 1);
  for (const Activation& other : workload_.activations) {
    if (!are_in_line(other, target)) continue;
    line.push({0ns, 1, &other});
    all.push_back({&other, own_cost(other)});
  }
  if (load_of(all) >= 1) return limit;

  // Slots that follow each other share an interrupt.
  const Nanoseconds shared =
      is_slot(target) ? target.entry + workload_.level_of(Tier::via2).exit : 0ns;
  Nanoseconds worst{};
  Nanoseconds work{};
  for (std::int64_t turn = 1; turn <= most_turns && worst < limit; ++turn) {
    const auto [at, number, source] = line.top();
    line.pop();
    line.push({std::max(source->arrivals.span_of(number + 1) - opening.blocker.age, 0ns),
               number + 1, source});
    work += own_cost(*source) - shared;
    if (line.top().at == at) continue;
    const Nanoseconds before = work - (own_cost(target) - shared);
    const Nanoseconds served =
        serve(target, opening, before, terms_for(target, opening, turn), progress);
    if (served == unbounded) break;
    worst = std::max(worst, served - at);
    const Nanoseconds caught_up =
        serve(target, opening, work, terms_for(target, opening, turn + 1), 0ns);
    if (line.top().at > caught_up + target.release) return std::min(worst, limit);
  }
  return limit;
}

Nanoseconds Waits::until(const Activation& target, Nanoseconds progress) const {
  Nanoseconds worst{};
  for (const Opening& opening : openings(target))
    worst = std::max(worst, longest(target, opening, progress));
  return std::min(worst + target.release, unbounded);
}

Nanoseconds Waits::until_in_tick(Nanoseconds progress) const {
  Activation rest;
  rest.tier = Tier::system_vbl;
  const Nanoseconds masked = tick_.cost - tick_.entry - tick_.lead;
  Nanoseconds worst{};
  for (const Opening& opening : openings(rest)) {
    std::vector<Term> terms = above(rest.tier);  // the tick's own beginning among them
    worst = std::max(
        worst,
        busy_window(opening.blocker, workload_.opening + std::max(progress - masked, 0ns), terms));
  }
  return std::min(worst + tick_.release, unbounded);
}

// A section that holds up the handler is over before the task is installed.
Nanoseconds Waits::since_install(const Activation& task, Nanoseconds progress) const {
  Nanoseconds worst{};
  for (Opening opening : openings(task)) {
    Blocker& blocker = opening.blocker;
    if (blocker.tier >= task.parent->tier &&
        blocker.length > workload_.level_of(blocker.tier).closed)
      blocker = {blocker.tier, 0ns, stretched({blocker, {}, {}})};
    worst = std::max(worst, longest(task, opening, progress));
  }
  return worst == unbounded ? worst : worst + task.release - task.parent->least_response;
}

Nanoseconds Waits::in_foreground(Nanoseconds work, std::int64_t sections_each) const {
  std::vector<Term> terms = above(Tier::foreground);
  std::deque<Demand> masks;
  for (const Section& section : sections_) {
    // One that is late still runs, so the next may follow at once.
    const Arrivals arrivals =
        section.period ? Arrivals(*section.period, *section.period + section.jitter) : Arrivals();
    masks.push_back({"", Tier::foreground, arrivals, 0ns, countless,
                     section.blocker.length + workload_.costs.turn});
    terms.push_back({&masks.back(), masks.back().cost, sections_each});
  }
  return busy_window({Tier::foreground, 0ns}, work, terms);
}

Nanoseconds Waits::stretched(const Section& section) const {
  std::vector<Term> terms = above(section.blocker.tier);
  return busy_window(section.blocker, 0ns, terms);
}

}  // namespace macirq::tb
