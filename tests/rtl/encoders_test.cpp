// The encoders kept as test data, under `macirq validate`.
#include <gmock/gmock.h>

#include "tests/support/tools.h"
#include "tests/support/verdicts.h"

namespace macirq::test {
namespace {

const std::string data_folder = MACIRQ_SOURCE_DIR "/tests/rtl/";

// Each file's name, and a pattern for its first failure.
const std::map<std::string, std::string> first_failures = {
    {"active_high", "encoder.levels: .*level 0 with nothing asking. Saw .*level 7"},
    {"counter_blip", "encoder.release: .*Saw a glitch to level 2 for 64 ns"},
    {"first_come", "encoder.combinations: .*VIA1 \\+ VIA2 asking.*still at level 1.*from VIA1,"},
    {"latched_nmi", "encoder.levels: .*nothing asking. Saw it still at level 7.*from NMI"},
    {"nmi_retriggered", "encoder.held: .*level 7 with NMI asking. Saw level 0, 16376 clocks"},
    {"one_combination", "encoder.combinations: .*4 with VIA1 \\+ VIA2 \\+ SCC asking. Saw level 2"},
    {"one_order", "encoder.orders: .*SCC asking. Saw level 2.*from VIA1 \\+ VIA2,"},
    {"ored_levels", "encoder.combinations: .*level 2 with VIA1 \\+ VIA2 asking. Saw level 3"},
    {"plus_wiring", "encoder.levels: .*level 2 with VIA2 asking. Saw it still at level 0"},
    {"short_pulse_sticks", "encoder.release: .*nothing asking. Saw level 1.*from VIA1,"},
    {"skewed_lines", "encoder.levels: .*NMI asking. Saw a glitch to level 3 for 64 ns"},
    {"stuck_line", "encoder.levels: .*level 4 with SCC asking. Saw it still at level 0"},
    {"through_seven", "encoder.glitches: .*Saw .*level 7"},
    {"times_out", "encoder.held: .*VIA1 asking. Saw level 0, 262144 clocks"},
    {"too_slow", "encoder.levels: .*VIA1 asking. Saw it still at level 0, 4 clocks after"},
};

// The checks of the wires come first. A design that never sleeps would make the rest slow.
const std::vector<std::string> wire_checks = {
    "bus.*",          "encoder.levels",   "encoder.combinations", "encoder.release",
    "encoder.orders", "encoder.glitches", "encoder.held"};

class FaultyEncoder
    : public NeedsVerilator,
      public testing::WithParamInterface<std::pair<const std::string, std::string>> {};

TEST_P(FaultyEncoder, FailsAndTheFirstFailurePointsAtTheCause) {
  const auto& [name, pattern] = GetParam();
  const std::string file = data_folder + "faulty_encoders/" + name + ".sv";
  EXPECT_THAT(first_failure(verdicts({"rtl.encoder=" + file}, wire_checks)),
              testing::ContainsRegex("^" + pattern));
}

INSTANTIATE_TEST_SUITE_P(Rtl, FaultyEncoder, testing::ValuesIn(first_failures),
                         [](const auto& row) { return row.param.first; });

TEST(FaultyEncoders, EachFileIsTried) {
  std::size_t files = 0;
  for (const auto& file : std::filesystem::directory_iterator(data_folder + "faulty_encoders")) {
    ++files;
    EXPECT_EQ(first_failures.count(file.path().stem()), 1U) << file;
  }
  EXPECT_EQ(files, first_failures.size());
}

class HarmlessEncoder : public NeedsVerilator, public testing::WithParamInterface<std::string> {};

TEST_P(HarmlessEncoder, Passes) {
  const std::string file = data_folder + "harmless_encoders/" + GetParam() + ".sv";
  std::vector<std::string> only;
  if (GetParam() == "running_counter") only = {"encoder.[lcrog]*", "interrupts", "deferred"};
  const tb::Json checks = verdicts({"rtl.encoder=" + file}, only);
  EXPECT_THAT(failures(checks), testing::IsEmpty());
  EXPECT_THAT(with_status(checks, "pass"),
              testing::Contains(testing::StartsWith("encoder.glitches")));
}

INSTANTIATE_TEST_SUITE_P(Rtl, HarmlessEncoder,
                         testing::Values("combinational", "registered", "synchronised",
                                         "falling_edge", "running_counter", "submodule"),
                         [](const auto& row) { return row.param; });

using BuiltinEncoder = NeedsVerilator;

TEST_F(BuiltinEncoder, EveryStockMachinePassesAsWithTheCppEncoder) {
  for (const std::string& machine : stock_machines) {
    const tb::Json checks = verdicts({"machine=" + machine, "rtl.encoder=builtin"});
    EXPECT_THAT(failures(checks), testing::IsEmpty()) << machine;
    EXPECT_EQ(checks, verdicts({"machine=" + machine})) << machine;
  }
}

TEST_F(BuiltinEncoder, TheMacintoshIIsFailsInAPlus) {
  EXPECT_THAT(
      first_failure(verdicts(
          {"machine=plus", "rtl.encoder=" MACIRQ_SOURCE_DIR "/rtl/irq_encoder.sv"}, wire_checks)),
      testing::HasSubstr("level 2 with SCC asking. Saw level 4"));
}

TEST_F(BuiltinEncoder, FourStagesPassAndFiveFail) {
  const auto with_stages = [](const std::string& count) {
    return verdicts({"rtl.encoder=builtin", "rtl.encoder_parameters=Stages=" + count}, wire_checks);
  };
  EXPECT_THAT(failures(with_stages("4")), testing::IsEmpty());
  EXPECT_THAT(first_failure(with_stages("5")), testing::HasSubstr("still at level 0, 4 clocks"));
}

}  // namespace
}  // namespace macirq::test
