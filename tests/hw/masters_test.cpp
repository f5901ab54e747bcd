// Bus masters: the general card's DMA, and a puppet that drives the lines as a script says.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include "hw/nubus/checked_card.h"
#include "hw/nubus/nubus.h"
#include "hw/nubus/protocol.h"
#include "tb/host/workers.h"
#include "tests/support/mac.h"
#include "tests/support/results.h"

namespace macirq::test {
namespace {

using hw::nubus::Status;
using hw::nubus::Transaction;
using testing::ElementsAre;
using testing::HasSubstr;

using Transactions = std::vector<Transaction>;

Transactions& transactions_on(Mac& mac) {
  static Transactions all;  // each machine has a process to itself
  mac.board.expansion->nubus().backplane().on_end(
      [](const Transaction& one) { all.push_back(one); });
  return all;
}

std::string master_in(int slot, const std::string& keys) {
  return fmt::format("[[card]]\nname = '{0:X}'\nslot = {0}\nperiod = '1s'\nstart = '1ms'\n{1}\n",
                     slot, keys);
}

// The slot of each master in turn, with 0 for the processor.
std::string order_of(Mac& mac, const Transactions& all) {
  std::string order;
  for (const Transaction& one : all)
    order += one.master->cause ? mac.events.text(*one.master->cause)[0] : '0';
  return order;
}

TEST(Dma, AWordTakesThePublished800To1000NanosecondsAndReachesRam) {
  on_mac(master_in(0xB, "dma = '16B'"), [](Mac& mac) {
    const Time zero = mac.cpu.time();
    const Transactions& all = transactions_on(mac);
    mac.cpu.set_mask(Level::highest);
    mac.idle(2ms);
    ASSERT_EQ(all.size(), 4);
    // It asks in the cycle after it is due, and the contest adds two clocks.
    EXPECT_EQ(all[0].ack + 1_clk - (Clock(Hertz{10'000'000}).cycle_at(zero + 1ms) + 1_clk), 10_clk);
    for (std::uint32_t n = 0; n < 4; ++n) {
      EXPECT_EQ(all[n].ack + 1_clk - all[n].start, 8_clk);
      EXPECT_EQ(all[n].start - all[0].start, 8_clk * n);  // it is parked
      EXPECT_EQ(mac.cpu.peek(Cell<std::uint32_t>{all[n].address}), n);
    }
    EXPECT_FALSE(mac.board.nmrq_n(Slot{0xB}).read());
  });
}

TEST(Dma, TheProcessorLosesACycleOfRamAndAHandoverForEachWord) {
  const tb::Json result = run("duration = '5ms'\n" + master_in(0xB, "dma = '2KB'"));
  const auto lost = std::find_if(
      result["cpu"].begin(), result["cpu"].end(),
      [](const tb::Json& one) { return one.dump().find("B.dma") != std::string::npos; });
  // The handler's first access must win the bus back, in two clocks of NuBus.
  EXPECT_NEAR(figure((*lost)["ns"]), 512 * (3 + 2 + 1) * 1e9 / 15'667'200 + 200, 100);
}

TEST(Dma, IsACauseOfAnotherSourcesWait) {
  const std::string victim = "[[card]]\nname = 'victim'\nperiod = '1s'\nstart = '1.1ms'\n";
  const tb::Json alone = run("duration = '3ms'\n" + victim)["sources"]["victim"];
  const tb::Json beside =
      run("duration = '3ms'\n" + victim + master_in(0xB, "dma = '2KB'"))["sources"]["victim"];
  // The card has 6 clocks in each 800 ns.
  const double share = 6 / 15.6672 / 0.8;
  const auto latency = [](const tb::Json& source) { return figure(source["latency_ns"]["max"]); };
  EXPECT_NEAR(latency(beside), latency(alone) / (1 - share), 3000);
  EXPECT_NEAR(static_cast<double>(worst_cause(beside, "B.dma").count()), latency(beside) * share,
              1000);
}

TEST(Dma, ThoseWhoAskTogetherAreServedHighestFirstAndALockKeepsTheBus) {
  const auto expect_order = [](const std::string& lock, const std::string& order) {
    on_mac(master_in(0xA, "dma = '12B'") + master_in(0xD, "dma = '20B'\n" + lock) +
               master_in(0xB, "dma = '8B'"),
           [&](Mac& mac) {
             const Transactions& all = transactions_on(mac);
             mac.cpu.set_mask(Level::highest);
             mac.idle(2ms);
             EXPECT_EQ(order_of(mac, all), order);
           });
  };
  // The last of a round is still at work when the others ask again, and so joins the next.
  expect_order("", "DBADBDADAD");
  expect_order("dma_lock = 3", "DDDBADDBAA");
}

TEST(Dma, TheProcessorTakesItsTurnsWithAMasterThatNeverRests) {
  on_mac(master_in(0xB, "dma = '4KB'"), [](Mac& mac) {
    mac.cpu.set_mask(Level::highest);
    mac.idle(1100us);
    const Transactions& all = transactions_on(mac);
    for (int n = 0; n < 50; ++n) mac.cpu.read(Cell<std::uint32_t>{Address{0xF990'0000}});
    EXPECT_THAT(order_of(mac, all), testing::Not(HasSubstr("BBB")));
    EXPECT_THAT(order_of(mac, all), testing::Not(HasSubstr("00")));
  });
}

TEST(Dma, RepeatsAWordForAsLongAsPortBKeepsCardsOut) {
  on_mac(master_in(0xB, "dma = '8B'"), [](Mac& mac) {
    const Transactions& all = transactions_on(mac);
    const Cell<std::uint8_t> direction{Address{0x50F0'2400}};
    mac.cpu.set_mask(Level::highest);
    mac.cpu.modify(Cell<std::uint8_t>{Address{0x50F0'2000}},
                   [](unsigned old) { return old & ~2U; });
    mac.cpu.modify(direction, [](unsigned old) { return old | 2; });
    mac.idle(1050us);
    mac.cpu.modify(direction, [](unsigned old) { return old & ~2U; });
    mac.idle(50us);
    ASSERT_GT(all.size(), 100);
    for (std::size_t n = 0; n + 1 < all.size(); ++n) {
      EXPECT_EQ(all[n].status, n + 2 < all.size() ? Status::try_again : Status::complete);
      EXPECT_EQ(all[n].address, all[0].address);
    }
  });
}

TEST(Dma, ABufferThatFindsNoRoomIsALostRequest) {
  const tb::Json card =
      run("duration = '20ms'\n[[card]]\nname = 'c'\nperiod = '400us'\ndma = '4KB'")["sources"]["c"];
  // 1024 words take 819 µs.
  EXPECT_NEAR(figure(card["served"]), 24, 1);
  EXPECT_NEAR(figure(card["lost"]), 50 - 24 - 2, 1);
}

// What a puppet in slot $B drives in a cycle. It goes on to the next step when `until` holds.
struct Step {
  hw::nubus::Levels lines;
  hw::nubus::Protocol::Enables driven;
  enum class Until : std::uint8_t { next, ack, word } until = Until::next;
};
using Script = std::vector<Step>;

Script operator+(Script a, const Script& b) {
  a.insert(a.end(), b.begin(), b.end());
  return a;
}

Script asking(int cycles, std::uint32_t id = 0xB) {
  return Script(cycles, {{false, false, true, 0, id}, {}});
}
Script starting(std::uint32_t tm, std::uint32_t ad) {
  return {{{true, false, false, tm, 0, ad}, {true, true, true, true}}};
}
Script attending(std::uint32_t tm) {
  return {{{true, true, false, tm}, {true, true, true, false}}};
}
Script waiting() { return {{{}, {}, Step::Until::ack}}; }
Script sending(std::uint32_t ad, Step::Until until = Step::Until::ack) {
  return {{{false, false, false, 0, 0, ad}, {false, false, false, true}, until}};
}
Script writing(std::uint32_t to, std::uint32_t ad) { return starting(2, to) + sending(ad); }
Script locked(Script script) {
  for (Step& step : script) {
    step.lines.rqst = true;
    step.lines.arb = 0xB;
  }
  return script;
}

class Puppet : public hw::CheckedCard, hw::nubus::Agent {
 public:
  Puppet(const sc_core::sc_module_name& name, const CardConfig& config, EventStream& events)
      : CheckedCard(name, config, events) {
    cause = events.name("B.dma");
  }
  void connect(hw::Backplane& backplane) override { backplane.add(*this); }
  bool may_be_master() const override { return true; }

  Script script;
  std::vector<std::uint32_t> words_read;

 private:
  Time access(const Access& /*access*/, Time start) override { return start; }
  bool inspect(const Access& /*access*/) override { return false; }
  bool is_at_rest() const override { return false; }
  void rise(const hw::nubus::State& /*bus*/, Time /*at*/) override {
    is_playing_ = next_ < script.size();
    asserted = is_playing_ ? script[next_].lines : hw::nubus::Levels{};
  }
  void fall(const hw::nubus::State& bus, Time at) override {
    const Step step = is_playing_ ? script[next_] : Step{};
    if (const auto fault = protocol_.judge(bus, step.driven, true)) violation(at, *fault);
    if (const auto tolerated = protocol_.take_remark()) remark(at, *tolerated);
    if (!is_playing_) return;
    if (!step.lines.start && (bus.lines.ack || bus.lines.marks_a_word()))
      words_read.push_back(bus.lines.ad);
    if (step.until == Step::Until::next || bus.lines.ack ||
        (step.until == Step::Until::word && bus.lines.marks_a_word()))
      ++next_;
  }

  hw::nubus::Protocol protocol_{*this, slot, false};
  std::size_t next_ = 0;
  bool is_playing_ = false;
};

// Returns the crash, or else the notes. `then` looks at the machine afterwards.
std::string play(const Script& script, const std::function<void(Mac&, Puppet&)>& then = {},
                 const std::string& toml = "") {
  const auto job = [&] {
    tb::Scenario with_puppet = scenario(toml + "\n" + master_in(0xB, ""));
    Puppet* puppet = nullptr;
    with_puppet.parts.card = [&, stock = with_puppet.parts.card](
                                 const char* name, const CardConfig& config, Seed seed,
                                 EventStream& events) -> std::unique_ptr<hw::Card> {
      if (config.slot != Slot{0xB}) return stock(name, config, seed, events);
      auto made = std::make_unique<Puppet>(name, config, events);
      puppet = made.get();
      return made;
    };
    Mac mac(with_puppet);
    const tb::Outcome outcome = mac.run([&] {
      mac.cpu.set_mask(Level::highest);
      mac.idle(1ms);
      puppet->script = script;
      mac.idle(1500us);
      if (then) then(mac, *puppet);
      mac.stop();
    });
    std::string told = testing::Test::HasFailure() ? "a failure. " : "";
    for (const Note& note : outcome.log) told += "note: " + note.text;
    return outcome.crash ? outcome.crash->detail : told;
  };
  return tb::run_in_workers({job}, 1).front();
}

constexpr std::uint32_t spare_ram = 0x18'0000;

TEST(Puppet, WritesAndReadsRamInEverySizeOnItsLanes) {
  const Script script = asking(2) + writing(spare_ram, 0x4433'2211) + starting(3, spare_ram + 1) +
                        sending(0xAA00) + starting(2, spare_ram + 7) + sending(0xCCBB'0000) +
                        starting(0, spare_ram) + waiting() + starting(0, 0xF080'0000) + waiting();
  EXPECT_EQ(play(script,
                 [](Mac& mac, Puppet& puppet) {
                   EXPECT_EQ(mac.cpu.peek(Cell<std::uint32_t>{Address{spare_ram}}), 0x11AA'3344U);
                   EXPECT_EQ(mac.cpu.peek(Cell<std::uint32_t>{Address{spare_ram + 4}}), 0xBBCCU);
                   EXPECT_EQ(puppet.words_read.at(3), 0x4433'AA11U);
                   EXPECT_EQ(
                       puppet.words_read.at(4),
                       __builtin_bswap32(mac.cpu.peek(Cell<std::uint32_t>{Address{0x4080'0000}})));
                 }),
            "");
}

TEST(Puppet, MovesABlockToACardThatTakesOneAndIsToldWhereOnlyOneWordMoved) {
  const auto block_to = [](std::uint32_t to) {
    return asking(2) + starting(2, to | 0b0110) + sending(1, Step::Until::word);
  };
  const Script rest = sending(2, Step::Until::word) + sending(3, Step::Until::word) + sending(4);
  EXPECT_EQ(play(
                block_to(0xF900'1000) + rest + starting(0, 0xF900'1000 | 0b0110) + waiting(),
                [](Mac&, Puppet& puppet) {
                  EXPECT_THAT(puppet.words_read, ElementsAre(1, 2, 3, 4, 1, 2, 3, 4));
                },
                "video.card = 'mdc824'"),
            "");
  for (const std::uint32_t to : {spare_ram, 0xF900'1000U})
    EXPECT_THAT(play(block_to(to)),
                testing::ContainsRegex("^note: .*block of 4 words .* moved only one"));
}

TEST(Puppet, AResourceLockKeepsTheProcessorOffItsBusUntilTheNullCycle) {
  const Script script =
      asking(2) +
      locked(attending(1) + writing(spare_ram, 1) + asking(100) + writing(spare_ram, 2)) +
      attending(3);
  static Time stalled{};
  const auto job = [&](Mac& mac, Puppet& puppet) {
    mac.events.on<Enter>(
        [](const Enter& code) { stalled -= code.role == Role::stall ? code.at : Time{}; });
    mac.events.on<Leave>(
        [](const Leave& code) { stalled += code.role == Role::stall ? code.at : Time{}; });
    puppet.script = script;
    mac.idle(100us);
    // From the first write's second cycle to the null cycle
    EXPECT_NEAR(static_cast<double>(stalled / 1ns), (7 + 100 + 8) * 100, 130);
  };
  EXPECT_EQ(play({}, job), "");
}

TEST(Puppet, WhatAMacintoshToleratesIsANote) {
  Script five;
  for (int n = 0; n < 4; ++n) five = five + locked(writing(spare_ram, 1));
  EXPECT_THAT(play(asking(2) + five + writing(spare_ram, 1)),
              testing::ContainsRegex("^note: .*more than the 4"));
  EXPECT_THAT(play(asking(2) + writing(0x8018'0000, 1)),
              testing::ContainsRegex("^note: .*\\$80180000, which ended in a time-out"));
  EXPECT_THAT(play(asking(2) + writing(0xF000'0000, 1)),
              testing::ContainsRegex("^note: .*ended in an error"));
  EXPECT_EQ(play(asking(2) + attending(3)), "");
}

TEST(Puppet, EachFaultOfAMasterIsNamed) {
  const Script write = writing(spare_ram, 1);
  const Script start = starting(2, spare_ram);
  Script endless = asking(2);
  for (int n = 0; n < 1030; ++n)
    endless.insert(endless.end(), {locked(write)[0], locked(write)[1]});
  const std::vector<std::pair<Script, std::string>> faults = {
      {write, "without having won the bus"},
      {asking(1) + write, "before the two clocks of arbitration"},
      {asking(2, 0x4) + write, "contends with $4 on /ARB"},
      {asking(2, 0) + write, "contends with $0 on /ARB"},
      {asking(2), "let go of /RQST without a start cycle"},
      {asking(300), "won the bus and left it idle"},
      {asking(2) + locked(write) + asking(300), "locked the bus and left it idle"},
      {endless, "has held /RQST through 1024 transactions"},
      {asking(2) + start + start, "gave a long start"},
      {asking(2) + start + sending(1, Step::Until::next) + start, "while the bus was busy"},
      {asking(2) + start + waiting(), "has no data on /AD"},
      {asking(2) + start + sending(1, Step::Until::next) + sending(2), "changed the data"},
      {asking(2) + starting(0, spare_ram) + sending(1), "drives /AD during its own read"},
      {asking(2) + start + Script{{{false, false, false, 2}, {false, false, true, true}}},
       "drives /TM after its start cycle"},
      {asking(2) + attending(2), "reserved code"},
      {asking(2) + locked(attending(1)) + write, "without ending its resource lock"},
      {asking(2) + write + locked(write), "a locked sequence without a contest"},
      {asking(2) + starting(2, 0x3E) + sending(1), "which is no size"},
      {{{{false, false, false, 0, 0xB}, {}}}, "drives /ARB while it does not ask"}};
  for (const auto& [script, message] : faults) EXPECT_THAT(play(script), HasSubstr(message));
}

}  // namespace
}  // namespace macirq::test
