#include <sstream>

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <nlohmann/json.hpp>

#include "tests/support/program.h"
#include "tests/support/tools.h"

namespace macirq::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

class CommandLine : public testing::Test, public Folder {};

TEST_F(CommandLine, EveryTableFitsEightyColumns) {
  write("long.toml", "vbl = [{name = '" + std::string(100, 'x') + "', work = '200ms'}]");
  for (const std::vector<std::string>& command : {std::vector<std::string>{"run"},
                                                  {"run", "long.toml"},
                                                  {"run", "busy", "--explain", "adc"},
                                                  {"cursor", "--set", "video.card=mdc824"},
                                                  {"show"},
                                                  {"list"}}) {
    const Finished done = macirq(command);
    EXPECT_EQ(done.status, 0);
    EXPECT_EQ(done.err, "");
    EXPECT_NE(done.out, "");
    std::istringstream lines(done.out);
    for (std::string line; std::getline(lines, line);) {
      const auto begins_character = [](char byte) { return (byte & 0xC0) != 0x80; };
      EXPECT_LE(std::count_if(line.begin(), line.end(), begins_character), 80) << line;
    }
  }
}

TEST_F(CommandLine, JsonOnStandardOutputIsAllThatIsThere) {
  const auto result =
      nlohmann::json::parse(macirq({"run", "--duration", "1s", "--seed", "7", "--json", "-"}).out);
  EXPECT_EQ(result["format"], 1);
  EXPECT_EQ(result["simulated_ns"], 1'000'000'000);
  EXPECT_EQ(result["config"]["seed"], 7);
  EXPECT_EQ(result["ticks"], 60);
}

TEST_F(CommandLine, TheNumberOfJobsChangesNothing) {
  EXPECT_EQ(macirq({"cursor", "--jobs", "1", "--json", "-"}).out,
            macirq({"cursor", "--jobs", "3", "--json", "-"}).out);
}

TEST_F(CommandLine, CsvKeepsNamesAsText) {
  write("names.toml", R"(vbl = [{name = "=1+1"}, {name = 'a "b", c'}])");
  const std::string csv = macirq({"run", "names.toml", "--csv", "-"}).out;
  EXPECT_THAT(csv, testing::StartsWith("source,requests,served,lost,pending,"));
  EXPECT_THAT(csv, HasSubstr("\n\"'=1+1\",120,120,0,0,"));
  EXPECT_THAT(csv, HasSubstr("\n\"a \"\"b\"\", c\",120,"));
}

TEST_F(CommandLine, BadInputIsStatusTwoWithItsPlaceAndWritesNothing) {
  write("old.json", "old");
  for (const char* mistake : {"\nsede = 1", "\nduration = '2Hz'", "\nvideo.depth = 3",
                              "\ncard = [{name = 'a', slot = 9, period = '1ms'}]"}) {
    write("bad.toml", mistake);
    const Finished done = macirq({"run", "bad.toml", "--json", "old.json"});
    EXPECT_EQ(done.status, 2);
    EXPECT_THAT(done.err, testing::StartsWith("macirq: bad.toml:2: "));
    EXPECT_EQ(done.out, "");
  }
  EXPECT_EQ(macirq({"run", "--nonsense"}).status, 2);
  EXPECT_EQ(macirq({}).status, 2);
  EXPECT_EQ(read("old.json"), "old");
}

TEST_F(CommandLine, AnOutputThatCannotBeWrittenSparesTheOthers) {
  write("old.json", "old");
  EXPECT_EQ(macirq({"run", "--json", "old.json", "--csv", "no/such.csv"}).status, 2);
  EXPECT_EQ(macirq({"run", "--json", "old.json", "--csv", "/dev/full"}).status, 3);
  EXPECT_EQ(read("old.json"), "old");
  EXPECT_THAT(names(), ElementsAre("old.json"));
}

TEST_F(CommandLine, NoOutputOverwritesAnInput) {
  write("mine.toml", "seed = 2");
  const Finished done = macirq({"run", "mine.toml", "--json", "./mine.toml"});
  EXPECT_EQ(done.status, 2);
  EXPECT_THAT(done.err, HasSubstr("is an input"));
  EXPECT_EQ(read("mine.toml"), "seed = 2");
}

TEST_F(CommandLine, AGuestCrashIsAResultWithStatusOne) {
  const Finished done = macirq({"run", "--set", "irq.via2=3", "--json", "crash.json"});
  EXPECT_EQ(done.status, 1);
  EXPECT_THAT(done.err, HasSubstr("system error 13"));
  EXPECT_EQ(nlohmann::json::parse(read("crash.json"))["violations"][0]["rule"], "crash");
}

TEST_F(CommandLine, ABrokenBudgetIsStatusOne) {
  EXPECT_EQ(macirq({"run", "--set", "budget.tick.max=2ms"}).status, 0);
  const Finished done = macirq({"run", "--set", "budget.tick.max=100us"});
  EXPECT_EQ(done.status, 1);
  EXPECT_THAT(done.err, HasSubstr("'tick' has a max of"));
}

TEST_F(CommandLine, ExplainTellsOneSourcesStory) {
  EXPECT_THAT(macirq({"run", "--explain", "tick"}).out,
              testing::ContainsRegex("worst request of tick.*\ncursor +[0-9.]+ +9[0-9.]+\n.*#"));
  EXPECT_EQ(macirq({"run", "--explain", "nobody"}).status, 2);
}

TEST_F(CommandLine, EveryExampleRuns) {
  int examples = 0;
  for (const auto& file : std::filesystem::directory_iterator(MACIRQ_SOURCE_DIR "/examples")) {
    if (file.path().extension() != ".toml" || !can_run(read(file.path()))) continue;
    EXPECT_EQ(macirq({"run", file.path()}).status, 0) << file;
    ++examples;
  }
  EXPECT_GT(examples, 0);
}

}  // namespace
}  // namespace macirq::test
