// The built-in RTL VIA, bare and behind the example wrapper, against the C++ chip.
#include <random>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gmock/gmock.h>

#include "models/chips/via6522.h"
#include "tb/rtl/with_rtl.h"
#include "tests/rtl/rtl_copy.h"
#include "tests/support/isolation.h"
#include "tests/support/results.h"
#include "tests/support/tools.h"
#include "tests/support/verdicts.h"
#include "tests/support/via_cases.h"

namespace macirq::test {
namespace {

using via::Register;

std::string wrapped_core() {
  std::string files =
      MACIRQ_SOURCE_DIR "/examples/via_wrapper.sv," MACIRQ_SOURCE_DIR "/tests/rtl/fpga_via.sv";
  for (const std::string& file : via_files) files += "," MACIRQ_SOURCE_DIR "/rtl/" + file;
  return files;
}

/// Gives `body` a function that makes a chip of the design, with a name that must be new.
template <class Body>
void with_via_maker(const std::string& design, const Body& body) {
  const tb::Scenario built = tb::with_rtl(scenario("", {"rtl.via1=" + design}));
  in_worker([&] {
    EventStream events;
    body([&](const std::string& name) { return built.parts.via1(name.c_str(), events); });
  });
}

std::string pins_text(const ViaOutputs& pins) {
  return fmt::format("PA {:02X} PB {:02X} CA2 {} CB1 {} CB2 {} /IRQ {}", pins.pa, pins.pb, pins.ca2,
                     pins.cb1, pins.cb2, pins.irq_n);
}

/// Accesses and pin changes at random. The seed also picks how dense each is, so that some runs
/// make events collide, and others let a shift or a count finish.
class ViaStimulus {
 public:
  explicit ViaStimulus(unsigned seed)
      : random_(seed), access_gap_(1U << seed % 4 * 2), pin_gap_(2U << seed / 4 % 3 * 2) {}

  const ViaInputs& next_pins() {
    for (bool* pin : {&pins_.ca1, &pins_.ca2, &pins_.cb1, &pins_.cb2}) *pin ^= one_in(pin_gap_);
    if (one_in(pin_gap_)) pins_.pa = any_byte();
    if (one_in(pin_gap_)) pins_.pb = any_byte();
    return pins_;
  }
  bool accesses() { return one_in(access_gap_); }
  bool writes() { return one_in(2); }
  Register any_register() { return static_cast<Register>(random_() % 16); }

  /// Most counts are short, so that the timers run out.
  std::uint8_t value_for(Register reg) {
    if (reg < Register::t1_low || reg > Register::t2_high || one_in(16)) return any_byte();
    return raw(reg) % 2 == 0 ? any_byte() % 12 : 0;
  }

 private:
  bool one_in(unsigned count) { return random_() % count == 0; }
  std::uint8_t any_byte() { return static_cast<std::uint8_t>(random_()); }

  std::mt19937 random_;
  unsigned access_gap_;
  unsigned pin_gap_;
  ViaInputs pins_;
};

void expect_as_the_cpp_chip(ViaCore& rtl, unsigned seed) {
  ViaStimulus stimulus(seed);
  Via6522 chip;
  unsigned flags_seen = 0;
  for (Clocks cycle{}; cycle < 60'000_clk; cycle += 1_clk) {
    ViaInputs pins = stimulus.next_pins();
    const ViaOutputs driven =
        rtl.outputs();  // which RTL sees on its pins, and the C++ chip does not
    pins.pb &= driven.pb;
    pins.ca2 &= driven.ca2;
    pins.cb1 &= driven.cb1;
    pins.cb2 &= driven.cb2;
    chip.set_inputs(pins);
    rtl.set_inputs(pins);
    const ViaOutputs right = chip.outputs();
    flags_seen |= chip.peek(Register::flags);
    if (stimulus.accesses()) {
      const Register reg = stimulus.any_register();
      if (stimulus.writes()) {
        const std::uint8_t value = stimulus.value_for(reg);
        chip.write(reg, value);
        rtl.write(reg, value);
      } else {
        ASSERT_EQ(rtl.read(reg), chip.read(reg))
            << "register " << int{raw(reg)} << ", seed " << seed << ", cycle " << raw(cycle);
      }
    }
    chip.advance_to(cycle + 1_clk);
    rtl.advance_to(cycle + 1_clk);
    const ViaOutputs seen = rtl.outputs_late_in_last_cycle().value_or(ViaOutputs{});
    ASSERT_TRUE(seen == right) << pins_text(seen) << ", not " << pins_text(right) << ", seed "
                               << seed << ", cycle " << raw(cycle);
  }
  EXPECT_EQ(flags_seen, 0xFFU) << "the stimulus of seed " << seed << " left a source out";
}

void expect_as_the_cpp_chip(const std::string& design, unsigned seeds) {
  with_via_maker(design, [seeds](const auto& make) {
    for (unsigned seed = 0; seed < seeds; ++seed)
      expect_as_the_cpp_chip(*make("seed_" + std::to_string(seed)), seed);
  });
}

using BuiltinViaVectors = NeedsVerilator;

TEST_F(BuiltinViaVectors, EveryUndisputedCasePasses) {
  if (!exists(outside_via_cases())) GTEST_SKIP() << "there is no " << outside_via_cases();
  with_via_maker("builtin",
                 [](const auto& make) { expect_via_cases_pass(outside_via_cases(), make); });
}

using BuiltinVia = NeedsVerilator;

TEST_F(BuiltinVia, MatchesTheCppChipPinForPinUnderRandomStimulus) {
  expect_as_the_cpp_chip("builtin", 24);
}

class BuiltinViaAs : public NeedsVerilator, public testing::WithParamInterface<std::string> {
 protected:
  const std::string in_place = "rtl." + GetParam() + "=builtin";
  // Sources on both VIAs.
  const std::string loads = R"(
    mouse.moving = true
    card = [{ name = "adc", slot = 0xB, period = "1.3ms", handler = "40us" }]
    timer = [{ name = "metronome", period = "3ms", extended = true, work = "20us" }]
    vbl = [{ name = "spinner", every = 2, work = "100us" }])";
};

TEST_P(BuiltinViaAs, PassesValidateAndEachOfItsCases) {
  const tb::Json checks = verdicts({in_place});
  EXPECT_THAT(failures(checks), testing::IsEmpty());
  EXPECT_THAT(with_status(checks, "pass"),
              testing::Contains(testing::MatchesRegex(GetParam() + ".vectors: [0-9]+ cases")));
}

TEST_P(BuiltinViaAs, GivesMeanLatenciesWithin2UsOfTheCppChips) {
  const tb::Json cpp = run(loads, {"duration=1.1s"})["sources"];
  const tb::Json rtl = run(loads, {"duration=1.1s", in_place})["sources"];
  for (const char* source : {"tick", "second", "video", "mouse", "adc", "metronome", "spinner"}) {
    ASSERT_GT(number(rtl.at(source)["served"]), 0) << source;
    EXPECT_NEAR(rtl[source]["latency_ns"]["mean"].get<double>(),
                cpp[source]["latency_ns"]["mean"].get<double>(), 2000)
        << source;
  }
}

TEST_P(BuiltinViaAs, GivesTheSameResultsInLockstep) {
  const tb::Json ahead = run(loads, {"duration=60ms", in_place})["sources"];
  EXPECT_EQ(ahead, run(loads, {"duration=60ms", in_place, "sim.lockstep=true"})["sources"]);
  EXPECT_GE(number(ahead["tick"]["served"]), 3);
}

// The two runs use different builds of the design.
TEST_P(BuiltinViaAs, ShowsItsInnerSignalsInAWaveformAndGivesTheSameResults) {
  const Folder folder;
  folder.write("loads.toml", loads);
  std::vector<std::string> command = {"run",   "loads.toml", "--duration", "20ms",
                                      "--set", in_place,     "--json",     "-"};
  const Finished plain = folder.macirq(command);
  ASSERT_EQ(plain.status, 0) << plain.err;
  command.insert(command.end(), {"--trace", "w.vcd"});
  EXPECT_EQ(folder.macirq(command).out, plain.out);
  EXPECT_NE(folder.read("w.vcd").find(" flags_q "), std::string::npos);
}

INSTANTIATE_TEST_SUITE_P(Rtl, BuiltinViaAs, testing::Values("via1", "via2"),
                         [](const auto& row) { return row.param; });

using ViaWrapper = NeedsVerilator;

TEST_F(ViaWrapper, MakesAnFpgaCoreMatchTheCppChip) { expect_as_the_cpp_chip(wrapped_core(), 4); }

TEST_F(ViaWrapper, MakesAnFpgaCorePassAsBothVias) {
  const tb::Json checks = verdicts({"rtl.via1=" + wrapped_core(), "rtl.via2=" + wrapped_core()},
                                   {"via?.*", "slots.each", "vbl.overrun"});
  EXPECT_THAT(failures(checks), testing::IsEmpty());
  EXPECT_THAT(with_status(checks, "skip"), testing::IsEmpty());
}

Finished synthesise(const RtlCopy& design, const std::string& top) {
  return design.run(
      {"yosys", "-q", "-p",
       fmt::format("read_verilog -sv {}; synth -top {}; check -assert; select -assert-none "
                   "t:$_DLATCH*",
                   fmt::join(design.names(), " "), top)});
}

TEST(Synthesis, TheViaAndTheExampleCardHaveNoLatch) {
  if (!is_on_path("yosys")) GTEST_SKIP() << "yosys is not on the PATH";
  for (const auto& [files, top] :
       {std::pair{via_files, "via6522"}, {sampler_files, "nubus_sampler"}}) {
    const Finished yosys = synthesise(RtlCopy(files), top);
    EXPECT_EQ(yosys.status, 0) << top << ": " << yosys.err;
  }
  const RtlCopy latched(sampler_files, {{"nubus_sampler.sv", "assign nmrq_no = !(pending_q &&",
                                         "always @* if (running_q) nmrq_no = !(pending_q &&"}});
  EXPECT_THAT(synthesise(latched, "nubus_sampler").err, testing::HasSubstr("t:$_DLATCH*"));
}

}  // namespace
}  // namespace macirq::test
