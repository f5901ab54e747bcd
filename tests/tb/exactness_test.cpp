#include <fmt/format.h>
#include <gtest/gtest.h>
#include <rapidcheck.h>
#include <rapidcheck/detail/TestListenerAdapter.h>

#include "tests/support/program.h"
#include "tests/support/results.h"

namespace macirq::test {
namespace {

int pick(int low, int high) {
  return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(low, high + 1));
}

template <class T>
T one_of(std::vector<T> choices) {
  return choices[static_cast<std::size_t>(pick(0, static_cast<int>(choices.size()) - 1))];
}

std::string work(int most_us) {
  return pick(0, 2) == 0 ? fmt::format("'{}clk'", pick(0, 10 * most_us))
                         : fmt::format("'{}ns'", pick(0, 1000 * most_us));
}

// Round clocks and periods are among the choices, as they make events coincide.
std::string random_scenario() {
  std::string toml;
  const auto set = [&toml](const char* key, const auto& value) {
    toml += fmt::format("{} = {}\n", key, value);
  };
  const auto time = [&](const char* key, int low_us, int high_us) {
    set(key, fmt::format("'{}ns'", 1000 * pick(low_us, high_us) + pick(0, 1) * pick(0, 999)));
  };
  const std::string machine = one_of<std::string>({"plus", "se", "macii", "iicx", "se30", "iici"});
  const Model& model = model_named(machine);
  set("machine", "'" + machine + "'");
  const int apps = pick(0, 1) * pick(1, 3);
  time("duration", 20'000, apps > 0 ? 120'000 : 50'000);
  if (pick(0, 3) == 0) time("os.restart", 0, 40'000);
  const auto maybe_app = [&](const char* key) {
    const bool chosen = apps > 0 && pick(0, 1) > 0;
    if (chosen) set(key, fmt::format("'app {}'", pick(1, apps)));
    return chosen;
  };
  set("seed", pick(0, 1000));
  set("cpu.clock", one_of<std::string>({"'15.6672MHz'", "'10MHz'", "'7.8336MHz'", "'25MHz'"}));
  if (pick(0, 3) == 0) set("cpu.slow_clock", "'1MHz'");
  set("via.clock", one_of<std::string>({"'783.36kHz'", "'1MHz'", "'5MHz'"}));
  set("ram.wait_states", pick(0, 3));
  set("mouse.moving", pick(0, 3) > 0);
  time("mouse.poll", 2000, 11'000);
  set("cursor.deferred", pick(0, 1) > 0);
  set("cost.instruction", pick(1, 20));
  set("serial.baud", one_of<int>({0, 9600, 31250, 100'000}));
  Slot screen = model.video_slot.value_or(Slot::first);
  if (model.has_slots()) {
    set("sound.playing", pick(0, 1) > 0);
    if (pick(0, 3) == 0) {
      screen = model.slots.front();
      set("video.card", "'mdc824'");
      set("video.depth", one_of<int>({1, 8, 16, 32}));
      set("video.wait_states", pick(0, 8));
    } else if (model.video != VideoHardware::se30) {
      set("video.depth", one_of<int>({1, 2, 4, 8}));
    }
    for (int n = pick(0, 2); n > 0; --n) {
      toml += fmt::format("[[card]]\nname = 'card {}'\n", n);
      time("period", 50, 3000);
      time("jitter", 0, 1);
      set("priority", pick(0, 2));
      set("handler", work(100));
      if (pick(0, 1) > 0) set("deferred", work(500));
      if (pick(0, 2) == 0) {
        set("dma", fmt::format("'{}B'", pick(4, 400)));
        set("dma_lock", pick(1, 5));
      }
      maybe_app("wakes");
    }
  }
  for (int n = pick(0, 2); n > 0; --n) {
    toml += fmt::format("[[vbl]]\nname = 'task {}'\n", n);
    const bool on_screen = model.has_slots() && pick(0, 1) > 0;
    if (on_screen) set("slot", int{raw(screen)});
    if (maybe_app("app") && !on_screen) set("persistent", pick(0, 1) > 0);
    maybe_app("wakes");
    set("work", work(2000));
  }
  for (int n = pick(0, 3); n > 0; --n) {
    toml += fmt::format("[[timer]]\nname = 'timer {}'\nperiod = '{}us'\n", n, pick(100, 5000));
    set("extended", pick(0, 1) > 0);
    set("work", work(200));
    maybe_app("app");
    maybe_app("wakes");
  }
  for (int n = apps; n > 0; --n) {
    toml += fmt::format("[[app]]\nname = 'app {}'\npartition = '128KB'\n", n);
    set("background", pick(0, 1) > 0);
    set("sleep", one_of<int>({0, 1, 600}));
    set("work", work(5000));
    if (pick(0, 1) > 0) time("launch", 0, 15'000);
    if (pick(0, 2) == 0) time("quit", 16'000, 80'000);
  }
  for (int n = pick(0, 2); n > 0; --n) {
    toml += fmt::format("[[mask]]\nname = 'mask {}'\n", n);
    set("level", pick(1, 7));
    set("length", work(5000));
    time("start", 0, 10'000);
    time("period", 1000, 20'000);
  }
  return toml;
}

void check_property(int cases, const std::function<void()>& property) {
  rc::detail::TestParams params;
  params.seed = 1987;
  params.maxSuccess = is_sanitized() ? cases / 6 : cases;
  params.disableShrinking = true;  // each try is several simulations
  rc::detail::TestListenerAdapter silent;
  const auto result =
      rc::detail::checkTestable(property, rc::detail::TestMetadata{}, params, silent);
  std::ostringstream report;
  rc::detail::printResultMessage(result, report);
  EXPECT_TRUE(result.is<rc::detail::SuccessResult>()) << report.str();
}

TEST(Exactness, RepeatedTracedAndLockstepRunsGiveTheSameBytes) {
  check_property(60, [] {
    const std::string toml = random_scenario();
    RC_LOG() << toml;
    const Folder folder;
    const std::string plain = run(toml).dump();
    RC_ASSERT(run(toml).dump() == plain);
    RC_ASSERT(tb::json_of(tb::measure_latency(scenario(toml), traced_to(folder.path("ahead.vcd"))))
                  .dump() == plain);

    tb::Json lockstep = tb::json_of(tb::measure_latency(scenario(toml, {"sim.lockstep=true"}),
                                                        traced_to(folder.path("lockstep.vcd"))));
    lockstep["config"]["sim.lockstep"] = false;
    RC_ASSERT(lockstep.dump() == plain);
    const bool same_waveform = folder.read("lockstep.vcd") == folder.read("ahead.vcd");
    RC_ASSERT(same_waveform);
  });
}

std::int64_t sum_of(const tb::Json& parts, const char* field) {
  std::int64_t sum = 0;
  for (const tb::Json& part : parts) sum += number(part[field]);
  return sum;
}

TEST(Exactness, EveryRequestAndEveryNanosecondOfItsWaitIsAccountedFor) {
  check_property(200, [] {
    const std::string toml = random_scenario();
    RC_LOG() << toml;
    const Folder folder;
    const tb::Json result =
        tb::json_of(tb::measure_latency(scenario(toml), {{}, 1, folder.path("all.csv")}));
    RC_ASSERT(result["violations"].empty());
    RC_ASSERT(sum_of(result["cpu"], "ns") == number(result["simulated_ns"]));

    std::map<std::string, std::int64_t> fates;
    for (const CsvRow& row : read_csv(folder.read("all.csv"))) {
      ++fates[row.at("source") + row.at("fate")];
      if (row.at("fate") == "lost") continue;
      const auto figure = [&row](const char* column) { return std::stoll(row.at(column)); };
      RC_ASSERT(figure("hardware_ns") + figure("dispatch_ns") + figure("blocked_ns") ==
                figure("latency_ns"));
    }
    for (const auto& item : result["sources"].items()) {
      const tb::Json& source = item.value();
      std::int64_t all = 0;
      for (const char* fate : {"served", "lost", "pending"}) {
        RC_ASSERT(number(source[fate]) == fates[item.key() + fate]);
        all += number(source[fate]);
      }
      RC_ASSERT(number(source["requests"]) == all);
      if (source["served"] == 0) continue;
      RC_ASSERT(sum_of(source["worst"]["causes"], "ns") == number(source["latency_ns"]["max"]));
      RC_ASSERT(sum_of(source["worst"]["story"], "ns") == number(source["latency_ns"]["max"]));
      RC_ASSERT(sum_of(source["mean_causes"], "ns") == number(source["latency_ns"]["mean"]));
      RC_ASSERT(sum_of(source["histogram"], "count") == number(source["served"]));
    }
  });
}

}  // namespace
}  // namespace macirq::test
