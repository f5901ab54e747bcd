#include "tests/worst/cross_check.h"

#include <gtest/gtest.h>

#include "tb/experiments/latency.h"
#include "tb/host/files.h"
#include "tb/runs/replies.h"
#include "tb/runs/survey.h"
#include "tb/settings/load.h"
#include "tb/text/text.h"

namespace macirq::test {
namespace {

std::vector<tb::RunResult> run_each(const std::vector<tb::Scenario>& scenarios, unsigned jobs) {
  std::vector<std::function<tb::RunResult()>> runs;
  runs.reserve(scenarios.size());
  for (const tb::Scenario& one : scenarios)
    runs.emplace_back(
        [&one] { return tb::simulate_latency(tb::made_ready(one, tb::RtlSignals::ports)); });
  std::vector<tb::RunResult> results;
  for (const auto& result : tb::results_of(runs, jobs)) results.push_back(result.value());
  return results;
}

std::vector<tb::Scenario> brute_force(const tb::Scenario& given, const Effort& effort) {
  Random random(Seed{}, "brute force");
  const auto within = [&random](Time span) {
    return Nanoseconds{random.between(0, std::min<Time>(span, 80ms) / 1ns)};
  };
  std::vector<tb::Scenario> all(static_cast<std::size_t>(effort.phases) + 1, given);
  all.back().duration = effort.long_run;
  for (auto one = all.begin(); one + 1 != all.end(); ++one) {
    one->duration = std::min<Time>(given.duration, 500ms);
    one->machine.seed = static_cast<Seed>(random.between(0, 1'000'000));
    one->machine.second_start = within(1s) * 5;
    one->devices.at("serial").start = within(1ms);
    if (!given.machine.model->retrace_is_tick()) one->machine.video.start = within(15ms);
    for (tb::CardLoad& card : one->cards)
      card.start = card.is_general() ? within(card.replay ? Time{15ms} : card.period) : 0ns;
    for (tb::TimerLoad& timer : one->timers) timer.start = within(timer.period) / 1us * 1us;
    for (tb::MaskLoad& mask : one->masks) mask.start = within(1s);
  }
  return all;
}

bool is_task(const tb::Scenario& scenario, const std::string& source) {
  const auto is_it = [&source](const auto& load) { return load.name == source; };
  return tb::ends_with(source, ".deferred") || tb::ends_with(source, ".wake") ||
         std::any_of(scenario.timers.begin(), scenario.timers.end(), is_it) ||
         std::any_of(scenario.vbls.begin(), scenario.vbls.end(), is_it);
}

// By way of their text, as a user has them.
void expect_witnesses_to_replay(const tb::WorstResult& result, const tb::Witnesses& witnesses,
                                const std::filesystem::path& folder, unsigned jobs) {
  std::vector<tb::Scenario> scenarios;
  std::map<std::string, std::size_t> places;
  for (const auto& [name, text] : witnesses) {
    tb::write_file(folder / name, text);
    places[name] = scenarios.size();
    scenarios.push_back(
        tb::load_scenario(tb::open_document({"", name, {}}, folder, {}, "scenario")));
  }
  const std::vector<tb::RunResult> runs = run_each(scenarios, jobs);
  for (const auto& [name, source] : result.sources) {
    const auto seen = [&, &name = name](const std::string& witness) {
      return runs[places.at(witness)].sources.at(name);
    };
    if (!source.latency.found) continue;
    // With a bound, the request is one that was served.
    const tb::SourceResult waited = seen(source.latency.witness);
    const tb::SourceResult responded = seen(source.response.witness);
    EXPECT_EQ(source.latency.bound ? waited.latency.max : waited.longest_wait(),
              source.latency.found)
        << name;
    EXPECT_EQ(source.response.bound ? responded.response.max : responded.longest_response(),
              source.response.found)
        << name;
    if (source.loses == tb::Loses::yes) {
      EXPECT_GT(seen(source.loss_witness).lost, 0) << name;
    }
  }
}

}  // namespace

std::vector<Checked> cross_check(const tb::Scenario& scenario, const Effort& effort,
                                 unsigned jobs) {
  const tb::TemporaryFolder folder;
  tb::Witnesses witnesses;
  const tb::WorstResult result = tb::find_worst(scenario, {{}, folder.path(), jobs}, &witnesses);
  expect_witnesses_to_replay(result, witnesses, folder.path(), jobs);

  // These are as the analysis gave them, before the search could disprove any.
  const tb::Named<tb::SourceBounds> bounds = tb::find_bounds(scenario, jobs);
  const std::vector<tb::RunResult> runs = run_each(brute_force(scenario, effort), jobs);
  std::vector<Checked> all;
  for (const auto& [name, source] : result.sources) {
    Checked latency{name, false, is_task(scenario, name), source.latency, {}};
    Checked response{name, true, latency.is_task, source.response, {}};
    bool has_lost = source.loses == tb::Loses::yes;
    for (const tb::RunResult& run : runs) {
      const tb::SourceResult* seen = run.sources.find(name);
      if (seen == nullptr) continue;
      latency.by_brute_force = std::max(latency.by_brute_force, seen->longest_wait().value_or(0ns));
      response.by_brute_force =
          std::max(response.by_brute_force, seen->longest_response().value_or(0ns));
      has_lost |= seen->lost > 0;
    }
    if (const tb::SourceBounds* bound = bounds.find(name)) {
      EXPECT_FALSE(bound->never_loses && has_lost) << name;
      for (const auto& [checked, span] :
           {std::pair(latency, bound->latency.span), {response, bound->response.span}}) {
        EXPECT_LE(std::max(checked.by_brute_force, checked.worst.found.value_or(0ns)).count(),
                  span.value_or(Nanoseconds::max()).count())
            << name << (checked.is_response ? "'s response" : "'s latency") << " passes its bound";
      }
    }
    all.insert(all.end(), {latency, response});
  }
  return all;
}

}  // namespace macirq::test
