// What a waveform holds, and the options that choose it.
#include "tests/support/terminal.h"

namespace macirq::test {
namespace {

using testing::AllOf;
using testing::Contains;
using testing::Each;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

class Signals : public AtTheTerminal {};

std::string value_at(const Changes& changes, Nanoseconds at) {
  return std::prev(std::find_if(changes.begin(), changes.end(),
                                [at](const auto& change) { return change.first > at; }))
      ->second;
}

TEST_F(Signals, NameTheHandlerTaskAndProcessAndCountTheQueues) {
  write("s.toml", R"(
    duration = "30ms"
    app = [{name = "editor", sleep = 0, work = "1ms"}]
    card = [{name = "adc", start = "10ms", period = "1s", deferred = "50us"}]
    timer = [{name = "a", period = "20ms"}, {name = "b", period = "1s"}])");
  expect_status(0, "macirq run s.toml --trace w.vcd");
  auto signals = waveform("w.vcd");
  const Nanoseconds handled = edges(signals["macirq.os.running.adc"], "1").at(0);
  const Nanoseconds deferred = edges(signals["macirq.os.running.adc_deferred"], "1").at(0);
  EXPECT_EQ(value_at(signals["macirq.os.handler"], handled), "adc");
  EXPECT_EQ(value_at(signals["macirq.os.task"], handled), "-");
  EXPECT_EQ(value_at(signals["macirq.os.task"], deferred), "adc.deferred");
  EXPECT_EQ(value_at(signals["macirq.os.handler"], deferred), "-");
  EXPECT_THAT(edges(signals["macirq.os.process"], "editor"), Not(testing::IsEmpty()));
  EXPECT_THAT(edges(signals["macirq.os.queue.deferred"], "1"),
              ElementsAre(AllOf(testing::Gt(handled), testing::Lt(deferred))));
  EXPECT_EQ(value_at(signals["macirq.os.queue.deferred"], deferred), "0");
  EXPECT_EQ(value_at(signals["macirq.os.queue.timers"], 19ms), "10");
  EXPECT_EQ(
      value_at(signals["macirq.os.queue.timers"], edges(signals["macirq.os.running.a"], "1").at(0)),
      "1");
}

// 525 lines of 864 dots at 30.24 MHz are 15 ms, of which 45 lines are blank.
TEST_F(Signals, TheBeamIsBlankFromTheRetraceForFortyFiveLines) {
  expect_status(0, "macirq run --duration 50ms --trace w.vcd");
  auto signals = waveform("w.vcd");
  const auto retraces = edges(signals["macirq.board.nmrq_9_n"], "0");
  ASSERT_GE(retraces.size(), 3);
  EXPECT_EQ(edges(signals["macirq.board.beam.blanking"], "1"), retraces);
  constexpr Nanoseconds blank{std::int64_t{45} * 864 * 1'000'000'000 / 30'240'000};
  EXPECT_EQ(value_at(signals["macirq.board.beam.blanking"], retraces[0] + blank - 1ns), "1");
  EXPECT_EQ(value_at(signals["macirq.board.beam.blanking"], retraces[0] + blank + 1ns), "0");
  EXPECT_EQ(value_at(signals["macirq.board.beam.band"], retraces[0] + blank + 15000us * 17 / 525),
            "10000");
}

TEST_F(Signals, AViaFlagRisesWithItsEdgeUnderAMaskAndFallsWhenServed) {
  write("s.toml", "duration = '21ms'\nmask = [{name = 'm', level = 7, length = '20ms'}]");
  expect_status(0, "macirq run s.toml --trace w.vcd");
  auto signals = waveform("w.vcd");
  const auto has_ca1 = [&](Nanoseconds at) {
    return (std::stoul(value_at(signals["macirq.board.via1.flags"], at), nullptr, 2) & 2) != 0;
  };
  const Nanoseconds edge = edges(signals["macirq.board.via1.ca1"], "0").back();
  ASSERT_LT(edge, 20ms);
  EXPECT_FALSE(has_ca1(edge - 1ns));
  EXPECT_TRUE(has_ca1(edge));
  EXPECT_TRUE(has_ca1(20ms));
  EXPECT_FALSE(has_ca1(edges(signals["macirq.os.running.tick"], "0").back()));
}

// A start, 3 wait states and an acknowledge, at 10 MHz.
TEST_F(Signals, ANuBusTransactionLiesWithinItsBusCycle) {
  expect_status(0, "macirq run --trace w.vcd --trace-from 100ms --trace-to 130ms");
  auto signals = waveform("w.vcd");
  const auto starts = edges(signals["macirq.bus.nubus.cycle"], "1");
  ASSERT_GT(starts.size(), 200);
  for (std::size_t n = 1; n < 200; ++n) {
    EXPECT_EQ(value_at(signals["macirq.bus.cycle"], starts[n]), "1");
    EXPECT_EQ(value_at(signals["macirq.bus.nubus.slot"], starts[n]), "1001");
    EXPECT_EQ(value_at(signals["macirq.bus.nubus.cycle"], starts[n] + 499ns), "1");
    EXPECT_EQ(value_at(signals["macirq.bus.nubus.cycle"], starts[n] + 500ns), "0");
  }
}

TEST_F(Signals, AWindowIsThatPartOfTheWholeAndChangesNoResult) {
  expect_status(0,
                "macirq run busy --duration 150ms --trace all.vcd --json all.json && "
                "macirq run busy --duration 150ms --trace cut.vcd --json cut.json --trace-from "
                "100.2ms --trace-to 120ms");
  EXPECT_EQ(read("all.json"), read("cut.json"));
  auto cut = waveform("cut.vcd");
  for (const auto& [name, changes] : waveform("all.vcd")) {
    Changes expected{{100200us, value_at(changes, 100200us)}};
    std::copy_if(
        changes.begin(), changes.end(), std::back_inserter(expected),
        [](const auto& change) { return change.first > 100200us && change.first <= 120ms; });
    EXPECT_TRUE(cut[name] == expected) << name;
  }
}

TEST_F(Signals, TheWorstRequestOfALongRunIsASmallFile) {
  expect_status(
      0, "macirq run acquisition --duration 60s --trace w.vcd --trace-worst adc --json r.json");
  const tb::Json adc = json("r.json")["sources"]["adc"];
  const Nanoseconds asked = span(adc["worst"]["at_ns"]);
  auto signals = waveform("w.vcd");
  EXPECT_THAT(edges(signals["macirq.os.waiting.adc"], "1"), Contains(asked));
  EXPECT_THAT(edges(signals["macirq.os.running.adc"], "1"),
              Contains(asked + span(adc["latency_ns"]["max"])));
  EXPECT_LT(read("w.vcd").size(), 200'000);
}

TEST_F(Signals, ARequestThatIsNeverServedIsReportedAndIsTheWorst) {
  write("s.toml",
        "duration = '300ms'\ncard = [{name = 'adc', period = '10ms'}]\nmask = [{name = 'm', level "
        "= 2, start = '95ms', length = '1s'}]");
  EXPECT_THAT(shell("macirq run s.toml --trace w.vcd --trace-worst adc").out,
              HasSubstr("A request of adc was still waiting at the end, after 200.000 ms."));
  EXPECT_THAT(edges(waveform("w.vcd")["macirq.os.waiting.adc"], "1"), Contains(100ms));
  EXPECT_THAT(shell("macirq sweep s.toml --vary seed=1").out, HasSubstr(">200000.0"));
}

TEST_F(Signals, AFilterPicksScopesAndNames) {
  const auto picked = [this](const std::string& filter) {
    expect_status(0,
                  "macirq run acquisition --duration 1ms --trace w.vcd --trace-filter " + filter);
    std::vector<std::string> names;
    for (const auto& [name, changes] : waveform("w.vcd")) names.push_back(name);
    return names;
  };
  EXPECT_THAT(picked("adc,IPL_N"),
              ElementsAre("macirq.board.ipl_n", "macirq.os.running.adc", "macirq.os.waiting.adc"));
  EXPECT_THAT(picked("'via*.flags' --trace-filter '!via2'"),
              ElementsAre("macirq.board.via1.flags"));
  EXPECT_THAT(picked("adc.deferred"),
              ElementsAre("macirq.os.running.adc_deferred", "macirq.os.waiting.adc_deferred"));
  EXPECT_THAT(picked("'!bus'"), AllOf(Contains("macirq.cpu.mask"), Each(Not(HasSubstr(".bus.")))));
}

TEST_F(Signals, OptionsThatWouldDoNothingAreRefused) {
  for (const std::string options :
       {"--trace w.txt", "--trace-from 1ms", "--trace w.vcd --trace-from 5",
        "--trace w.vcd --trace-from 3s", "--trace w.vcd --trace-from 2ms --trace-to 1ms",
        "--trace w.vcd --trace-worst nobody", "--trace w.vcd --trace-worst tick --trace-to 1s",
        "--trace w.vcd --trace-filter nothing", "--trace w.vcd --trace-filter '!*'",
        "--trace w.json --trace-filter os"}) {
    expect_status(2, "macirq run " + options);
    EXPECT_THAT(names(), testing::IsEmpty()) << options;
  }
}

TEST_F(Signals, ASaveFileOfTheUsersOwnIsKept) {
  expect_status(0,
                "macirq run --duration 1ms --trace w.vcd && macirq run acquisition --duration 9ms "
                "--trace w.vcd");
  EXPECT_THAT(read("w.gtkw"), HasSubstr("waiting.adc"));
  write("w.gtkw", "mine");
  EXPECT_THAT(shell("macirq run --duration 1ms --trace w.vcd").err, HasSubstr("left as it is"));
  EXPECT_EQ(read("w.gtkw"), "mine");
}

class Fst : public Signals {
  void SetUp() override {
    if (!tb::has_fst() || !is_on_path("fst2vcd"))
      GTEST_SKIP() << "it needs Verilator's FST library, and GTKWave";
  }
};

// The two writers pad numbers and escape text in their own ways.
Changes in_one_spelling(Changes changes) {
  for (auto& [at, value] : changes) {
    value.erase(0, std::min(value.find_first_not_of('0'), value.size() - 1));
    for (std::size_t n = value.find('\\'); n != std::string::npos; n = value.find('\\', n + 1)) {
      const bool is_octal = std::isdigit(value[n + 1]) != 0;
      value.replace(n, is_octal ? 4 : 2, 1,
                    is_octal ? static_cast<char>(std::stoi(value.substr(n + 1, 3), nullptr, 8))
                             : value[n + 1]);
    }
  }
  return changes;
}

// The run is long enough for the FST to be written in several blocks.
TEST_F(Fst, HoldsTheSameChangesAsTheVcd) {
  const bool has_text = tb::fst_support() == tb::FstSupport::whole;
  write("s.toml", awkward_scenario);
  expect_status(
      0,
      "macirq run s.toml --duration 500ms --trace w.vcd --trace w.fst && fst2vcd w.fst > back.vcd");
  auto from_fst = waveform("back.vcd");
  const auto from_vcd = waveform("w.vcd");
  EXPECT_EQ(from_fst.size(), from_vcd.size());
  for (const auto& [name, changes] : from_vcd) {
    if (!has_text && from_fst[name].front().second.size() == 256) continue;
    EXPECT_TRUE(in_one_spelling(from_fst[name]) == in_one_spelling(changes)) << name;
  }
  if (!has_text) return;
  for (const std::string& name : awkward_names)
    EXPECT_THAT(in_one_spelling(from_fst["macirq.os.activity"]),
                Contains(testing::Pair(testing::_, name)));
}

TEST_F(Fst, OpensInGtkwaveWithItsSignalsAndTheWorstWaitMarked) {
  if (!is_on_path("xvfb-run")) GTEST_SKIP() << "xvfb-run is not on the PATH";
  const bool has_text = tb::fst_support() == tb::FstSupport::whole;
  write("look.tcl", std::string("set task {macirq.os.task") + (has_text ? "}" : "[255:0]}") + R"(
    puts "shown [gtkwave::getDisplayedSignals]"
    puts "marks [gtkwave::getNamedMarker A] [gtkwave::getNamedMarker B]"
    puts "task [string trim [gtkwave::getTraceValueAtMarkerFromName $task]]"
    puts "adc [gtkwave::getTraceValueAtMarkerFromName macirq.os.waiting.adc]"
    gtkwave::/File/Quit)");
  expect_status(0, "macirq run acquisition --trace w.fst --trace-worst adc --json r.json");
  const tb::Json adc = json("r.json")["sources"]["adc"];
  const std::int64_t asked = number(adc["worst"]["at_ns"]);
  const Finished seen = shell("timeout 100 xvfb-run -a gtkwave -S look.tcl w.fst w.gtkw");
  EXPECT_THAT(seen.out,
              AllOf(HasSubstr("macirq.os.running.cursor"), HasSubstr("macirq.board.nmrq_A_n"),
                    HasSubstr("task cursor\n"), HasSubstr("adc 1\n"),
                    HasSubstr("marks " + std::to_string(asked) + " " +
                              std::to_string(asked + number(adc["latency_ns"]["max"])))))
      << seen.err;
}

}  // namespace
}  // namespace macirq::test
