#include <sstream>

#include <gmock/gmock.h>

#include "tests/support/tools.h"
#include "tests/support/verdicts.h"

namespace macirq::test {
namespace {

using testing::AllOf;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;
using testing::StartsWith;

TEST(Validate, EveryStockMachinePassesAndNoCheckSimulatesMoreThanTenSeconds) {
  for (const std::string& machine : stock_machines) {
    const tb::Json checks = verdicts({"machine=" + machine});
    EXPECT_THAT(failures(checks), IsEmpty()) << machine;
    EXPECT_GT(with_status(checks, "pass").size(), checks.size() / 2) << machine;
    for (const tb::Json& check : checks) {
      EXPECT_NE(check["relies_on"], "") << check;
      EXPECT_NE(check["detail"], "") << check;
      EXPECT_LE(check.value("simulated_ns", std::int64_t{0}), 10s / 1ns) << check;
    }
  }
}

TEST(Validate, HarmlessChangesPass) {
  const std::vector<std::vector<std::string>> changes = {
      {"cpu.clock=33MHz"},
      {"cpu.clock=40MHz"},
      {"ram.wait_states=0", "rom.wait_states=0", "video.wait_states=0"},
      {"video.card=mdc824", "video.slot=14"},
      {"video.wait_states=240"},  // the time-out is 256
      {"os.version=6.0"},
      {"cursor.deferred=true"},
      {"machine=plus", "cpu.clock=16MHz"},
      {"machine=iici", "cpu.clock=50MHz"}};
  for (const std::vector<std::string>& sets : changes)
    EXPECT_THAT(failures(verdicts(sets)), IsEmpty()) << testing::PrintToString(sets);
}

TEST(Validate, SkipsGiveTheirReasons) {
  const auto reason = [](const std::string& set, const std::string& check) {
    return with_status(verdicts({set}, {check}), "skip");
  };
  EXPECT_THAT(reason("machine=plus", "slots.each"), ElementsAre(HasSubstr("no slots")));
  EXPECT_THAT(reason("machine=se", "via2.clock"), ElementsAre(HasSubstr("no VIA2")));
  EXPECT_THAT(reason("machine=iici", "via2.clock"), ElementsAre(HasSubstr("RBV")));
  EXPECT_THAT(reason("machine=plus", "sound"), ElementsAre(HasSubstr("no sound chip")));
  EXPECT_THAT(reason("video.card=toby", "depth_32"), ElementsAre(HasSubstr("lacks that depth")));
  EXPECT_THAT(reason("os.version=6.0", "timers.drift"), ElementsAre(HasSubstr("7")));
}

TEST(Validate, OnlyTakesGlobsPartsOfNamesAndLists) {
  const auto names = [](std::vector<std::string> options) {
    options.insert(options.begin(), {"validate", "--json", "-"});
    const tb::Json result = tb::Json::parse(Folder().macirq(options).out);
    std::vector<std::string> found;
    for (const tb::Json& check : result["checks"]) found.push_back(check["name"]);
    return found;
  };
  EXPECT_THAT(names({"--only", "via?.clock"}), ElementsAre("via1.clock", "via2.clock"));
  EXPECT_THAT(names({"--only", "RACES"}), ElementsAre("via1.races", "via2.races"));
  EXPECT_THAT(names({"--only", "nmi,bus.cards", "--only", "*.nmi_edge"}),
              ElementsAre("bus.cards", "interrupts.nmi_edge"));
}

TEST(Validate, ExitsWith0ForAPassAndLeavesNoFiles) {
  const Folder folder;
  const Finished run = folder.macirq({"validate", "--machine", "iici", "--only", "via?.clock"});
  EXPECT_EQ(run.status, 0);
  EXPECT_THAT(run.out, HasSubstr("1 passed, 0 failed, 1 skipped"));
  EXPECT_EQ(run.err, "");
  EXPECT_THAT(folder.names(), IsEmpty());
}

TEST(Validate, ExitsWith1AndEndsWithTheFirstFailure) {
  const Finished run =
      Folder().macirq({"validate", "--set", "via.clock=391.68kHz", "--only", "cards,via?.clock"});
  EXPECT_EQ(run.status, 1);
  const std::size_t summary = run.out.find("1 passed, 2 failed, 0 skipped");
  ASSERT_NE(summary, std::string::npos) << run.out;
  EXPECT_THAT(run.out.substr(summary), AllOf(HasSubstr("391.7"), Not(HasSubstr("via2")),
                                             HasSubstr("macirq-failures/via1.clock.vcd")));
}

TEST(Validate, ExitsWith2ForBadInput) {
  for (const auto& [option, value] :
       {std::pair("--only", "no.such"), {"--machine", "lisa"}, {"--set", "via.clock=quick"}}) {
    const Finished run = Folder().macirq({"validate", option, value});
    EXPECT_EQ(run.status, 2) << option;
    EXPECT_THAT(run.err, HasSubstr(value));
    EXPECT_EQ(run.out, "");
  }
}

TEST(Validate, AFailureLeavesAShortWaveformAroundItsMoment) {
  const Folder folder;
  const Finished run =
      folder.macirq({"validate", "--set", "via.clock=391.68kHz", "--only", "cards,via1.clock",
                     "--waveforms", "my waves", "--json", "-"});
  const tb::Json checks = tb::Json::parse(run.out)["checks"];
  EXPECT_FALSE(checks[0].contains("waveform"));
  const std::string file = "my waves/" + checks[1].at("waveform").get<std::string>();
  const std::int64_t at = checks[1].at("at_ns");
  EXPECT_NEAR(static_cast<double>(at), 20'002 / 391'680.0 * 1e9, 100e3);  // T2 counts 20,000

  std::vector<std::int64_t> times;
  std::istringstream lines(folder.read(file));
  for (std::string line; std::getline(lines, line);) {
    if (line.rfind('#', 0) == 0) times.push_back(std::stoll(line.substr(1)));
  }
  ASSERT_GT(times.size(), 2U);
  EXPECT_LT(times.front(), at);
  EXPECT_GE(times.back(), at);
  EXPECT_LE(times.back() - times.front(), 1ms / 1ns);

  if (!is_on_path("vcd2fst")) GTEST_SKIP() << "vcd2fst is not on the PATH";
  EXPECT_EQ(folder.run({"vcd2fst", file, "wave.fst"}).status, 0);
  EXPECT_THAT(folder.run({"fst2vcd", "wave.fst"}).out, HasSubstr("ipl_n"));
}

TEST(Validate, TheVerdictsStandIfTheWaveformsCannotBeWritten) {
  const Folder folder;
  folder.write("waves", "a file");
  const Finished run = folder.macirq(
      {"validate", "--set", "irq.scc=3", "--only", "encoder.levels", "--waveforms", "waves/inner"});
  EXPECT_EQ(run.status, 1);
  EXPECT_THAT(run.out, AllOf(HasSubstr("1 failed"), Not(HasSubstr(".vcd"))));
  EXPECT_THAT(run.err, HasSubstr("no waveforms"));
  EXPECT_EQ(folder.macirq({"validate", "--waveforms", "waves"}).status, 2);
}

// One check fails with awkward text, one passes and one is skipped.
class ValidateFiles : public testing::Test {
 protected:
  void SetUp() override {
    folder.write("slow.toml",
                 "[[card]]\nname = 'a<b&\"c'\nslot = 0xB\nperiod = '1ms'\nwait_states = 300");
    const Finished run =
        folder.macirq({"validate", "slow.toml", "--only", "cards,via1.clock,depth_32", "--junit",
                       "v.xml", "--json", "v.json", "--csv", "v.csv"});
    ASSERT_EQ(run.status, 1) << run.err;
  }

  Folder folder;
};

TEST_F(ValidateFiles, JsonSaysWhatWasExpectedWhatWasSeenAndWhen) {
  const tb::Json result = tb::Json::parse(folder.read("v.json"));
  EXPECT_EQ(result["format"], 1);
  EXPECT_EQ(result["config"]["machine"], "macii");
  EXPECT_THAT(with_status(result["checks"], "pass"), ElementsAre(StartsWith("via1.clock")));
  EXPECT_THAT(with_status(result["checks"], "skip"), ElementsAre(StartsWith("cursor.depth_32")));
  const tb::Json& failed = result["checks"][0];
  EXPECT_THAT(failed.value("expected", ""), HasSubstr("a<b&\"c"));
  EXPECT_THAT(failed.value("seen", ""), StartsWith("a bus error"));
  EXPECT_GT(failed.at("at_ns"), 25'600);  // NuBus's time-out
}

TEST_F(ValidateFiles, CsvHasARowForEachCheck) {
  std::vector<std::string> rows;
  std::istringstream lines(folder.read("v.csv"));
  for (std::string line; std::getline(lines, line);) rows.push_back(line);
  EXPECT_THAT(rows, Contains(HasSubstr("a<b&\"\"c")));
  for (std::string& row : rows) row.erase(std::remove(row.begin(), row.end(), '"'), row.end());
  EXPECT_THAT(rows,
              ElementsAre("name,status,detail", StartsWith("bus.cards,fail,Expected"),
                          StartsWith("via1.clock,pass,"), StartsWith("cursor.depth_32,skip,")));
}

TEST_F(ValidateFiles, JunitIsWellFormedAndEscaped) {
  EXPECT_THAT(folder.read("v.xml"),
              AllOf(HasSubstr(R"(tests="3" failures="1" errors="0" skipped="1")"),
                    HasSubstr("a&#60;b&#38;&#34;c"), Not(HasSubstr("a<b"))));
  if (!is_on_path("xmllint")) GTEST_SKIP() << "xmllint is not on the PATH";
  const auto query = [this](const std::string& path) {
    return folder.run({"xmllint", "--xpath", "string(" + path + ")", "v.xml"}).out;
  };
  EXPECT_THAT(query("//testcase[@name='bus.cards']/failure/@message"), HasSubstr("'a<b&\"c'"));
  EXPECT_THAT(query("//testcase[skipped]/@name"), StartsWith("cursor.depth_32"));
}

TEST(Validate, OneJobAndTwoGiveTheSameBytes) {
  const auto outputs = [](const char* jobs) {
    const Folder folder;
    const Finished run = folder.macirq(
        {"validate", "--set", "irq.scc=2", "--jobs", jobs, "--json", "v.json", "--junit", "v.xml"});
    return std::vector{run.out, folder.read("v.json"), folder.read("v.xml"),
                       folder.read("macirq-failures/encoder.levels.vcd")};
  };
  const std::vector<std::string> one = outputs("1");
  EXPECT_THAT(one, testing::Each(Not(IsEmpty())));
  EXPECT_TRUE(one == outputs("2"));
}

}  // namespace
}  // namespace macirq::test
