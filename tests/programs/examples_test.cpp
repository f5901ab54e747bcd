// The programs of examples/m68k, built by their Makefile and run by their scenarios.
#include "tests/programs/containers.h"
#include "tests/programs/workshop.h"

namespace macirq::test {
namespace {

class M68kExamples : public Workshop {
 protected:
  /// Builds the file in a copy of the folder, and gives the scenario that goes with it.
  std::string example(const std::string& name, const std::string& extension) const {
    std::filesystem::copy(MACIRQ_SOURCE_DIR "/examples/m68k", folder.path(""));
    const Finished made = folder.run({"make", "--always-make", name + extension});
    EXPECT_EQ(made.status, 0);
    EXPECT_THAT(made.err, testing::Not(testing::ContainsRegex("[Ww]arning|rror")));
    return folder.read(name + ".toml");
  }

  static double worst(const Json& result, const std::string& source) {
    return result.at("sources").at(source).at("latency_ns").at("max").get<double>();
  }
};

TEST_F(M68kExamples, TheTimerRunsEachMillisecondUnderItsSymbol) {
  const std::string toml = example("timer", ".elf");
  for (const std::string& machine : both_machines) {
    const Json result = result_on(machine, toml);
    EXPECT_EQ(result["violations"], Json::array());
    EXPECT_NEAR(result["sources"].at("metronome")["served"].get<double>(), 2000, 5) << machine;
    // Six ticks take between five and six times 16.6 ms.
    EXPECT_NEAR(result["programs"]["timer"]["d0"].get<double>(), 91.5, 10) << machine;
    EXPECT_THAT(each(result["log"], "text"), testing::ElementsAre("the timer is on."));
  }
}

TEST_F(M68kExamples, TheDriverServesTheRtlCardAndDefersItsWork) {
  if (!is_on_path("verilator")) GTEST_SKIP() << "verilator is not on the PATH";
  const Json result = result_of(example("sampler_driver", ".elf"));
  EXPECT_EQ(result["violations"], Json::array());
  EXPECT_EQ(result["programs"]["driver"]["d0"], 0);
  for (const char* name : {"sampler", "read_samples"}) {
    const Json& source = result["sources"].at(name);
    EXPECT_NEAR(source["served"].get<double>(), 200 / 1.3, 2) << name;
    EXPECT_EQ(source["lost"], 0) << name;
  }
}

TEST_F(M68kExamples, TheInitDefersTheCursorAsTheSettingDoes) {
  const std::string toml = example("defer_cursor", ".bin");
  const std::string without_init = toml.substr(0, toml.find("[[program]]"));
  const Json by_init = result_of(toml);
  const Json by_setting = result_of(without_init, {"--set", "cursor.deferred=true"});
  const Json by_neither = result_of(without_init);
  EXPECT_EQ(by_init["violations"], Json::array());
  EXPECT_GT(worst(by_neither, "adc"), 700e3);  // the shortest update that Apple gives
  EXPECT_LT(worst(by_init, "adc"), worst(by_neither, "adc") / 3);
  // What is left is the patch's own work, and the INIT's includes a trap. Each run's worst also has
  // its own luck with the other interrupts.
  const auto gain = [&](const Json& result) {
    return worst(by_neither, "adc") - worst(result, "adc");
  };
  EXPECT_NEAR(gain(by_init) / gain(by_setting), 1, 0.04);

  // The cursor is still drawn, and as often.
  const auto drawing = [](const Json& result) {
    for (const Json& part : result["cpu"]) {
      if (part["activity"] == "cursor") return part["ns"].get<double>();
    }
    return 0.0;
  };
  EXPECT_NEAR(drawing(by_init) / drawing(by_setting), 1, 0.05);
}

TEST_F(M68kExamples, TheApplicationLoadsItsSegmentAnewForEachEvent) {
  const std::string toml = example("segments", ".bin");
  // With LoadTrap set, each LoadSeg stops in the debugger.
  assemble("st 0x12D; rts");
  for (const std::string& machine : both_machines) {
    const Json result = result_on(machine, toml);
    EXPECT_EQ(result["violations"], Json::array());
    EXPECT_EQ(result["programs"]["segments"]["state"], "quit");
    EXPECT_THAT(each(result["log"], "text"), testing::ElementsAre("ten null events"));

    Words expected(1 + 10, "");
    expected.emplace_back("ten null events");
    const Json watched = result_on(machine, toml + "[[program]]\nname = 'watch'\nfile = 'code'");
    EXPECT_EQ(each(watched["log"], "text"), expected);
  }
}

TEST_F(M68kExamples, TheApplicationRunsFromEachContainer) {
  const std::string toml = example("segments", ".bin");
  const std::string fork = folder.read("segments.bin");
  for (const std::string& content : {macbinary(fork), apple_double(fork)}) {
    folder.write("segments.bin", content);
    EXPECT_EQ(result_of(toml)["programs"]["segments"]["state"], "quit");
  }
}

}  // namespace
}  // namespace macirq::test
