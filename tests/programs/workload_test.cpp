// A long computation comes out right however often it is interrupted.
#include "tests/programs/workshop.h"

namespace macirq::test {
namespace {

class MixWorkload : public Workshop {
 protected:
  static inline const std::string under_load =
      "mouse.moving = true\n" + one_program +
      "[[timer]]\nname = 'kilohertz'\nperiod = '1ms'\nextended = true\n";

  void build(const std::string& processor, int rounds) const {
    const std::string source = MACIRQ_SOURCE_DIR "/tests/programs/mix.c";
    compile({processor, "-DMIX_NO_START", "-DMIX_ROUNDS=" + std::to_string(rounds), "-Wl,-e,mix",
             source});
  }

  /// The checksum and the count of instructions are those at the head of mix.c.
  void expect_checksum(const std::string& machine, int seconds, double instructions) const {
    const Json result =
        result_of(under_load, {"--machine", machine, "--duration", std::to_string(seconds) + "s"});
    const Json& mix = result["programs"]["mine"];
    EXPECT_EQ(result["violations"], Json::array());
    EXPECT_EQ(mix["d0"], 0xD628'9D9C);
    // Another version of the compiler makes other code.
    EXPECT_NEAR(mix["instructions"].get<double>() / instructions, 1, 0.2);
    EXPECT_NEAR(result["sources"]["kilohertz"]["served"].get<double>(), seconds * 1000, seconds);
    EXPECT_GT(result["sources"]["mouse"]["served"], seconds * 50);
  }
};

TEST_F(MixWorkload, GivesItsChecksumOnThePlus) {
  build("-m68000", 100);
  expect_checksum("plus", 300, 55'457'704);
}

TEST_F(MixWorkload, GivesItsChecksumOnTheMacintoshII) {
  build("-m68020", 100);
  expect_checksum("macii", 35, 54'668'623);
}

TEST_F(MixWorkload, LockstepGivesTheSameBytes) {
  build("-m68000", 1);
  for (const auto& [machine, duration] : {std::pair("plus", "4s"), std::pair("macii", "500ms")}) {
    const auto outputs = [&, machine = machine, duration = duration](const std::string& lockstep) {
      Json result =
          result_of(under_load, {"--machine", machine, "--duration", duration, "--samples",
                                 "samples.csv", "--set", "sim.lockstep=" + lockstep});
      EXPECT_EQ(result["programs"]["mine"]["state"], "returned") << machine;
      result["config"].erase("sim.lockstep");
      return result.dump(1) + folder.read("samples.csv");
    };
    EXPECT_TRUE(outputs("true") == outputs("false")) << machine;
  }
}

}  // namespace
}  // namespace macirq::test
