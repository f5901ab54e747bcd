// `macirq worst` as a user meets it.
#include <fmt/format.h>

#include "tests/support/terminal.h"
#include "tests/support/tools.h"

namespace macirq::test {
namespace {

using testing::AllOf;
using testing::Ge;
using testing::HasSubstr;
using testing::Le;

class Worst : public AtTheTerminal {
 protected:
  // With no mouse, only the mask can hold the card up for long.
  const std::string masked_card = R"(
    card = [{name = "adc", period = "10ms", handler = "40us"}]
    mask = [{name = "disk", level = 3, length = "2ms", period = "50ms", start = "3ms"}]
  )";

  tb::Json worst(const std::string& toml, const std::string& options, int status) {
    write("s.toml", toml);
    expect_status(status, "macirq worst s.toml --json w.json " + options);
    return json("w.json");
  }
  static std::int64_t found(const tb::Json& result, const std::string& source,
                            const char* figure = "latency_ns") {
    return number(result["sources"][source][figure]["found"]);
  }
};

TEST_F(Worst, FindsWhatAPhaseLockHidesAndItsWitnessReplaysExactly) {
  const tb::Json result = worst(R"(
    mouse.moving = true
    card = [{name = "adc", period = "5ms", start = "2ms", handler = "40us", deadline = "500us"}]
    budget = [{source = "adc", max = "500us"}])",
                                "--source adc --witness here", 1);
  expect_status(0, "macirq run s.toml");
  ASSERT_EQ(result["sources"].size(), 1);
  EXPECT_GT(found(result, "adc"), 1'000'000);
  EXPECT_EQ(result["sources"]["adc"]["causes"][0]["cause"], "cursor");
  EXPECT_EQ(result["budgets"][0]["verdict"], "broken");
  EXPECT_EQ(result["deadlines"][0]["verdict"], "broken");
  expect_status(1, "macirq run here/adc.toml --json l.json --trace w.vcd --trace-worst adc");
  expect_status(1, "macirq run here/adc.response.toml --json r.json");
  EXPECT_EQ(json("l.json")["sources"]["adc"]["latency_ns"]["max"], found(result, "adc"));
  EXPECT_EQ(json("l.json")["sources"]["adc"]["worst"]["story"], result["sources"]["adc"]["story"]);
  EXPECT_EQ(json("r.json")["sources"]["adc"]["response_ns"]["max"],
            found(result, "adc", "response_ns"));
}

TEST_F(Worst, FindsAnUnderrunThatShortRunsMiss) {
  const tb::Json audio = worst(R"(
    mouse.moving = true
    card = [{name = "audio", period = "5.805ms", handler = "400us", deadline = "5.805ms"}]
    mask = [{name = "scsi", level = 2, length = "5ms", period = "250ms"}])",
                               "--source audio --witness .", 0)["sources"]["audio"];
  EXPECT_EQ(audio["loses"], "yes");
  EXPECT_GT(audio["latency_ns"]["found"], 5'805'000);
  expect_status(0, "macirq run audio.lost.toml --json r.json");
  EXPECT_GT(json("r.json")["sources"]["audio"]["lost"], 0);
}

TEST_F(Worst, ABudgetIsBrokenOpenOrProved) {
  const tb::Json adc = worst(masked_card, "--source adc", 0)["sources"]["adc"];
  const std::int64_t least = number(adc["latency_ns"]["found"]);
  const std::int64_t most = number(adc["latency_ns"]["bound"]);
  EXPECT_THAT(least, AllOf(Ge(2'030'000), Le(most - 1)));
  EXPECT_LE(most, 2'150'000);
  EXPECT_EQ(adc["loses"], "no");
  for (const auto& [allowed, verdict] :
       {std::pair(least - 1, "broken"), {least, "open"}, {most, "proved"}}) {
    const tb::Json result = worst(
        masked_card,
        fmt::format("--source adc --set budget.adc.max={}ns --set budget.adc.lost=0", allowed),
        allowed == most ? 0 : 1);
    EXPECT_EQ(result["budgets"][0]["verdict"], verdict);
    EXPECT_EQ(result["budgets"][1]["verdict"], "proved");
  }
}

TEST_F(Worst, GivesTheSameBytesForAnyNumberOfJobs) {
  write("s.toml", masked_card);
  for (const char* jobs : {"1", "3"})
    expect_status(0, fmt::format("macirq worst s.toml --jobs {0} --json {0}.json --csv {0}.csv "
                                 "--html {0}.html --witness {0}",
                                 jobs));
  expect_status(0, "diff -r 1 3 && cmp 1.json 3.json && cmp 1.csv 3.csv && cmp 1.html 3.html");
  EXPECT_EQ(read_csv(read("1.csv")).back().at("latency_ns_found"),
            std::to_string(found(json("1.json"), "adc")));
}

TEST_F(Worst, TheLargestValueIsProvedAndTheNextIsNot) {
  const std::string limit = "--source adc --set card.adc.complete_by=3ms --set budget.adc.late=0 ";
  const tb::Json largest = worst(masked_card, limit + "--largest card.adc.handler", 0)["largest"];
  const Time value = tb::parse_time(largest["value"]);
  EXPECT_THAT(value, AllOf(Ge(850us), Le(970us)));  // 3 ms, less the mask and the OS
  worst(masked_card, limit + "--set card.adc.handler=" + tb::format_time(value + 1us), 1);
  EXPECT_TRUE(worst(masked_card,
                    "--source adc --set card.adc.deadline=1ms --largest card.adc.handler",
                    1)["largest"]["value"]
                  .is_null());
  for (const auto& [options, message] :
       {std::pair("--largest card.adc.handler", "no budget and no deadline"),
        {"--largest card.adc.handlr", "did you mean 'card.adc.handler'"},
        {"--largest mouse.moving", "not a time"},
        {"--source dac", "no source named 'dac'"},
        {"--witness s.toml", "not a folder"}}) {
    const Finished done = shell(std::string("macirq worst s.toml ") + options);
    EXPECT_EQ(done.status, 2) << options;
    EXPECT_THAT(done.err, HasSubstr(message));
  }
}

TEST_F(Worst, OverloadHasNoBoundAndProvesNothing) {
  const tb::Json result = worst(R"(
    duration = "300ms"
    card = [{name = "adc", period = "100us", handler = "120us"}]
    vbl = [{name = "anim"}]
    budget = [{source = "anim", max = "10s"}])",
                                "--source anim", 1);
  EXPECT_TRUE(result["sources"]["anim"]["latency_ns"]["bound"].is_null());
  EXPECT_THAT(result["sources"]["anim"]["latency_ns"]["why"],
              AllOf(HasSubstr("overload"), HasSubstr("adc")));
  EXPECT_EQ(result["budgets"][0]["verdict"], "open");
}

TEST_F(Worst, RtlIsSearchedAndNotBounded) {
  if (!is_on_path("verilator") || is_sanitized())
    GTEST_SKIP() << "it needs verilator, and many runs";
  write("s.toml",
        "duration = '100ms'\nmouse.moving = true\ncard = [{name = 'sampler', period = "
        "'5ms'}]\nrtl.encoder = 'e.sv'");
  expect_status(0, "cp '" MACIRQ_SOURCE_DIR
                   "/rtl/irq_encoder.sv' e.sv && "
                   "macirq worst s.toml --source sampler --json w.json --witness a/b && "
                   "macirq run a/b/sampler.toml --json r.json");
  const tb::Json latency = json("w.json")["sources"]["sampler"]["latency_ns"];
  EXPECT_GT(latency["found"], 1'000'000);
  EXPECT_THAT(latency["why"], HasSubstr("RTL"));
  EXPECT_EQ(json("r.json")["sources"]["sampler"]["latency_ns"]["max"], latency["found"]);
}

// Three requests 10 µs apart lie deep in the capture, and the last waits for the other two.
TEST_F(Worst, MovesTheDensestPartOfACaptureToTheCriticalInstant) {
  write("c.csv", "time_ms\n5\n400\n90000\n90000.01\n90000.02\n95000\n");
  const tb::Json result = worst(
      "duration = '1s'\ncard = [{name = 'net', replay = 'c.csv', queue = 4, handler = '500us'}]\n"
      "mask = [{name = 'disk', level = 2, length = '2ms'}]",
      "--source net --witness w", 0);
  EXPECT_THAT(found(result, "net"),
              AllOf(Ge(3'000'000), Le(number(result["sources"]["net"]["latency_ns"]["bound"]))));
  EXPECT_EQ(result["sources"]["net"]["loses"], "no");
  expect_status(0, "macirq run w/net.toml --json r.json");
  EXPECT_EQ(json("r.json")["sources"]["net"]["latency_ns"]["max"], found(result, "net"));
}

TEST_F(Worst, AWitnessStandsAloneAndKeepsNamesAsText) {
  write("board.toml", "base = 'iicx'\ncpu.clock = '25MHz'\norigin.cpu.clock = 'assumed: a guess'");
  const tb::Json result = worst(
      "machine = 'board.toml'\ncost.scale = 2\nvbl = [{name = '../<a \"b\">', work = '900clk'}]",
      "--source '../<a \"b\">' --witness w --html p.html", 0);
  const tb::Json source = result["sources"].front();
  expect_status(0, "rm board.toml && macirq run --json r.json 'w/" +
                       source["latency_ns"]["witness"].get<std::string>() + "'");
  EXPECT_EQ(json("r.json")["sources"]["../<a \"b\">"]["latency_ns"]["max"],
            source["latency_ns"]["found"]);
  EXPECT_EQ(json("r.json")["basis"], result["basis"]);
  EXPECT_THAT(read("p.html"), AllOf(HasSubstr("../&#60;a"), testing::Not(HasSubstr("<a \""))));
}

TEST_F(Worst, CompareTakesItsResults) {
  write("s.toml", masked_card + "budget = [{source = 'adc', max = '2.5ms'}]");
  expect_status(0,
                "macirq worst s.toml --source adc --json a.json && macirq worst s.toml --source "
                "adc --seed 7 --json b.json && macirq compare a.json b.json");
  expect_status(1, "macirq worst s.toml --source adc --set mask.disk.length=3ms --json c.json");
  const Finished worse = shell("macirq compare a.json c.json");
  EXPECT_EQ(worse.status, 1);
  EXPECT_THAT(worse.out, AllOf(testing::ContainsRegex("latency bound, µs .* REGRESSION"),
                               testing::ContainsRegex("proved +broken +REGRESSION")));
  expect_status(0, "macirq compare c.json a.json");
}

}  // namespace
}  // namespace macirq::test
