// The suite Trials is too long for CI: `./dev trials` runs it.
#include <cstdlib>

#include <fmt/format.h>
#include <gtest/gtest.h>

#include "tb/host/workers.h"
#include "tests/support/program.h"
#include "tests/support/scenarios.h"
#include "tests/support/tools.h"
#include "tests/worst/cross_check.h"
#include "tests/worst/random_scenario.h"

namespace macirq::test {
namespace {

double ratio(Nanoseconds span, Nanoseconds to) {
  return static_cast<double>(span.count()) / static_cast<double>(to.count());
}

std::string title_of(const Checked& one) {
  return one.source + (one.is_response ? " response" : " latency");
}

// A wait that overload makes grows with the run, so it has no worst.
bool has_a_worst(const Checked& one) {
  return one.worst.found && one.worst.why.rfind("overload", 0) != 0;
}

void expect_as_much_as_brute_force(const std::vector<Checked>& all) {
  for (const Checked& one : all) {
    if (!has_a_worst(one)) continue;
    EXPECT_GE(one.worst.found.value().count(), one.by_brute_force.count() * 98 / 100)
        << title_of(one);
  }
}

void expect_tight_bounds(const std::vector<Checked>& all) {
  for (const Checked& one : all) {
    if (!one.worst.bound) continue;
    EXPECT_LE(ratio(*one.worst.bound, one.worst.found.value()), one.is_task ? 1.25 : 1.1)
        << title_of(one);
  }
}

tb::Scenario named(const std::string& name) {
  return tb::load_scenario(
      tb::open_document({"", name, {}}, MACIRQ_SOURCE_DIR, tb::builtin_scenarios(), "scenario"));
}

// How the figures of many scenarios lie.
class Spread {
 public:
  void add(const std::vector<Checked>& all) {
    for (const Checked& one : all) {
      ++figures_;
      if (has_a_worst(one) && one.by_brute_force > 0ns)
        found_.push_back(ratio(one.worst.found.value(), one.by_brute_force));
      if (one.worst.bound && one.worst.found)
        (one.is_task ? of_tasks_ : of_handlers_)
            .push_back(ratio(*one.worst.bound, *one.worst.found));
      if (std::getenv("MACIRQ_TRIALS_VERBOSE") == nullptr || !one.worst.found) continue;
      fmt::print("  {:26} brute {:9} found {:9} bound {:9} {}\n", title_of(one),
                 one.by_brute_force.count(), one.worst.found->count(),
                 one.worst.bound.value_or(0ns).count(), one.worst.why);
    }
    std::fflush(stdout);
  }

  void print() {
    fmt::print(
        "{} figures, of which {} have a bound\n{:28}  least  median    90 %    99 %    most\n",
        figures_, of_tasks_.size() + of_handlers_.size(), "");
    print("found over brute force", found_);
    print("bound over found, handlers", of_handlers_);
    print("bound over found, tasks", of_tasks_);
  }

 private:
  static void print(const char* title, std::vector<double>& ratios) {
    if (ratios.empty()) return;
    std::sort(ratios.begin(), ratios.end());
    fmt::print("{:28}", title);
    for (const std::size_t percent : {0U, 50U, 90U, 99U, 100U})
      fmt::print("{:7.3f} ", ratios[(ratios.size() - 1) * percent / 100]);
    fmt::print("\n");
  }

  std::size_t figures_ = 0;
  std::vector<double> found_;
  std::vector<double> of_handlers_;
  std::vector<double> of_tasks_;
};

class AgainstBruteForce : public testing::TestWithParam<std::uint32_t> {};

TEST_P(AgainstBruteForce, NoRunPassesABoundAndTheSearchFindsAsMuch) {
  const std::string toml = random_load(Seed{GetParam()});
  SCOPED_TRACE(toml);
  expect_as_much_as_brute_force(cross_check(scenario(toml), {10, 10s}, 1));
}
// In 11, a timer keeps the Time Manager's alarm from ever idling.
INSTANTIATE_TEST_SUITE_P(Seeds, AgainstBruteForce, testing::Values(2U, 3U, 5U, 11U));

// The same loads, with each card a bus master for up to a tenth of its time.
tb::Scenario with_masters(std::uint32_t seed) {
  tb::Scenario one = scenario(random_load(Seed{seed}));
  Random random(Seed{seed}, "dma");
  for (tb::CardLoad& card : one.cards) {
    card.dma = static_cast<Bytes>(4 * random.between(1, card.period / card.burst / 8us));
    card.dma_lock = static_cast<std::uint32_t>(random.between(1, 4));
  }
  return one;
}

TEST(AgainstBruteForceWithDma, NoRunPassesABoundAndTheSearchFindsAsMuch) {
  const tb::Scenario one = scenario(
      "[[card]]\nname = 'adc'\nperiod = '1.3ms'\ndma = '256B'\n"
      "[[card]]\nname = 'other'\nperiod = '2.1ms'\nhandler = '50us'");
  const std::vector<Checked> all = cross_check(one, {10, 5s}, 1);
  expect_as_much_as_brute_force(all);
  for (const Checked& figure : all) EXPECT_TRUE(figure.worst.bound) << title_of(figure);
}

class BuiltInWorst : public testing::TestWithParam<const char*> {};

TEST_P(BuiltInWorst, HasTightBoundsThatHold) {
  if (is_sanitized()) GTEST_SKIP() << "it takes thousands of runs";
  const std::vector<Checked> all = cross_check(named(GetParam()), {10, 20s}, 1);
  expect_as_much_as_brute_force(all);
  expect_tight_bounds(all);
  for (const Checked& one : all)
    EXPECT_TRUE(one.worst.bound) << title_of(one) << ": " << one.worst.why;
}
INSTANTIATE_TEST_SUITE_P(Each, BuiltInWorst,
                         testing::Values("desktop", "acquisition", "midi", "localtalk", "playback",
                                         "monitors", "hog", "examples/my_card.toml"));

constexpr Effort thorough{40, 100s};

TEST(Trials, DISABLED_OfEveryBuiltInScenarioAndExample) {
  std::vector<std::string> names = {"examples/my_card.toml", "examples/rtl_card.toml"};
  for (const tb::Builtin& builtin : tb::builtin_scenarios()) names.emplace_back(builtin.name);
  const Folder programs;
  std::filesystem::copy(MACIRQ_SOURCE_DIR "/examples/m68k", programs.path(""));
  ASSERT_EQ(programs.run({"make"}).status, 0);
  for (const auto& file : std::filesystem::directory_iterator(programs.path(""))) {
    if (file.path().extension() == ".toml") names.push_back(file.path());
  }
  Spread spread;
  for (const std::string& name : names) {
    SCOPED_TRACE(name);
    fmt::print("{}\n", name);
    const tb::Scenario one = named(name);
    const bool has_rtl = std::any_of(one.cards.begin(), one.cards.end(),
                                     [](const tb::CardLoad& card) { return card.rtl.is_set(); });
    const std::vector<Checked> all =
        cross_check(one, has_rtl ? Effort{40, 20s} : thorough, tb::usable_cores());
    expect_as_much_as_brute_force(all);
    expect_tight_bounds(all);
    spread.add(all);
  }
  spread.print();
}

void try_seeds(std::uint32_t last, const Effort& effort, tb::Scenario (*make)(std::uint32_t seed)) {
  const auto number = [](const char* variable, std::uint32_t otherwise) {
    return std::getenv(variable) != nullptr
               ? static_cast<std::uint32_t>(std::stoul(std::getenv(variable)))
               : otherwise;
  };
  Spread spread;
  for (std::uint32_t seed = number("MACIRQ_FIRST_SEED", 1);
       seed <= number("MACIRQ_LAST_SEED", last); ++seed) {
    SCOPED_TRACE(fmt::format("seed {}:\n{}", seed, random_load(Seed{seed})));
    fmt::print("seed {}\n", seed);
    const std::vector<Checked> all = cross_check(make(seed), effort, tb::usable_cores());
    expect_as_much_as_brute_force(all);
    spread.add(all);
  }
  spread.print();
}

TEST(Trials, DISABLED_OfRandomScenarios) {
  try_seeds(200, thorough, [](std::uint32_t seed) { return scenario(random_load(Seed{seed})); });
}

TEST(Trials, DISABLED_OfRandomMasters) { try_seeds(20, {20, 20s}, with_masters); }

}  // namespace
}  // namespace macirq::test
