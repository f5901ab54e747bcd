#include "tb/bound/dma.h"

#include "hw/nubus/lines.h"

namespace macirq::tb {
namespace {

// A contest, and the clock in which /RQST must first be seen high.
constexpr Clocks arbitration = hw::nubus::contest + 1_clk;

// A start cycle, the bridge's part, and an acknowledge cycle.
Clocks word_time(const Machine& machine) {
  const Clock cpu(machine.cpu_clock);
  const Time inside = cpu.edge(machine.nubus_bridge) + cpu.edge(machine.dma_hold());
  return 2_clk + std::max(Clock(machine.nubus_clock).next_edge(inside), 1_clk);
}

// For which each master but `except` can have the bus in one round.
Clocks round_of(const Scenario& scenario, const CardLoad* except = nullptr) {
  Clocks round{};
  for (const CardLoad& card : scenario.cards) {
    if (card.dma != Bytes{} && &card != except)
      round +=
          word_time(scenario.machine) * std::min(card.dma_lock, card.dma_words()) + arbitration;
  }
  return round;
}

// From when the first buffer of a period is due until its last is written. In each round the
// processor may have a turn too.
Time longest_writing(const CardLoad& card, const Scenario& scenario) {
  const Machine& machine = scenario.machine;
  Clocks slowest = is_card(machine.video.hardware) ? machine.video.wait_states : 0_clk;
  for (const MonitorLoad& monitor : scenario.monitors)
    slowest = std::max(slowest, monitor.wait_states);
  for (const CardLoad& other : scenario.cards) slowest = std::max(slowest, other.wait_states);
  const Clocks others =
      round_of(scenario, &card) + std::max(2_clk + slowest, arbitration) + arbitration;
  const std::int64_t turns = (card.dma_words() + card.dma_lock - 1) / card.dma_lock + 2;
  const Clocks buffer = word_time(machine) * card.dma_words() + others * turns;
  return Clock(machine.nubus_clock).edge(buffer * card.burst) + card.burst_gap * (card.burst - 1);
}

}  // namespace

// Among several, it may just miss one round, and is the last of the next.
Time longest_wait_for_nubus(const Scenario& scenario) {
  if (round_of(scenario) == 0_clk) return {};  // and there may be no NuBus
  const auto is_master = [](const CardLoad& card) { return card.dma != Bytes{}; };
  const bool are_several =
      std::count_if(scenario.cards.begin(), scenario.cards.end(), is_master) > 1;
  return Clock(scenario.machine.nubus_clock).edge(round_of(scenario) * (are_several ? 2 : 1));
}

Demand words_of(const CardLoad& card, const Scenario& scenario) {
  const Machine& machine = scenario.machine;
  const Time word = Clock(machine.nubus_clock).edge(word_time(machine));
  const std::int64_t words = card.burst * card.dma_words();
  const Time late = card.jitter + longest_writing(card, scenario) - word * words;
  return {dma_name(card.name),
          Tier::bus,
          Arrivals(card.period, late, words, word),
          20us,
          countless,
          std::chrono::ceil<Nanoseconds>(Clock(machine.cpu_clock).edge(machine.dma_hold()))};
}

Arrivals requests_after_dma(const CardLoad& card, const Scenario& scenario) {
  const Machine& machine = scenario.machine;
  const Time buffer = Clock(machine.nubus_clock).edge(word_time(machine) * card.dma_words());
  return Arrivals(card.period, card.jitter + longest_writing(card, scenario) - buffer * card.burst,
                  card.burst, buffer);
}

bool dma_keeps_up(const CardLoad& card, const Scenario& scenario) {
  return !card.replay && card.jitter + longest_writing(card, scenario) <= card.period;
}

}  // namespace macirq::tb
