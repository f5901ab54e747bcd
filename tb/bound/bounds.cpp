#include "tb/bound/bounds.h"

#include <algorithm>

#include <fmt/format.h>

#include "hw/io/adb.h"
#include "sw/managers/timer_clock.h"
#include "sw/processes/process.h"
#include "tb/bound/dma.h"
#include "tb/bound/waits.h"
#include "tb/measure/latency_meter.h"
#include "tb/text/text.h"

namespace macirq::tb {
namespace {

/// The figures of one source. Any may be `unbounded`.
struct Figures {
  Nanoseconds latency = unbounded;
  Nanoseconds response = unbounded;
  bool never_loses = false;
  std::string why_not{};  // if it is not overload
};

Nanoseconds sum_of(std::initializer_list<Nanoseconds> spans) {
  Nanoseconds sum{};
  for (const Nanoseconds span : spans) sum = std::min(sum + span, unbounded);
  return sum;
}

Nanoseconds times(Nanoseconds span, std::int64_t count) {
  return count > 0 && span > unbounded / count ? unbounded : span * count;
}

class Analysis {
 public:
  Analysis(const Scenario& scenario, const OsCosts& costs)
      : scenario_(scenario), workload_(scenario, costs), tick_(*workload_.find("tick")) {
    narrow_down();
    if (workload_.find("sound") != nullptr) allow_for_dry_sound();
  }

  Named<SourceBounds> bounds() const {
    const Waits waits(workload_, known_, workload_.sections);
    Named<Figures> all;
    for (const Activation& source : workload_.activations) {
      if (source.is_source) all[source.name] = figures_of(source, waits);
    }
    for (const Activation& task : workload_.activations) {
      if (task.kind == Activation::Kind::deferred && task.parent->name + ".deferred" == task.name)
        all[task.parent->name].response =
            sum_of({waits.until(task, task.body), stranded(task, waits)});
    }
    if (scenario_.machine.keyboard.typing && scenario_.machine.model->has_adb())
      all[scenario_.machine.keyboard.name] = Figures(all["mouse"]);
    for (const AppLoad& app : scenario_.apps) add_waking(app, all, waits);

    Named<SourceBounds> bounds;
    const std::string overload = why_overloaded();
    for (const auto& [name, figures] : all) {
      const auto bound = [&, &why = figures.why_not](Nanoseconds span) {
        return span < unbounded ? Bound{span} : Bound{std::nullopt, why.empty() ? overload : why};
      };
      bounds[name] = {bound(figures.latency), bound(figures.response), figures.never_loses};
    }
    return bounds;
  }

 private:
  static bool strands(const Section& section) { return section.blocker.tier < Tier::via2; }

  void narrow_down() {
    known_ = {};
    for (int round = 0; round < 3; ++round) narrow_once();
  }

  void narrow_once() {
    const Known before = known_;
    const Waits waits(workload_, before, workload_.sections);
    for (const Activation& one : workload_.activations) {
      if (one.kind == Activation::Kind::slot) known_.latency[&one] = waits.until(one, 0ns);
    }
    known_.ticks_nest = pass_of(tick_, waits) >= tick_.arrivals.span_of(2);
    Nanoseconds blocker = workload_.closed(Tier::via1);
    for (const Section& section : workload_.sections)
      blocker = std::max(blocker, section.blocker.length);
    known_.busy_for = waits.in_foreground(blocker);
    const Activation* mouse = workload_.find("mouse");
    if (mouse == nullptr || !mouse->pace) return;
    // A poll brings four bytes, each a byte's time after the last was taken, and four more if the
    // other device asks. However slowly that goes, only one packet is under way.
    const MouseConfig& config = scenario_.machine.mouse;
    const bool is_shared = scenario_.machine.keyboard.typing;
    const std::int64_t bytes = is_shared ? 8 : 4;
    const Nanoseconds byte = std::min<Nanoseconds>(waits.until(*mouse, mouse->body), 1s);
    const Time packet =
        (byte + config.byte_time) * (bytes - 1) + (is_shared ? hw::Adb::answered_talk : Time{});
    known_.mouse = Arrivals(config.poll, config.jitter() + std::min(packet, config.poll), bytes);
  }

  // If the FIFO has nearly run dry, the driver fills both its halves.
  void allow_for_dry_sound() {
    Activation& sound = *std::find_if(workload_.activations.begin(), workload_.activations.end(),
                                      [](const Activation& one) { return one.name == "sound"; });
    const Nanoseconds nearly_dry = sound.arrivals.span_of(2) * 9 / 10;
    if (Waits(workload_, known_, workload_.sections).until(sound, sound.body) < nearly_dry) return;
    const Nanoseconds refill = workload_.costs.code.at("sound").body;
    const bool falls_behind =
        Waits(workload_, known_, no_sections_).stretched({Tier::via2, refill}) > nearly_dry / 2;
    sound.hold = sound.body;
    sound.body = falls_behind ? unbounded : sound.body + refill;
    sound.cost = falls_behind ? unbounded : sound.cost + refill;
    narrow_down();
  }

  // From a retrace until a further one would not be lost.
  Nanoseconds pass_of(const Activation& handler, const Waits& waits) const {
    return &handler == &tick_ ? waits.until_in_tick(tick_.body + tick_.tasks)
                              : waits.until(handler, handler.hold);
  }

  Figures figures_of(const Activation& source, const Waits& waits) const {
    switch (source.kind) {
      case Activation::Kind::vbl: return of_vbl_task(source, waits);
      case Activation::Kind::deferred: return of_deferred_task(source, waits);
      case Activation::Kind::timer: return of_timer(source, waits);
      default: break;
    }
    const bool is_sound = source.name == "sound";
    const Nanoseconds hold = is_sound && source.hold < source.body / 2 ? source.body : source.hold;
    return {waits.until(source, 0ns),
            waits.until(source, &source == &tick_ ? source.cost - source.entry - source.lead
                                                  : source.body + source.tasks),
            source.pace || waits.until(source, hold) < source.arrivals.span_of(source.room + 1)};
  }

  Figures of_timer(const Activation& timer, const Waits& waits) const {
    const TimerLoad& load =
        *std::find_if(scenario_.timers.begin(), scenario_.timers.end(),
                      [&timer](const TimerLoad& one) { return one.name == timer.name; });
    const bool may_be_removed = load.app && app_named(*load.app).quit;
    if (waits.until(timer, 0ns) == unbounded) return {unbounded, unbounded, !may_be_removed};
    if (waits.until(timer, timer.body) >=
        Clock(scenario_.machine.via_clock).edge(sw::TimerClock::turn))
      return {unbounded, unbounded, false,
              "the Time Manager's own interrupt can wait so long that its clock loses time"};
    Nanoseconds priming{};
    for (const Activation& other : workload_.activations) {
      if (other.kind == Activation::Kind::timer)
        priming += workload_.costs.code.at(other.name).body +
                   (scenario_.os_version < OsVersion::v6_0_3 ? 1ms : 0ms);
    }
    priming = Waits(workload_, known_, no_sections_).in_foreground(priming);
    const Nanoseconds unprimed =
        load.app || priming < LatencyMeter::priming_grace
            ? 0ns
            : sum_of({priming, std::chrono::ceil<Nanoseconds>(
                                   scenario_.by_via_clock(load.period + load.jitter))});
    return {sum_of({waits.until(timer, 0ns), unprimed}),
            sum_of({waits.until(timer, timer.body), unprimed}), !may_be_removed};
  }

  // Each frame that is lost puts the task off by one. If only a masked section can make that
  // happen, then few frames are lost, and the task does not also meet the worst wait each time.
  Figures of_vbl_task(const Activation& task, const Waits& waits) const {
    const Activation& parent = *task.parent;
    const Waits unmasked(workload_, known_, no_sections_);
    const Nanoseconds frame = parent.arrivals.span_of(2) + 1ns;
    const Nanoseconds pass = pass_of(parent, waits);
    if (pass == unbounded) return {};
    const std::int64_t lost_at_once = pass / (frame - 1ns);
    const auto until = [&](Nanoseconds progress) {
      const auto in_pass = [&](const Waits& with) {
        return &parent == &tick_ ? with.until_in_tick(progress) : with.until(parent, progress);
      };
      const Nanoseconds direct = in_pass(waits);
      if (lost_at_once == 0) return direct;
      const Nanoseconds slip = frame * lost_at_once;
      Nanoseconds longest = sum_of({times(slip, task.every), direct});
      if (pass_of(parent, unmasked) >= frame - 1ns) return longest;
      for (Nanoseconds last = unbounded; longest < last;) {
        last = longest;
        const std::int64_t sections =
            sections_within(sum_of({frame * task.every, last, pass}), waits);
        longest = std::min(last, std::max(sum_of({times(slip, sections), in_pass(unmasked)}),
                                          sum_of({times(slip, sections - 1), direct})));
      }
      return longest;
    };
    const Nanoseconds latency = until(task.lead + task.ahead);
    return {latency, until(task.lead + task.ahead + task.body),
            lost_at_once == 0 || (task.every > 1 && latency < (frame - 1ns) * task.every)};
  }

  Figures of_deferred_task(const Activation& task, const Waits& waits) const {
    const Activation& parent = *task.parent;
    const Nanoseconds idle = stranded(task, waits);
    const Nanoseconds begun = sum_of({waits.until(task, 0ns), idle});
    const Nanoseconds latency = idle > 0ns ? begun : waits.since_install(task, 0ns);
    const Nanoseconds response = idle > 0ns ? sum_of({waits.until(task, task.body), idle})
                                            : waits.since_install(task, task.body);
    return {latency, response, begun < parent.arrivals.span_of(2) + parent.least_response};
  }

  // How long a task that was installed during a masked section waits for an interrupt that returns
  // to mask 0. The tick is one; so is the card's next, if no such section can then be running.
  Nanoseconds stranded(const Activation& task, const Waits& waits) const {
    const Activation& parent = *task.parent;
    if (!workload_.strands_deferred || parent.tier != Tier::via2) return 0ns;
    const std::vector<Section>& sections = workload_.sections;
    Nanoseconds idle = tick_.arrivals.span_of(2) + 1us;
    const auto card =
        std::find_if(scenario_.cards.begin(), scenario_.cards.end(),
                     [&parent](const CardLoad& one) { return one.name == parent.name; });
    if (card != scenario_.cards.end() && !card->replay &&
        std::count_if(sections.begin(), sections.end(), strands) == 1) {
      const Section& section = *std::find_if(sections.begin(), sections.end(), strands);
      const Nanoseconds next =
          sum_of({waits.stretched(section.blocker),
                  std::chrono::ceil<Nanoseconds>(card->period + card->jitter)});
      if (starts_of(section, waits).within(sum_of({next, known_.latency.at(&parent)})) == 1)
        idle = std::min(idle, next);
    }
    return sum_of({waits.until(parent, parent.body), idle});
  }

  // A section waits for the foreground: for an application's turn to end, and for the others.
  Arrivals starts_of(const Section& section, const Waits& waits) const {
    if (!section.period) return {};
    Nanoseconds ahead =
        times(workload_.costs.turn, static_cast<std::int64_t>(scenario_.apps.size()) + 1) +
        longest_turn();
    for (const Section& other : workload_.sections)
      ahead = sum_of({ahead, &other == &section ? 0ns : times(other.blocker.length, 2)});
    const Nanoseconds with_own = waits.in_foreground(sum_of({ahead, section.blocker.length}));
    const Nanoseconds late =
        with_own < std::chrono::floor<Nanoseconds>(*section.period - section.jitter)
            ? waits.in_foreground(ahead)
            : with_own;
    return late < 24h ? Arrivals(*section.period, section.jitter + late) : Arrivals(1ns);
  }

  std::int64_t sections_within(Nanoseconds span, const Waits& waits) const {
    std::int64_t count = 0;
    for (const Section& section : workload_.sections)
      count += starts_of(section, waits).within(span);
    return count;
  }

  const AppLoad& app_named(const std::string& name) const {
    return *std::find_if(scenario_.apps.begin(), scenario_.apps.end(),
                         [&name](const AppLoad& app) { return app.name == name; });
  }

  Nanoseconds longest_turn() const {
    Nanoseconds longest{};
    for (const AppLoad& app : scenario_.apps)
      longest = std::max(longest, workload_.longest(app.work));
    return longest;
  }

  // Those in the background take turns, and the one in front has every other turn.
  void add_waking(const AppLoad& app, Named<Figures>& all, const Waits& waits) const {
    std::vector<const Activation*> wakers;
    const auto add_wakers = [&](const auto& loads) {
      for (const auto& load : loads) {
        if (load.wakes == app.name) wakers.push_back(workload_.find(load.name));
      }
    };
    add_wakers(scenario_.cards);
    add_wakers(scenario_.timers);
    add_wakers(scenario_.vbls);
    if (wakers.empty()) return;

    Nanoseconds work = workload_.longest(app.work);
    Nanoseconds in_front{};
    Nanoseconds behind{};
    std::int64_t turns = 2;
    std::string why_not =
        app.quit ? "the application quits, and a request may be left waiting" : "";
    for (const AppLoad& other : scenario_.apps) {
      if (&other == &app) continue;
      if (!other.background && !app.background)
        why_not = "another application may be in front, and this one has no 'background'";
      const Nanoseconds turn = workload_.longest(other.work);
      if (!other.background) in_front = std::max(in_front, turn);
      // Changing places costs each of two a turn more.
      const bool changes_place = other.quit || (!other.background && scenario_.apps.size() > 2);
      behind = sum_of(
          {behind, changes_place ? times(longest_turn(), 4) : 0ns, other.background ? turn : 0ns});
      turns += changes_place ? 6 : 2;
    }
    const bool is_any_in_front = std::any_of(scenario_.apps.begin(), scenario_.apps.end(),
                                             [](const AppLoad& one) { return !one.background; });
    const auto backgrounds = std::count_if(scenario_.apps.begin(), scenario_.apps.end(),
                                           [](const AppLoad& one) { return one.background; });
    // With none launched in front, one of the others comes to the front.
    work = sum_of({work, behind,
                   times(is_any_in_front ? in_front : longest_turn(),
                         app.background && turns > 2 ? backgrounds + 1 : 0),
                   times(workload_.costs.turn, turns)});

    Nanoseconds woken{};
    for (const Activation* waker : wakers)
      woken =
          std::max(woken, waker->kind == Activation::Kind::slot ? waits.until(*waker, waker->body)
                                                                : all.at(waker->name).response);
    const Nanoseconds latency =
        why_not.empty() ? sum_of({woken, waits.in_foreground(work, turns)}) : unbounded;
    all[sw::wake_name(app.name)] = {
        latency, latency, wakers.size() == 1 && latency < wakers.front()->arrivals.span_of(2),
        why_not};
  }

  std::string why_overloaded() const {
    std::vector<Term> terms;
    const Activation* heaviest = &tick_;
    const auto load = [](const Activation& one) { return load_of({{&one}}); };
    for (const Activation& one : workload_.activations) {
      if (one.name == "mouse" && one.pace) continue;
      terms.push_back({&one});
      if (load(one) > load(*heaviest)) heaviest = &one;
    }
    return fmt::format(
        "overload: interrupts and their tasks can ask for {:.0f} % of the processor, and {} for "
        "{:.0f} %",
        100 * load_of(terms), heaviest->name, 100 * load(*heaviest));
  }

  const Scenario& scenario_;
  Workload workload_;
  const Activation& tick_;
  const std::vector<Section> no_sections_;
  Known known_;
};

}  // namespace

std::string why_unknowable(const Scenario& scenario) {
  const Machine& machine = scenario.machine;
  if (!scenario.programs.empty())
    return "the costs of the 68k code in " + in_quotes(scenario.programs.front().name) +
           " are not known";
  for (const CardLoad& card : scenario.cards) {
    if (!card.is_general())
      return fmt::format("how often card {} asks and how slowly it answers is up to its {}",
                         in_quotes(card.name), card.rtl.is_set() ? "RTL" : "C++");
    if (card.rom)
      return "the costs of the 68k code in the ROM of card " + in_quotes(card.name) +
             " are not known";
    const auto is_its = [&card](const VblLoad& task) { return task.slot == card.slot; };
    if (card.is_screen || std::any_of(scenario.vbls.begin(), scenario.vbls.end(), is_its))
      return "the analysis knows the retraces of the stock screens, and not that of card " +
             in_quotes(card.name);
    if (card.dma != Bytes{} && !dma_keeps_up(card, scenario))
      return "on a busy bus, card " + in_quotes(card.name) +
             " may still be writing one buffer when the next is due";
  }
  const auto has_code = [](const auto& task) { return task.code != nullptr; };
  if (std::any_of(scenario.timers.begin(), scenario.timers.end(), has_code) ||
      std::any_of(scenario.vbls.begin(), scenario.vbls.end(), has_code))
    return "the costs of the tasks in C++ are not known";
  if (scenario.rtl_encoder.is_set() || scenario.rtl_via1.is_set() || scenario.rtl_via2.is_set() ||
      scenario.rtl_rbv.is_set())
    return "how an encoder, a VIA or an RBV in RTL may delay a request is not known";
  const IrqLevels& stock = machine.model->levels;
  if (machine.irq.via1 != stock.via1 || machine.irq.via2 != stock.via2 ||
      machine.irq.scc != stock.scc)
    return "the interrupt levels are not those that the OS expects";
  if (scenario.restart_at || scenario.shut_down_at)
    return "the machine restarts or shuts down, and a bound is of one that keeps running";
  return "";
}

Named<SourceBounds> bounds_of(const Scenario& scenario, const OsCosts& costs) {
  std::string why_not = why_unknowable(scenario);
  if (why_not.empty()) why_not = costs.trouble;
  try {
    if (why_not.empty()) return Analysis(scenario, costs).bounds();
  } catch (const Workload::Unmeasured& unmeasured) {
    why_not = unmeasured.what();
  }
  Named<SourceBounds> none;
  for (const Source& source : scenario.sources()) {
    if (source.name != "mouse" || scenario.machine.mouse.moving ||
        (scenario.machine.keyboard.typing && scenario.machine.model->has_adb()))
      none[source.name] = {{std::nullopt, why_not}, {std::nullopt, why_not}};
  }
  return none;
}

}  // namespace macirq::tb
