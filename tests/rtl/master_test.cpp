// The example sampler with a bus master.
#include <gmock/gmock.h>

#include "tests/rtl/rtl_copy.h"
#include "tests/support/results.h"
#include "tests/support/tools.h"
#include "tests/support/verdicts.h"

namespace macirq::test {
namespace {

const std::string two_masters = R"(duration = "12ms"
  mouse.moving = true
  card = [{ name = "one", slot = 0xB, period = "1.3ms", dma = "1KB", dma_lock = 3 },
          { name = "two", slot = 0xC, period = "0.37ms", dma = "100B" }])";

using RtlMaster = NeedsVerilator;

TEST_F(RtlMaster, GivesTheSameBytesInLockstep) {
  for (const std::string other : {"none", "builtin"}) {
    const auto result = [&](const std::string& lockstep) {
      tb::Json json = run(two_masters, {"card.one.rtl=builtin", "card.two.rtl=" + other,
                                        "sim.lockstep=" + lockstep});
      json.erase("config");
      return json;
    };
    EXPECT_EQ(result("false"), result("true"));
  }
}

// The general card first asks at time zero, and the sampler a period after its set-up.
TEST_F(RtlMaster, LoadsTheProcessorAsTheGeneralCardDoes) {
  const auto lost_to_one = [](const std::string& set) {
    const tb::Json result = run(two_masters, {set});
    for (const tb::Json& part : result["cpu"]) {
      if (part["activity"] == "one.dma") return figure(part["ns"]);
    }
    return 0.0;
  };
  const double nine_buffers = 9 * 256 * 6e9 / 15'667'200;
  EXPECT_NEAR(lost_to_one("card.one.rtl=builtin"), nine_buffers, nine_buffers / 50);
  EXPECT_NEAR(lost_to_one("card.one.start=1.28ms"), nine_buffers, nine_buffers / 50);
}

tb::Json master_verdicts(const std::vector<RtlEdit>& edits) {
  const RtlCopy copy(
      {"nubus_dma_sampler.sv", "nubus_master.sv", "nubus_sampler.sv", "nubus_slave.sv"}, edits);
  const std::string toml = R"([[card]]
    name = "dut"
    slot = 0xB
    setup = ["long $10 = $180000", "long $14 = 65", "long $18 = 2", "long $4 = 10000", "long $0 = 3"]
    asking = "long $8 & 1"
    clear = ["long $8 = 1", "long $C"]
    period = "1ms")";
  return tb::json_of(tb::validate(scenario(toml, {"card.dut.rtl=" + copy.list()}),
                                  {{"dut.protocol", "dut.master", "dut.retries"}}))["checks"];
}

TEST_F(RtlMaster, PassesItsChecks) {
  EXPECT_THAT(with_status(master_verdicts({}), "pass"),
              testing::ElementsAre(testing::HasSubstr("4 attention cycles"),
                                   testing::HasSubstr("against 4 other masters"),
                                   "card.dut.retries: it repeated the transfer"));
}

TEST_F(RtlMaster, OneThatIgnoresTryAgainLaterGetsANote) {
  EXPECT_THAT(
      with_status(master_verdicts({{"nubus_master.sv", "acked && status_q != TryAgain", "acked"}}),
                  "pass"),
      testing::Contains(testing::HasSubstr("Note: card 'dut' does not repeat a transfer")));
}

struct MasterFault {
  std::string name;
  RtlEdit edit;
  std::string first_failure;
};

// These show only against rivals, or in an attention cycle. The others are in tests/hw.
const std::vector<MasterFault> master_faults = {
    {"is_unfair",
     {"nubus_master.sv", "wants && !owns && !rqst_q", "wants && !owns"},
     "master: .*fairness"},
    {"keeps_its_lower_lines",
     {"nubus_master.sv", "asking_q ? ~bid", "asking_q ? ~id"},
     "master: .*must let go of them"},
    {"takes_every_contest_for_won",
     {"nubus_master.sv", " && !start_q && won_q", " && !start_q"},
     "master: .*a higher slot had won"},
    {"stays_parked",
     {"nubus_master.sv", "parked_q && (asking_q || !rqst_q)", "parked_q"},
     "master: .*without having won the bus"},
    {"takes_attention_for_a_start",
     {"nubus_slave.sv", "!start_ni && ack_ni", "!start_ni"},
     "protocol: .*answered an attention cycle"},
};

class FaultyMaster : public NeedsVerilator, public testing::WithParamInterface<MasterFault> {};

TEST_P(FaultyMaster, FailsAndTheFirstFailurePointsAtTheCause) {
  EXPECT_THAT(first_failure(master_verdicts({GetParam().edit})),
              testing::ContainsRegex("^card.dut." + GetParam().first_failure));
}

INSTANTIATE_TEST_SUITE_P(Rtl, FaultyMaster, testing::ValuesIn(master_faults),
                         [](const auto& row) { return row.param.name; });

}  // namespace
}  // namespace macirq::test
