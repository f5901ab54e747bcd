#include "tb/settings/variation.h"
#include "tests/support/terminal.h"

namespace macirq::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

std::vector<std::string> values_of(const std::string& text) {
  return tb::parse_variations({text}).at(0).values;
}

TEST(Variation, IsAListOfValuesAndRanges) {
  EXPECT_THAT(values_of("seed=7, 1..3,10..20:5"),
              ElementsAre("7", "1", "2", "3", "10", "15", "20"));
  EXPECT_THAT(values_of("card.a.period=500us..2ms:0.75ms"), ElementsAre("500us", "1.25ms", "2ms"));
  EXPECT_THAT(values_of("cpu.clock=16MHz..33MHz:8MHz"), ElementsAre("16MHz", "24MHz", "32MHz"));
  EXPECT_THAT(values_of("ram.size=4MB..8MB:4MB"), ElementsAre("4MB", "8MB"));
  EXPECT_THAT(values_of("serial.work=0clk..100clk:100clk"), ElementsAre("0clk", "100clk"));
  EXPECT_THAT(values_of("rtl.encoder=../a.sv,b/../c.sv"), ElementsAre("../a.sv", "b/../c.sv"));
}

TEST(Variation, ThatIsUnclearOrTooLargeIsRefused) {
  for (const char* text : {"seed", "seed=", "seed=1,,2", "seed=3..1", "seed=1..3:0", "seed=1..x",
                           "duration=1s..2s", "duration=1s..2s:1", "seed=0..9000000000000000000"}) {
    EXPECT_THROW(values_of(text), tb::InputError) << text;
  }
  EXPECT_THROW(tb::parse_variations({"seed=1", "Seed=2"}), tb::InputError);
  EXPECT_THROW(tb::parse_variations({"seed=1..1000", "ram.wait_states=0..100"}), tb::InputError);
  EXPECT_EQ(tb::count_points(tb::parse_variations({"seed=1..1000", "ram.wait_states=1..100"})),
            100'000);
}

class SweepCommand : public AtTheTerminal {
 protected:
  const std::string hundred =
      "macirq sweep acquisition --duration 100ms --vary machine=macii,iici --vary video.depth=1,8 "
      "--vary seed=1..25 ";
};

TEST_F(SweepCommand, GivesTheSameBytesWithOneJobTwoJobsAndFourShards) {
  if (!is_on_path("parallel")) GTEST_SKIP() << "GNU parallel is not on the PATH";
  expect_status(0, hundred + "--jobs 1 --csv one.csv --json one.json");
  expect_status(0, hundred + "--jobs 2 --csv two.csv --json two.json");
  expect_status(
      0, "HOME=$PWD parallel " + hundred + "--jobs 1 --shard {}/4 --json part{}.json ::: 3 1 4 2");
  expect_status(0, "macirq merge part4.json part[123].json --csv four.csv --json four.json");
  EXPECT_EQ(read_csv(read("one.csv")).size(), 100);
  for (const std::string other : {"two", "four"}) {
    EXPECT_TRUE(read(other + ".csv") == read("one.csv")) << other;
    EXPECT_TRUE(read(other + ".json") == read("one.json")) << other;
  }
}

TEST_F(SweepCommand, APointIsThatRun) {
  expect_status(0, hundred + "--shard 78/100 --json sweep.json");
  expect_status(0,
                "macirq run acquisition --duration 100ms --machine iici --set video.depth=8 --seed "
                "3 --json run.json");
  const tb::Json point = json("sweep.json")["points"].at(0);
  EXPECT_EQ(point["settings"],
            (tb::Json{{"machine", "iici"}, {"video.depth", "8"}, {"seed", "3"}}));
  EXPECT_EQ(point["sources"]["adc"]["latency_ns"],
            json("run.json")["sources"]["adc"]["latency_ns"]);
}

TEST_F(SweepCommand, AFailingPointIsRecordedAndTheRestGoOn) {
  expect_status(1, "macirq sweep --duration 50ms --vary irq.via2=9,3,2 --json r.json");
  const tb::Json points = json("r.json")["points"];
  ASSERT_EQ(points.size(), 3);
  EXPECT_EQ(points[0]["status"], "error");
  EXPECT_THAT(points[0]["detail"], HasSubstr("not between 1 and 7"));
  EXPECT_EQ(points[1]["status"], "failed");
  EXPECT_THAT(points[1]["detail"], HasSubstr("system error 13"));
  EXPECT_EQ(points[2]["status"], "ok");
}

TEST_F(SweepCommand, WithNoPointThatLoadsIsBadInput) {
  EXPECT_THAT(shell("macirq sweep --vary sede=1..90000").err, HasSubstr("did you mean 'seed'"));
  for (const std::string options :
       {"", "--vary sede=1", "--vary seed=1 --seed 2", "--vary seed=1 --shard 0/2",
        "--vary seed=1 --shard 3/2", "--vary seed=1 --shard 2"})
    expect_status(2, "macirq sweep " + options);
}

TEST_F(SweepCommand, CsvKeepsNamesAsText) {
  write("s.toml", awkward_scenario);
  EXPECT_THAT(shell("macirq sweep s.toml --vary seed=1 --csv -").out,
              testing::AllOf(HasSubstr(",<script>_requests,"), HasSubstr(",\"'=1+1_requests\","),
                             HasSubstr(R"(,"a ""b"" c_requests",)")));
}

TEST_F(SweepCommand, MergeTellsOfMissingAndForeignShards) {
  const std::string sweep = "macirq sweep --vary seed=1..4 --duration ";
  expect_status(0, sweep + "20ms --shard 1/2 --json a.json && " + sweep +
                       "30ms --shard 2/2 --json longer.json && macirq run --json run.json");
  const Finished half = shell("macirq merge a.json a.json --json half.json");
  EXPECT_EQ(half.status, 1);
  EXPECT_THAT(half.out, HasSubstr("2 of 4 points"));
  EXPECT_EQ(json("half.json")["partial"], true);
  for (const std::string other : {"longer.json", "run.json", "none.json", "--json a.json"})
    expect_status(2, "macirq merge a.json " + other);

  tb::Json changed = json("a.json");
  changed["points"][0]["sources"]["tick"]["lost"] = 1;
  write("changed.json", changed.dump());
  EXPECT_THAT(shell("macirq merge a.json changed.json").err,
              HasSubstr("another result for point 0"));
}

}  // namespace
}  // namespace macirq::test
