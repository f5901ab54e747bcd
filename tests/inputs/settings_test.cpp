#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "tests/support/program.h"
#include "tests/support/scenarios.h"

namespace macirq::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::StartsWith;

std::string error_of(const std::string& toml, const std::vector<std::string>& sets = {}) {
  try {
    scenario(toml, sets);
  } catch (const tb::InputError& error) {
    return error.what();
  }
  return "accepted";
}

const tb::Setting& setting(const tb::Scenario& loaded, const std::string& key) {
  const auto is_it = [&key](const tb::Setting& one) { return one.key == key; };
  return *std::find_if(loaded.settings.begin(), loaded.settings.end(), is_it);
}

const std::string adc_card = "[[card]]\nname = 'adc'\nslot = 0xB\nperiod = '1ms'\n";

TEST(RamBanks, SetTheSizeAndRefuseWhatNoIiciCouldHave) {
  const std::string iici = "machine = 'iici'\n";
  const auto banks_for = [&](const std::string& toml) {
    return std::get<std::string>(setting(scenario(iici + toml), "ram.banks").value);
  };
  EXPECT_EQ(banks_for(""), "4MB, 4MB");
  EXPECT_EQ(banks_for("ram.size = '5MB'"), "1MB, 4MB");
  EXPECT_EQ(banks_for("ram.size = '3MB'"), "4MB, 0MB");
  EXPECT_EQ(scenario(iici + "ram.banks = ['1MB', '4MB']").machine.ram_size, Bytes{5 << 20});
  EXPECT_EQ(scenario(iici, {"ram.banks=16MB,16MB"}).machine.ram_size, Bytes{8 << 20});
  EXPECT_THAT(error_of(iici + "ram.banks = ['8MB', 0]"), HasSubstr("not a bank's size"));
  EXPECT_THAT(error_of(iici + "ram.banks = ['4MB']"), HasSubstr("banks A and B"));
  EXPECT_THAT(error_of(iici + "ram.banks = [0, '4MB']"), HasSubstr("needs RAM in bank A"));
  EXPECT_EQ(error_of(iici + "ram.banks = [0, '4MB']\nvideo.card = 'toby'"), "accepted");
  EXPECT_THAT(error_of(iici + "ram = {size = '8MB', banks = ['1MB', '1MB']}"),
              HasSubstr("only 2MB"));
  EXPECT_THAT(error_of("ram.banks = ['4MB', '4MB']"), HasSubstr("macii has no banks"));
}

TEST(Quantities, OneTimeHasManySpellings) {
  for (const char* text : {"1ms", "1 ms", "1000us", "1000\u00B5s", "1000\u03BCs", "0.001s", "1MS",
                           "1000000ns", "1e-3s", "1_000us", "+1 msec", ".001 sec"}) {
    EXPECT_EQ(tb::parse_time(text), 1ms) << text;
  }
}

TEST(Quantities, AreExactAndComeBackAsTheyWent) {
  EXPECT_EQ(tb::parse_frequency("15.6672MHz"), Hertz{15'667'200});
  EXPECT_EQ(tb::format_frequency(Hertz{783'360}), "783.36kHz");
  EXPECT_EQ(tb::format_time(25'600ns), "25.6us");
  EXPECT_EQ(tb::format_time(0s), "0s");
  EXPECT_EQ(tb::parse_size("2.5MB"), Bytes{0x28'0000});
  EXPECT_EQ(tb::parse_size("0.5 MB"), tb::parse_size("512KiB"));
  EXPECT_EQ(tb::parse_period("44.1kHz", 1ns), 22'676ns);
  EXPECT_EQ(tb::parse_time("1.5 min"), 90s);
  EXPECT_EQ(tb::parse_integer("31_250"), 31'250);
  EXPECT_EQ(tb::parse_integer("0xF_F"), 255);
  for (const char* text : {"_1us", "1__0us", "1_us"})
    EXPECT_THROW(tb::parse_time(text), tb::BadValue) << text;
  EXPECT_EQ(tb::parse_work("600clk"), tb::Work{600_clk});
}

TEST(Settings, ASlotHasManySpellings) {
  for (const std::string slot : {"11", "0xB", "B", "$B", "b"}) {
    EXPECT_EQ(scenario(adc_card, {"card.adc.slot=" + slot}).cards.at(0).slot, Slot{11}) << slot;
  }
}

TEST(Settings, TheCommandLineWinsOverTheScenarioAndThatOverTheMachine) {
  EXPECT_EQ(scenario("").machine.video.depth, Depth{8});
  EXPECT_EQ(scenario("video.depth = 4").machine.video.depth, Depth{4});
  EXPECT_EQ(scenario("video.depth = 4", {"video.depth=2"}).machine.video.depth, Depth{2});
}

TEST(Settings, AChangedFigureLosesItsOriginAndNamesItsPlace) {
  EXPECT_EQ(setting(scenario(""), "cpu.clock").origin, Origin::published);
  const tb::Scenario changed = scenario("\ncpu.clock = '25MHz'");
  EXPECT_EQ(setting(changed, "cpu.clock").origin, Origin::chosen);
  EXPECT_EQ(setting(changed, "cpu.clock").source, "test.toml:2");
}

TEST(Settings, AtMostTwoFiguresAreFitted) {
  const std::vector<tb::Setting> all = scenario("").settings;
  const auto fitted = [](const tb::Setting& one) { return one.origin == Origin::fitted; };
  EXPECT_LE(std::count_if(all.begin(), all.end(), fitted), 2);
}

TEST(Settings, AMachineFileBuildsOnItsBaseAndIsFoundBesideWhatNamesIt) {
  const Folder folder;
  folder.write("boards/fast.toml", "base = 'macii'\ncpu.clock = '40MHz'\nram.wait_states = 4");
  folder.write("boards/mine.toml", "base = 'fast.toml'\nram.wait_states = 1");
  const Machine machine = scenario("", {"machine=" + folder.path("boards/mine.toml")}).machine;
  EXPECT_EQ(machine.cpu_clock, Hertz{40'000'000});
  EXPECT_EQ(machine.ram_wait_states, 1_clk);
  EXPECT_EQ(machine.via_clock, Hertz{783'360});
}

TEST(Settings, BasesThatGoRoundAreRefused) {
  const Folder folder;
  folder.write("loop.toml", "base = 'loop.toml'");
  EXPECT_THAT(error_of("", {"machine=" + folder.path("loop.toml")}),
              HasSubstr("loop.toml:1: the bases"));
}

TEST(Settings, EachMistakeGetsItsLineAndCause) {
  struct Mistake {
    std::string toml;
    int line;
    const char* cause;
  };
  const std::vector<Mistake> mistakes = {
      {"seed = 1\nvideo.dept = 8", 2, "unknown key 'video.dept'; did you mean 'video.depth'?"},
      {"\n\nduration = '2 MHz'", 3, "wrong unit"},
      {"duration = 2", 1, "needs a unit"},
      {"duration = '1,500us'", 1, "comma"},
      {"duration = '-1s'", 1, "negative"},
      {"duration = '1000.5ns'", 1, "whole number of nanoseconds"},
      {"duration = '99999999999s'", 1, "too large"},
      {"[video]\ndepth = 3", 2, "no depth of 3 bits"},
      {"irq.via1 = 8", 1, "not between 1 and 7"},
      {"mouse.moving = 'yes'", 1, "not one of true, false"},
      {"seed = [1, 2]", 1, "must be one"},
      {"seed = 1\nSeed = 2", 2, "given twice"},
      {"\nmachine = 'mac2'", 2, "neither a file nor a built-in machine"},
      {"seed = 1\nseed 2", 2, "not valid TOML"},
      {"[[cards]]\nname = 'a'", 1, "did you mean 'card'?"},
      {"[card]\nname = 'a'", 2, "[[card]]"},
      {"\n[[card]]\nname = 'a'\nslot = 10", 3, "needs a 'period'"},
      {"[[card]]\nname = 'a'\nslot = 9\nperiod = '1ms'", 3,
       "slot $9 is occupied by the video card"},
      {adc_card + "[[card]]\nname = 'b'\nperiod = '1ms'\nslot = 11", 8, "occupied by card 'adc'"},
      {"[[card]]\nname = 'a'\nslot = 3", 3, "not a slot"},
      {adc_card + "jitter = '2ms'", 5, "longer than its period"},
      {adc_card + "[[vbl]]\nname = 'adc'", 6, "already used at test.toml:2"},
      {"[[vbl]]\nname = 'tick'", 2, "kept for the system"},
      {"[[vbl]]\nname = 'a'\nevery = 2\nphase = 2", 4, "must be less"},
      {"[[vbl]]\nname = 'a'\nslot = 12", 3, "no video card"},
      {"machine = 'plus'\nirq.via1 = 2", 2, "the plus has no encoder"},
      {"machine = 'se'\nsound.playing = true", 2, "the se has no sound chip"},
      {"machine = 'se'\n" + adc_card, 4, "the se has no slots"},
      {"machine = 'iici'\n" + adc_card, 4, "slots are $C to $E"},
      {"machine = 'se30'\nvideo.depth = 8", 2, "it offers 1"},
      {"machine = 'iici'\nvideo.slot = 12", 2, "cannot move"},
      {"machine = 'iici'\nvideo.wait_states = 1", 2, "set ram.wait_states"},
      {"machine = 'plus'\nos.version = 6.0\ncursor.deferred = true", 3, "no Deferred Task Manager"},
      {"os.version = '6.0.3'\n[[timer]]\nname = 't'\nperiod = '1ms'\nextended = true", 5,
       "needs os.version 7.0"},
      {"os.version = '6.0'\n[[timer]]\nname = 't'\nperiod = '1.5ms'", 4, "whole milliseconds"},
      {"[[timer]]\nname = 't'\nperiod = '1500ns'", 3, "whole microseconds"},
      {"cpu.slow_clock = '20MHz'", 1, "above cpu.clock"},
      {"[[budget]]\nsource = 'tik'\nmax = '1ms'", 2, "did you mean 'tick'?"},
      {"[[budget]]\nsource = 'tick'", 2, "needs a 'max'"},
      {"budget = [{source = 'tick', lost = 0},\n{source = 'tick', lost = 1}]", 2,
       "an earlier budget"},
  };
  for (const Mistake& mistake : mistakes) {
    EXPECT_THAT(error_of(mistake.toml),
                AllOf(StartsWith("test.toml:" + std::to_string(mistake.line) + ": "),
                      HasSubstr(mistake.cause)));
  }
}

TEST(Settings, ACardWithNoSlotTakesTheFirstFreeOne) {
  const std::string cards =
      "card = [{name = 'a', period = '1ms'}, {name = 'b', slot = 10, period = '1ms'}]";
  EXPECT_EQ(scenario(cards).cards.at(0).slot, Slot{0xB});
  EXPECT_EQ(scenario("machine = 'iici'\nvideo.card = 'toby'").machine.video.slot, Slot{0xC});
  EXPECT_THAT(error_of(cards, {"machine=plus"}), HasSubstr("no free slot"));
}

TEST(Settings, AClashIsBlamedOnWhatWasSetLast) {
  EXPECT_THAT(error_of(adc_card, {"video.slot=11"}),
              StartsWith("--set video.slot=11: slot $B is occupied"));
  EXPECT_THAT(error_of(adc_card, {"card.abc.period=1ms"}), HasSubstr("did you mean 'adc'?"));
}

}  // namespace
}  // namespace macirq::test
