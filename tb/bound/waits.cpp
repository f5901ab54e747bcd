#include "tb/bound/waits.h"

#include <algorithm>
#include <queue>

namespace macirq::tb {
namespace {

// A slot's handler, or a task that it runs.
bool is_in_scan(const Activation& one) {
  return one.kind == Activation::Kind::slot ||
         (one.kind == Activation::Kind::vbl && one.tier == Tier::via2);
}

// Those that are served in the order of their requests: all timers, or else the source alone.
bool are_in_line(const Activation& a, const Activation& b) {
  return &a == &b || (a.kind == Activation::Kind::timer && b.kind == a.kind);
}

bool precedes(const Activation& a, const Activation& b) {
  return is_in_scan(a) && is_in_scan(b) && a.rank < b.rank;
}

// The earliest that the `number`th request to be served can come, from the window's beginning.
Nanoseconds arrival_of(const Activation& source, std::int64_t number, const Blocker& blocker) {
  const Nanoseconds age = blocker.age_for(source);
  const Nanoseconds at = source.arrivals.span_of(number) - age;
  const bool had_no_room = source.tier <= blocker.tier && number > source.room;
  return had_no_room ? std::max(at, blocker.length + source.arrivals.span_of(number - source.room))
                     : at;
}

}  // namespace

Waits::Waits(const Workload& workload, const Known& known, const std::vector<Section>& sections)
    : workload_(workload),
      known_(known),
      sections_(sections),
      tick_(*workload.find("tick")),
      mouse_(workload.find("mouse")) {
  if (mouse_ == nullptr) return;
  narrowed_mouse_ = *mouse_;
  narrowed_mouse_.arrivals = known.mouse.value_or(mouse_->arrivals);
}

// With one deferred task at most, the first interrupt to find it waiting takes it off the queue.
std::vector<Waits::Opening> Waits::openings(const Activation& target) const {
  const Tier tier = std::max(target.tier, Tier::via1);
  const std::size_t deferred = workload_.deferred.size();
  const bool is_simple =
      deferred == 0 || (deferred == 1 && !workload_.strands_deferred && target.tier >= Tier::via1);
  const Beneath foreground = is_simple ? Beneath::foreground : Beneath::anything;
  std::vector<Beneath> all_beneath = {foreground};
  if (is_simple && deferred == 1) all_beneath.push_back(Beneath::deferred_task);
  if (is_simple && deferred == 1 && (&target != &tick_ || known_.ticks_nest))
    all_beneath.push_back(Beneath::system_vbl);

  std::vector<Opening> all = {{{Tier::scc, 0ns, workload_.costs.start_up, true}, foreground}};
  for (const Section& section : sections_) {
    if (section.blocker.tier >= tier) all.push_back({section.blocker, foreground, true});
  }
  for (const Beneath beneath : all_beneath) {
    // Of its own tier: what the dispatcher has just chosen, or the end of an interrupt.
    Nanoseconds chosen = target.tier == tier ? exit_of(tier, beneath) : 0ns;
    for (const Activation& other : workload_.activations) {
      if (other.tier == target.tier && other.tier == tier && other.rank > target.rank &&
          !is_in_scan(other))
        chosen = std::max(chosen, cost_of(other, beneath) - other.entry);
    }
    const bool may_open = beneath == Beneath::foreground || beneath == Beneath::anything;
    const Nanoseconds opening = may_open && tier > Tier::via1 ? workload_.opening : 0ns;
    all.push_back({{tier, std::max(chosen + opening, workload_.closed(tier))}, beneath});
    if (is_in_scan(target)) all.push_back({{tier, 0ns}, beneath, false, true});
  }
  return all;
}

Nanoseconds Waits::exit_of(Tier tier, Beneath beneath) const {
  const LevelCosts& level = workload_.level_of(tier);
  return beneath == Beneath::foreground ? level.exit : std::max(level.exit, level.busy_exit);
}

// A tick that finds the last one's tasks still running ends there.
Nanoseconds Waits::cost_of(const Activation& one, Beneath beneath) const {
  const bool ends_interrupt =
      &one == &tick_ ? known_.ticks_nest : one.parent == nullptr && one.tier != Tier::bus;
  return one.cost + (ends_interrupt ? exit_of(one.tier, beneath) : 0ns);
}

Term Waits::term_for(const Activation& other, Tier tier, Beneath beneath) const {
  Term term{&other == mouse_ ? &narrowed_mouse_ : &other, cost_of(other, beneath)};
  // Its deferred task cannot begin in a window of a higher tier, so it is installed only once.
  if (tier > Tier::deferred && other.kind == Activation::Kind::slot)
    term.saving = other.saved_if_refused;
  // One request of the card came before the window, and its task is still running.
  if (beneath == Beneath::deferred_task && &other == workload_.deferred.front()->parent &&
      other.room == 1)
    term.most =
        known_.busy_for < unbounded ? other.arrivals.within(known_.busy_for) - 1 : countless;
  if (beneath == Beneath::system_vbl && &other == &tick_ && !known_.ticks_nest) term.most = 0;
  return term;
}

std::vector<Term> Waits::above(Tier tier, Beneath beneath) const {
  std::vector<Term> terms;
  for (const Activation& other : workload_.activations) {
    if (other.tier > tier) terms.push_back(term_for(other, tier, beneath));
  }
  return terms;
}

// `turn` counts the target's requests in the window. A scan serves each slot at most once.
std::vector<Term> Waits::terms_for(const Activation& target, const Opening& opening,
                                   std::int64_t turn) const {
  std::vector<Term> terms = above(target.tier, opening.beneath);
  for (const Activation& other : workload_.activations) {
    if (other.tier != target.tier || are_in_line(other, target) || other.parent == &target)
      continue;
    Term term = term_for(other, target.tier, opening.beneath);
    if (is_in_scan(target) && is_in_scan(other)) {
      const auto latency = known_.latency.find(other.parent != nullptr ? other.parent : &other);
      term.backlog = latency != known_.latency.end() ? latency->second : unbounded;
      const bool shares_scan = precedes(other, target) && !opening.in_scan;
      term.cost = other.body + (other.parent != nullptr ? 0ns
                                : shares_scan           ? std::min(other.lead, workload_.step)
                                                        : other.lead);
      const std::int64_t scans =
          turn - 1 + (opening.in_scan ? 1 : 0) + (other.rank < target.rank ? 1 : 0);
      term.most = std::min(term.most, scans);
    } else if (other.rank >= target.rank && target.tier != Tier::deferred) {
      continue;
    }
    terms.push_back(term);
  }
  // The same holds of the target's own card, until the target begins.
  for (Term& term : terms) {
    if (turn == 1 && term.demand == target.parent && target.parent->kind == Activation::Kind::slot)
      term.saving = target.parent->saved_if_refused;
  }
  // The slots that go first were served in the very scan in which a deferred task was installed.
  for (Term& term : terms) {
    const auto& other = static_cast<const Activation&>(*term.demand);
    if (!opening.from_install || opening.blocker.age == 0ns || term.demand == &narrowed_mouse_ ||
        !precedes(other, *target.parent))
      continue;
    term.was_let_in = true;
    term.backlog = scan_to(*target.parent);
  }
  // The cursor is drawn again only once the mouse's handler has run.
  const auto is_mouse = [this](const Term& term) { return term.demand == &narrowed_mouse_; };
  for (Term& term : terms) {
    if (term.demand != workload_.cursor || std::any_of(terms.begin(), terms.end(), is_mouse))
      continue;
    const bool may_follow_mouse = mouse_->tier == target.tier && !opening.is_section;
    term.most = std::min(term.most, (&target == mouse_ ? turn : 1) + (may_follow_mouse ? 1 : 0));
  }
  return terms;
}

// Once its code has begun, only higher tiers get in.
Nanoseconds Waits::serve(const Activation& target, const Opening& opening, Nanoseconds before,
                         std::vector<Term> terms, Nanoseconds progress) const {
  const bool is_after_an_exit = target.tier == Tier::via1 || before > 0ns ||
                                workload_.strands_deferred ||
                                (target.tier == Tier::via2 && !is_in_scan(target));
  const bool may_open =
      target.tier != Tier::deferred && is_after_an_exit &&
      (opening.beneath == Beneath::foreground || opening.beneath == Beneath::anything);
  const Nanoseconds work = before + (opening.in_scan ? workload_.costs.rescan : target.entry) +
                           target.lead + (may_open ? workload_.opening : 0ns);
  const Nanoseconds begun = busy_window(opening.blocker, work, terms);
  if (progress == 0ns || begun == unbounded) return begun;
  for (Term& term : terms) {
    if (term.demand->tier == target.tier) term.most = term.count;
    if (term.demand == workload_.cursor && &target == mouse_) ++term.most;
    if (term.demand == target.parent) progress += term.saving;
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
    const Nanoseconds cost =
        cost_of(other, opening.beneath) + (is_in_scan(other) ? other.tasks : 0ns);
    if (other.room == countless || cost > unbounded / room) return unbounded;
    before += cost * room;
    if (&other != &target) running = std::max(running, cost);
  }
  std::vector<Term> terms = terms_for(target, opening, room + 1);
  for (Term& term : terms) {
    if (term.demand->tier != Tier::deferred) continue;
    term.most = 2;  // the one that runs, and the one in the queue
    term.backlog = unbounded;
  }
  const Nanoseconds age = opening.from_install ? 0ns : opening.blocker.waited();
  return std::min(age + serve(target, opening, before + running, std::move(terms), progress),
                  unbounded);
}

// Tries each request in the line, until the processor has caught up with it. The first is not
// always the one that waits longest.
Nanoseconds Waits::by_line(const Activation& target, const Opening& opening,
                           Nanoseconds progress) const {
  constexpr std::int64_t most_turns = 20'000;
  struct Coming {
    Nanoseconds at;
    std::int64_t number;
    const Activation* source;
    bool operator<(const Coming& other) const { return at > other.at; }
  };
  // Slots that follow each other share an interrupt.
  const auto cost = [&](const Activation& one) {
    return is_in_scan(one) ? one.lead + one.body + one.tasks + workload_.costs.rescan
                           : cost_of(one, opening.beneath);
  };
  Nanoseconds limit = by_room(target, opening, progress);
  std::priority_queue<Coming> line;
  std::vector<Term> all = terms_for(target, opening, 1);
  for (const Activation& other : workload_.activations) {
    if (!are_in_line(other, target)) continue;
    line.push({arrival_of(other, 1, opening.blocker), 1, &other});
    all.push_back({&other, cost(other)});
  }
  if (load_of(all) >= 1) return limit;

  Nanoseconds worst{};
  Nanoseconds work{};
  for (std::int64_t turn = 1; turn <= most_turns && worst < limit; ++turn) {
    const auto [at, number, source] = line.top();
    line.pop();
    line.push({arrival_of(*source, number + 1, opening.blocker), number + 1, source});
    work += cost(*source);
    if (line.top().at == at) continue;
    const Nanoseconds served =
        serve(target, opening, work - cost(target), terms_for(target, opening, turn), progress);
    if (served == unbounded) break;
    worst = std::max(worst,
                     served - std::max(at, opening.from_install ? 0ns : -opening.blocker.waited()));
    // A deferred task is installed again only once it has begun, and then the blocker is past.
    if (turn == 1 && target.tier == Tier::deferred && opening.is_section)
      limit = std::min(
          limit,
          std::max(worst,
                   by_room(target, {{Tier::via1, workload_.closed(Tier::via1)}, opening.beneath},
                           progress)));
    const Nanoseconds caught_up =
        serve(target, opening, work, terms_for(target, opening, turn + 1), 0ns);
    if (line.top().at > caught_up + target.release) return std::min(worst, limit);
  }
  return limit;
}

// From a poll to the end of a slot's handler.
Nanoseconds Waits::scan_to(const Activation& slot) const {
  Nanoseconds work = slot.cost;
  for (const Activation& other : workload_.activations)
    work += precedes(other, slot) ? other.cost : 0ns;
  return stretched({Tier::via2, work});
}

// The same window, but beginning where the section ends.
Waits::Opening Waits::after(Opening section) const {
  section.blocker = {section.blocker.tier, 0ns, stretched(section.blocker)};
  return section;
}

// A window with a section has two bounds. Taken whole, what the section holds up goes on asking
// while others stretch it. Taken in two parts, those others are counted afresh in each.
template <class Wait>
Nanoseconds Waits::longest(const Activation& target, const Wait& wait_in) const {
  Nanoseconds worst{};
  for (const Opening& opening : openings(target))
    worst = std::max(worst, opening.is_section ? std::min(wait_in(opening), wait_in(after(opening)))
                                               : wait_in(opening));
  return std::min(worst + target.release, unbounded);
}

Nanoseconds Waits::until(const Activation& target, Nanoseconds progress) const {
  return longest(target,
                 [&](const Opening& opening) { return by_line(target, opening, progress); });
}

// A section that holds up the handler is over before the task is installed.
Nanoseconds Waits::since_install(const Activation& task, Nanoseconds progress) const {
  const Nanoseconds wait = longest(task, [&](Opening opening) {
    opening.from_install = opening.blocker.tier >= task.parent->tier;
    if (opening.from_install && opening.blocker.age > 0ns)
      opening.blocker.age = std::min(opening.blocker.age + scan_to(*task.parent), unbounded);
    return by_line(task, opening, progress);
  });
  return wait == unbounded ? wait : wait - task.parent->least_response;
}

Nanoseconds Waits::until_in_tick(Nanoseconds progress) const {
  Activation rest = tick_;
  rest.tier = Tier::system_vbl;
  const Nanoseconds masked = tick_.cost - tick_.entry - tick_.lead;
  return longest(rest, [&](const Opening& opening) {
    std::vector<Term> terms = above(rest.tier, opening.beneath);  // the tick's beginning among them
    const Nanoseconds work = workload_.opening + std::max(progress - masked, 0ns);
    return opening.blocker.waited() + busy_window(opening.blocker, work, terms);
  });
}

Nanoseconds Waits::in_foreground(Nanoseconds work, std::int64_t sections_each) const {
  std::vector<Term> terms = above(Tier::foreground, Beneath::anything);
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

Nanoseconds Waits::stretched(const Blocker& section) const {
  std::vector<Term> terms = above(section.tier, Beneath::foreground);
  return busy_window(section, 0ns, terms);
}

}  // namespace macirq::tb
