// Faults planted in a copy of the example card, under `macirq validate`.
#include <gmock/gmock.h>

#include "tests/rtl/rtl_copy.h"
#include "tests/support/tools.h"
#include "tests/support/verdicts.h"

namespace macirq::test {
namespace {

struct CardFault {
  std::string name;
  std::vector<RtlEdit> edits;
  std::string first_failure;  ///< a pattern
};

tb::Json card_verdicts(const std::vector<RtlEdit>& edits, const std::string& period,
                       std::uint32_t period_register, const std::vector<std::string>& only) {
  const RtlCopy copy(sampler_files, edits);
  const std::string toml = R"([[card]]
    name = "dut"
    slot = 0xB
    asking = "long $8 & 1"
    clear = ["long $8 = 1", "long $C"]
    disable = "long $0 = 1"
    handler = "40us")";
  const std::string setup = "long $4 = " + std::to_string(period_register) + ", long $0 = 3";
  return tb::json_of(
      tb::validate(scenario(toml, {"card.dut.rtl=" + copy.list(), "card.dut.period=" + period,
                                   "card.dut.setup=" + setup}),
                   {only}))["checks"];
}

const std::string own_address = "ad_q[31:24] == {4'hF, ~id_ni}";
const std::string next_pending = "pending_q && !cleared[0] || due;";

const std::vector<CardFault> protocol_faults = {
    {"ignores_a_bit_of_its_slot_number",
     {{"nubus_slave.sv", own_address, "ad_q[31:25] == {4'hF, ~id_ni[3:1]}"}},
     "protocol: .*card 'dut' in slot \\$B answered \\$FA.*another slot's address"},
    {"answers_in_a_super_slot_space",
     {{"nubus_slave.sv", own_address, "ad_q[27:24] == ~id_ni"}},
     "protocol: .*\\$9B.*another slot's address"},
    {"keeps_driving_after_a_read",
     {{"nubus_slave.sv", "acks && !is_write_q};", "offset_q != '0 && !is_write_q};"}},
     ".*drives the bus out of turn: /AD with no transaction in progress"},
    {"drives_data_in_a_write",
     {{"nubus_slave.sv", "acks && !is_write_q};", "acks};"}},
     ".*drives the bus out of turn: /AD during a write"},
    {"long_acknowledge",
     {{"nubus_slave.sv", "{!acks, wait_q - 9'd1}", "{wait_q != '1, wait_q - 9'd1}"},
      {"nubus_slave.sv", "busy_q && wait_q == '0;", "busy_q && (wait_q == '0 || wait_q == '1);"}},
     ".*long acknowledge: /ACK must last one clock"},
    {"missing_acknowledge",
     {{"nubus_slave.sv", "busy_q && wait_q == '0;", "busy_q && wait_q == '0 && is_write_q;"}},
     ".*no acknowledge for a read of \\$FB.*8 before the time-out"},
    {"drops_its_request",
     {{"nubus_sampler.sv", next_pending, "pending_q && !cleared[0] && count_q < 2000 || due;"}},
     "latched: .*(dropped its request before it was served|the request is not latched)"},
    {"request_cannot_be_cleared",
     {{"nubus_sampler.sv", next_pending, "pending_q || due;"}},
     "(latched|served): .*has a request that cannot be cleared"},
};

class FaultyCard : public NeedsVerilator, public testing::WithParamInterface<CardFault> {};

TEST_P(FaultyCard, FailsAndTheFirstFailurePointsAtTheCause) {
  EXPECT_THAT(first_failure(card_verdicts(GetParam().edits, "1ms", 10'000,
                                          {"protocol", "dut.served", "dut.latched"})),
              testing::ContainsRegex("^card.dut." + GetParam().first_failure));
}

INSTANTIATE_TEST_SUITE_P(Rtl, FaultyCard, testing::ValuesIn(protocol_faults),
                         [](const auto& row) { return row.param.name; });

// The card as a video card's retrace. Its period register now counts 256ths of a clock, and a frame
// of 13,024 / 783,360 s is 166,258.17 clocks.
tb::Json frame_card_verdicts(std::vector<RtlEdit> edits, const std::vector<std::string>& only) {
  edits.insert(edits.begin(), {"nubus_sampler.sv", "running_q && !due ? count_q + 32'd1 : 32'd1",
                               "32'd256 + (!running_q ? 0 : due ? count_q - period_q : count_q)"});
  return card_verdicts(edits, "16625817ns", 42'562'092, only);
}

const std::vector<CardFault> retrace_faults = {
    {"acknowledging_enables_it_again",
     {{"nubus_sampler.sv", "if (due) sample_q",
       "if (cleared[0]) enabled_q <= 1; if (due) sample_q"}},
     "disabled: .*the acknowledge turned the interrupt on again"},
    {"request_follows_the_blanking",
     {{"nubus_sampler.sv", next_pending, "pending_q && count_q < 12860 * 256 || due;"}},
     "latched: .*(/NMRQ must be latched|the request is not latched)"},
    {"frame_counter_drops_its_remainder",
     {{"nubus_sampler.sv", "due ? count_q - period_q", "due ? 0"}},
     "rate: .*drops its remainder"},
    {"wrong_polarity",
     {{"nubus_sampler.sv", "!(pending_q && enabled_q)", "pending_q && enabled_q"}},
     "protocol: .*wrong polarity"},
};

class FaultyFrameCard : public FaultyCard {};

TEST_P(FaultyFrameCard, FailsAndTheFirstFailurePointsAtTheCause) {
  const std::string& pattern = GetParam().first_failure;
  const std::string check = "dut." + pattern.substr(0, pattern.find(':'));
  EXPECT_THAT(first_failure(frame_card_verdicts(GetParam().edits, {"protocol", "served", check})),
              testing::ContainsRegex("^card.dut." + pattern));
}

INSTANTIATE_TEST_SUITE_P(Rtl, FaultyFrameCard, testing::ValuesIn(retrace_faults),
                         [](const auto& row) { return row.param.name; });

using HealthyCard = NeedsVerilator;

TEST_F(HealthyCard, PassesAtAFrameRate) {
  const tb::Json checks = frame_card_verdicts({}, {"card.*"});
  EXPECT_THAT(failures(checks), testing::IsEmpty());
  EXPECT_THAT(with_status(checks, "pass"), testing::SizeIs(5));
}

TEST_F(HealthyCard, TheExampleScenarioPasses) {
  const Finished run =
      Folder().macirq({"validate", MACIRQ_SOURCE_DIR "/examples/rtl_card.toml", "--only", "card"});
  EXPECT_EQ(run.status, 0) << run.out << run.err;
  EXPECT_THAT(run.out, testing::HasSubstr("6 passed, 0 failed"));
}

}  // namespace
}  // namespace macirq::test
