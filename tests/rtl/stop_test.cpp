// A user's module that calls sc_stop(), and one that keeps a log.
#include <fstream>

#include <gmock/gmock.h>
#include <tlm_utils/simple_target_socket.h>

#include "tb/api/macirq.h"
#include "tests/support/program.h"
#include "tests/support/results.h"
#include "tests/support/verdicts.h"

namespace macirq::test {
namespace {

enum class Stops : std::uint8_t { never, by_itself, when_read, in_start_up };

/// Asks each millisecond after a write, and stops the simulation at its tenth request.
class Diarist : public sc_core::sc_module {
 public:
  tlm_utils::simple_target_socket<Diarist> socket{"socket"};
  sc_core::sc_out<bool> nmrq_n{"nmrq_n"};

  Diarist(const sc_core::sc_module_name& name, Stops stops, const std::string& log)
      : sc_module(name), stops_(stops), log_(log) {
    socket.register_b_transport(this, &Diarist::b_transport);
    sc_core::sc_spawn([this] { ask(); });
  }
  ~Diarist() override { log_ << "destroyed\n"; }

 private:
  void end_of_simulation() override { log_ << "ended\n"; }

  void ask() {
    for (wait(started_);; nmrq_n.write(false)) {
      wait(1, sc_core::SC_MS);
      if (++requests_ == 10 && stops_ == Stops::by_itself) sc_core::sc_stop();
    }
  }

  void b_transport(tlm::tlm_generic_payload& payload, sc_core::sc_time& /*delay*/) {
    if (payload.is_write()) started_.notify();
    if (payload.is_read()) nmrq_n.write(true);
    if (stops_ == Stops::in_start_up || (requests_ == 10 && stops_ == Stops::when_read))
      sc_core::sc_stop();
    payload.set_response_status(tlm::TLM_OK_RESPONSE);
  }

  Stops stops_;
  std::ofstream log_;
  int requests_ = 0;
  sc_core::sc_event started_;
};

class UsersModule : public testing::Test, public Folder {
 protected:
  tb::Scenario scenario_that(Stops stops) {
    api::Card card{"diarist", api::model_of<Diarist>(stops, std::string(path("log")))};
    card.open = [](api::Guest& mac) { mac.write("diarist", 0, 1); };
    card.handler = [](api::Guest& mac) {
      mac.read("diarist", 0);
      return api::Served::done;
    };
    additions_ = {{card}, {}, {}};
    return tb::load_scenario(tb::parse_document("duration = '1s'", "test.toml"), {}, &additions_);
  }

 private:
  api::Additions additions_;
};

TEST_F(UsersModule, IsToldOfTheEndAndDestroyed) {
  const tb::RunResult result = tb::measure_latency(scenario_that(Stops::never));
  EXPECT_EQ(result.simulated, 1s);
  EXPECT_TRUE(result.log.empty());
  EXPECT_EQ(read("log"), "ended\ndestroyed\n");
}

TEST_F(UsersModule, ThatStopsEndsTheRunWithItsResultsSoFar) {
  for (const auto& [stops, served] : {std::pair(Stops::by_itself, 9), {Stops::when_read, 10}}) {
    const tb::RunResult result = tb::measure_latency(scenario_that(stops));
    EXPECT_THAT(result.simulated / 100us, testing::AnyOf(99, 100));
    EXPECT_EQ(result.sources.at("diarist").served, served);
    EXPECT_EQ(result.sources.at("tick").requests, 0) << "the first comes at 16 ms";
    EXPECT_FALSE(result.has_failed());
    EXPECT_EQ(result.log.at(0).kind, "stopped");
    EXPECT_EQ(result.warnings.at(0).kind, tb::WarningKind::stopped);
    EXPECT_EQ(read("log"), "ended\ndestroyed\n");
  }
}

TEST_F(UsersModule, ThatStopsInStartUpLeavesNothingToCallKept) {
  const tb::RunResult result = tb::measure_latency(scenario_that(Stops::in_start_up));
  EXPECT_EQ(result.simulated, 0s);
  EXPECT_TRUE(result.partial);
  EXPECT_TRUE(result.violations.empty());
}

TEST_F(UsersModule, ThatStopsACheckNeitherPassesNorFailsIt) {
  tb::Scenario scenario = scenario_that(Stops::in_start_up);
  scenario.cards.front().period = 1ms;
  const tb::CheckResult check = tb::validate(scenario, {{"diarist.rate"}}).checks.at(0);
  EXPECT_EQ(check.status, tb::CheckStatus::skip);
  EXPECT_THAT(check.detail, testing::HasSubstr("sc_stop()"));
}

}  // namespace
}  // namespace macirq::test
