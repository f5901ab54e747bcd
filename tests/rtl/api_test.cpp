// The C++ interface: the example program, and TLM models of our own with faults in them.
#include <gmock/gmock.h>
#include <tlm_utils/simple_target_socket.h>

#include "tb/api/macirq.h"
#include "tests/support/program.h"
#include "tests/support/results.h"
#include "tests/support/verdicts.h"

namespace macirq::test {
namespace {

Finished tlm_card(std::vector<std::string> words) {
  const std::filesystem::path build = std::filesystem::path(MACIRQ_BUILD_DIR);
  words.insert(words.begin(), build / "examples/tlm_card/tlm_card");
  words.insert(words.end(), {"--json", "-"});
  return Folder().run(words);
}

// With no cursor to delay the handler past the next event.
tb::Json tlm_card_sources(const std::vector<std::string>& sets = {}) {
  std::vector<std::string> words = {"run", "--duration", "101ms", "--set", "mouse.moving=false"};
  for (const std::string& set : sets) words.insert(words.end(), {"--set", set});
  const Finished run = tlm_card(words);
  EXPECT_EQ(run.status, 0) << run.err;
  return tb::Json::parse(run.out)["sources"];
}

TEST(TlmCardExample, ReportsItsHandlerItsDeferredTaskAndItsTimer) {
  const tb::Json sources = tlm_card_sources();
  EXPECT_EQ(sources.at("counter")["served"], 50) << "one each 2 ms";
  EXPECT_EQ(sources.at("counter.deferred")["served"], 50);
  EXPECT_EQ(sources.at("watchdog")["served"], 10) << "one each 10 ms";
}

TEST(TlmCardExample, PassesValidateWithThePeriodThatItHasAndNoOther) {
  const Finished right = tlm_card({"validate", "--set", "card.counter.period=2ms"});
  EXPECT_EQ(right.status, 0);
  EXPECT_THAT(with_status(tb::Json::parse(right.out)["checks"], "pass"),
              testing::Contains(testing::StartsWith("card.counter.")).Times(4));
  const Finished wrong =
      tlm_card({"validate", "--only", "counter.rate", "--set", "card.counter.period=2.1ms"});
  EXPECT_EQ(wrong.status, 1);
  EXPECT_THAT(first_failure(tb::Json::parse(wrong.out)["checks"]),
              testing::ContainsRegex("^card.counter.rate: .*100 µs early"));
}

TEST(TlmCardExample, TakesSettingsForItsCard) {
  EXPECT_EQ(tlm_card_sources({"card.counter.deadline=1us"})["counter"]["deadline_misses"], 50);
  EXPECT_THAT(tlm_card({"validate", "--only", "bus.cards", "--set", "card.counter.slot=0xD"}).out,
              testing::HasSubstr("slot $D in"));
  const Finished refused = tlm_card({"run", "--set", "card.counter.clear=byte $4"});
  EXPECT_EQ(refused.status, 2);
  EXPECT_THAT(refused.err, testing::HasSubstr("has its handler in C++"));
}

TEST(TlmCardExample, GivesTheSameResultsInLockstep) {
  EXPECT_EQ(tlm_card_sources({"mouse.moving=true"}),
            tlm_card_sources({"mouse.moving=true", "sim.lockstep=true"}));
}

enum class TlmFault : std::uint8_t { none, pulses, never_clears, no_response, inverted, refuses };

/// Asks once a millisecond after a write, until it is read.
class TlmTicker : public sc_core::sc_module {
 public:
  tlm_utils::simple_target_socket<TlmTicker> socket{"socket"};
  sc_core::sc_out<bool> nmrq_n{"nmrq_n"};

  TlmTicker(const sc_core::sc_module_name& name, TlmFault fault) : sc_module(name), fault_(fault) {
    socket.register_b_transport(this, &TlmTicker::b_transport);
    SC_THREAD(tick);
  }

 private:
  SC_HAS_PROCESS(TlmTicker);

  void ask(bool asking) { nmrq_n.write(asking == (fault_ == TlmFault::inverted)); }

  void tick() {
    ask(false);
    wait(started_);
    for (;;) {
      wait(999, sc_core::SC_US);
      ask(true);
      wait(1, sc_core::SC_US);
      if (fault_ == TlmFault::pulses) ask(false);
    }
  }

  void b_transport(tlm::tlm_generic_payload& payload, sc_core::sc_time& /*delay*/) {
    if (payload.is_write()) started_.notify();
    if (payload.is_read() && fault_ != TlmFault::never_clears) ask(false);
    if (fault_ == TlmFault::no_response) return;
    payload.set_response_status(fault_ == TlmFault::refuses ? tlm::TLM_ADDRESS_ERROR_RESPONSE
                                                            : tlm::TLM_OK_RESPONSE);
  }

  TlmFault fault_;
  sc_core::sc_event started_;
};

api::Additions ticker_with(TlmFault fault) {
  api::Card card{"ticker", api::model_of<TlmTicker>(fault)};
  card.open = [](api::Guest& mac) { mac.write("ticker", 0, 1); };
  card.handler = [](api::Guest& mac) {
    mac.read("ticker", 0);
    return api::Served::done;
  };
  return {{card}, {}, {}};
}

tb::Scenario scenario_with(const api::Additions& additions) {
  return tb::load_scenario(tb::parse_document("duration = '110ms'", "test.toml"), {}, &additions);
}

TEST(TlmModel, AFaultFailsValidateAndIsNamed) {
  const std::map<TlmFault, std::string> patterns = {
      {TlmFault::none, "^no check failed$"},
      {TlmFault::pulses, "card 'ticker' in slot \\$A dropped its request before it was served"},
      {TlmFault::never_clears, "card 'ticker' in slot \\$A has a request that cannot be cleared"},
      {TlmFault::no_response, "card 'ticker' in slot \\$A left .* response status unset"},
      {TlmFault::inverted, "card 'ticker' in slot \\$A .*wrong polarity"},
      {TlmFault::refuses, "[Bb]us error.*\\$FA"}};
  for (const auto& [fault, pattern] : patterns) {
    const api::Additions additions = ticker_with(fault);
    EXPECT_THAT(
        first_failure(tb::json_of(tb::validate(scenario_with(additions), {{"card.*"}}))["checks"]),
        testing::ContainsRegex(pattern));
  }
}

TEST(TlmModel, AFaultEndsARunAsAViolation) {
  const api::Additions additions = ticker_with(TlmFault::pulses);
  const tb::Json violations =
      tb::json_of(tb::measure_latency(scenario_with(additions)))["violations"];
  ASSERT_EQ(violations.size(), 1U);
  EXPECT_EQ(violations[0]["rule"], "nubus");
}

TEST(UsersTasks, AVblTaskRunsEverySoManyTicks) {
  const api::Additions additions{{}, {}, {{"blink", 2, [](api::Guest& mac) { mac.spend(100); }}}};
  const tb::Json result = tb::json_of(tb::measure_latency(scenario_with(additions)));
  EXPECT_EQ(result["sources"].at("blink")["served"], 3) << "110 ms hold 6 or 7 ticks";
}

}  // namespace
}  // namespace macirq::test
