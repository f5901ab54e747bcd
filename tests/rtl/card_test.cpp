// An RTL card at its pins. What is right comes from "Designing Cards and Drivers", chapters 2 to 5.
#include <fmt/format.h>

#include "hw/rtl/block.h"
#include "tb/host/workers.h"
#include "tb/rtl/with_rtl.h"
#include "tests/hw/guest.h"
#include "tests/rtl/rtl_copy.h"
#include "tests/support/results.h"
#include "tests/support/tools.h"
#include "tests/support/vcd.h"

namespace macirq::test {
namespace {

using testing::ElementsAre;

constexpr std::uint32_t slot_b = 0xFB00'0000;

const std::string probe_card = "card = [{ name = 'probe', slot = 0xB, clear = 'long 0', rtl = '" +
                               std::string(MACIRQ_SOURCE_DIR) + "/tests/rtl/nubus_probe.sv' }]";
const std::string stopped_sampler =
    "card = [{ name = 'sampler', slot = 0xB, rtl = 'builtin', setup = 'long $0 = 0' }]";
namespace sampler {
constexpr std::uint32_t control = slot_b, period = slot_b + 4, status = slot_b + 8,
                        data = slot_b + 12;
}

/// Runs `program` with the mask at 7 and 32-bit addresses.
void run_with_card(const tb::Scenario& built, const Program& program) {
  Mac mac(built);
  bool returned = false;
  const tb::Outcome outcome = mac.run([&] {
    mac.cpu.set_mask(Level::highest);
    mac.toolbox.swap_mmu_mode(Addressing::bits32);
    program(mac);
    returned = true;
    mac.stop();
  });
  if (!returned) throw std::runtime_error(outcome.crash ? outcome.crash->detail : "out of time");
}

void with_card(const std::string& toml, const Program& program) {
  const tb::Scenario built = tb::with_rtl(scenario(toml));
  in_worker([&] { run_with_card(built, program); });
}

hw::RtlBlock& rtl_in_slot_b() {
  return dynamic_cast<hw::RtlBlock&>(*sc_core::sc_find_object("macirq.board.card_B.rtl"));
}

/// Notes the transactions on a card's pins, as /CLK falls.
class BusAnalyser {
 public:
  struct Transaction {
    std::string mode;  ///< the levels of /TM1, /TM0, /AD1 and /AD0 in the start cycle
    std::uint32_t address;
    std::uint32_t data;  ///< in the acknowledge cycle, with L as 1
    int clocks;
  };

  BusAnalyser() {
    block_.on_eval([this, alive = std::weak_ptr(alive_)](Time /*at*/) {
      if (alive.expired()) return;
      const bool high = block_.port("clk_ni").is_high();
      if (std::exchange(was_high_, high) && !high) sample();
    });
  }
  BusAnalyser(const BusAnalyser&) = delete;
  BusAnalyser& operator=(const BusAnalyser&) = delete;

  std::vector<Transaction> take() { return std::exchange(seen_, {}); }

 private:
  void sample() {
    const std::uint32_t ad = block_.port("ad_ni").get();
    const std::uint32_t tm = block_.port("tm_ni").get();
    const auto level = [](std::uint32_t bit) { return bit != 0 ? 'H' : 'L'; };
    if (!block_.port("start_ni").is_high())
      now_ = {{level(tm & 2), level(tm & 1), ' ', level(ad & 2), level(ad & 1)}, ~ad & ~3U, 0, 0};
    ++now_.clocks;
    now_.data = ~ad;
    if (!block_.port("ack_ni").is_high()) seen_.push_back(now_);
  }

  hw::RtlBlock& block_ = rtl_in_slot_b();
  std::shared_ptr<bool> alive_ = std::make_shared<bool>();
  bool was_high_ = true;
  Transaction now_{};
  std::vector<Transaction> seen_;
};

std::uint32_t read_sized(Mac& mac, std::uint32_t address, unsigned size) {
  if (size == 1) return mac.cpu.read(byte_at(address));
  return size == 2 ? mac.cpu.read(word_at(address)) : mac.cpu.read(long_at(address));
}

/// Writes the first `size` of the bytes $A1, $B2, $C3 and $D4.
void write_sized(Mac& mac, std::uint32_t address, unsigned size) {
  if (size == 1) return mac.cpu.write(byte_at(address), 0xA1);
  if (size == 2) return mac.cpu.write(word_at(address), 0xA1B2);
  mac.cpu.write(long_at(address), 0xA1B2'C3D4);
}

using CardPins = NeedsVerilator;

TEST_F(CardPins, AnAlignedAccessHasItsTransferModeAndItsLanes) {
  struct Row {
    unsigned size;
    std::uint32_t offset;
    std::string mode;  // /TM0, /AD1 and /AD0
    std::uint32_t written;
    std::uint32_t read;
  };
  const std::vector<Row> rows = {
      {1, 0, "L HH", 0xA1A1'A1A1, 0x11},       {1, 1, "L HL", 0xA1A1'A1A1, 0x22},
      {1, 2, "L LH", 0xA1A1'A1A1, 0x33},       {1, 3, "L LL", 0xA1A1'A1A1, 0x44},
      {2, 0, "H HL", 0xB2A1'B2A1, 0x1122},     {2, 2, "H LL", 0xB2A1'B2A1, 0x3344},
      {4, 0, "H HH", 0xD4C3'B2A1, 0x1122'3344}};
  with_card(probe_card, [&](Mac& mac) {
    BusAnalyser bus;
    for (const Row& row : rows) {
      SCOPED_TRACE(row.mode);
      write_sized(mac, slot_b + 0x40 + row.offset, row.size);
      EXPECT_EQ(read_sized(mac, slot_b + 0x40 + row.offset, row.size), row.read);
      EXPECT_THAT(bus.take(),
                  ElementsAre(testing::FieldsAre("L" + row.mode, slot_b + 0x40, row.written, 2),
                              testing::FieldsAre("H" + row.mode, slot_b + 0x40, 0x4433'2211, 2)));
    }
  });
}

TEST_F(CardPins, AnUnalignedAccessMovesItsBytesAndNoOthers) {
  const std::map<std::string, std::vector<unsigned>> lanes_of_write = {
      {"LL HH", {0}},    {"LL HL", {1}},    {"LL LH", {2}},         {"LL LL", {3}},
      {"LH HL", {0, 1}}, {"LH LL", {2, 3}}, {"LH HH", {0, 1, 2, 3}}};
  struct Row {
    unsigned size;
    std::uint32_t offset;
    std::string written;
    std::uint32_t read;
  };
  const std::vector<Row> rows = {{2, 1, "1=A1 2=B2 ", 0x2233},
                                 {2, 3, "3=A1 4=B2 ", 0x4411},
                                 {4, 1, "1=A1 2=B2 3=C3 4=D4 ", 0x2233'4411},
                                 {4, 2, "2=A1 3=B2 4=C3 5=D4 ", 0x3344'1122},
                                 {4, 3, "3=A1 4=B2 5=C3 6=D4 ", 0x4411'2233}};
  with_card(probe_card, [&](Mac& mac) {
    for (const Row& row : rows) {
      EXPECT_EQ(read_sized(mac, slot_b + row.offset, row.size), row.read);
      BusAnalyser bus;
      write_sized(mac, slot_b + row.offset, row.size);
      std::string written;
      for (const BusAnalyser::Transaction& each : bus.take()) {
        for (const unsigned lane : lanes_of_write.at(each.mode)) {
          written +=
              fmt::format("{}={:02X} ", each.address - slot_b + lane, each.data >> 8 * lane & 0xFF);
        }
      }
      EXPECT_EQ(written, row.written);
    }
  });
}

// The bridge and the meeting of two clocks add up to 3 + 1 processor clocks and one of NuBus.
TEST_F(CardPins, ATransactionTakesTwoClocksAndItsWaitStatesUpTo255InAll) {
  with_card(probe_card, [](Mac& mac) {
    BusAnalyser bus;
    for (const int waits : {0, 1, 7, 253}) {
      const Time start = mac.cpu.time();
      EXPECT_EQ(mac.cpu.read(long_at(slot_b + 0x1000U * static_cast<unsigned>(waits))),
                0x1122'3344U);
      EXPECT_GE(mac.cpu.time() - start, (2 + waits) * 100ns + 191ns);
      EXPECT_LE(mac.cpu.time() - start, (2 + waits) * 100ns + 356ns);
      EXPECT_THAT(bus.take(),
                  ElementsAre(testing::Field(&BusAnalyser::Transaction::clocks, 2 + waits)));
    }
  });
}

TEST_F(CardPins, AnAcknowledgeInThe256thClockIsTooLate) {
  const tb::Json result = run(probe_card, {"card.probe.setup=long $FE000"});
  EXPECT_THAT(result["violations"].at(0)["detail"].get<std::string>(),
              testing::HasSubstr("before the time-out"));
}

TEST_F(CardPins, EachFailingStatusIsABusErrorAndShowsOnVia2sPortB) {
  with_card(probe_card, [](Mac& mac) {
    // /TM1 is on PB4, and /TM0 on PB5: error, time-out, try again later.
    for (const auto& [levels, port_b] : {std::pair{0b01U, 0x20}, {0b10U, 0x10}, {0b11U, 0x30}}) {
      EXPECT_THROW(mac.cpu.read(long_at(slot_b + (levels << 8))), BusError);
      EXPECT_EQ(mac.cpu.load(via2(Register::port_b)) & 0x30, port_b) << levels;
    }
    EXPECT_THROW(mac.cpu.write(long_at(slot_b + 0x100), 0), BusError);
    EXPECT_EQ(mac.cpu.load(via2(Register::port_b)) & 0x30, 0x20);
    EXPECT_EQ(mac.cpu.read(long_at(slot_b)), 0x1122'3344U);
  });
}

using ExampleCard = NeedsVerilator;

TEST_F(ExampleCard, TakesEverySizeAndAlignmentAndRefusesOtherOffsets) {
  with_card(stopped_sampler, [](Mac& mac) {
    for (const unsigned size : {1U, 2U, 4U}) {
      for (unsigned offset = 0; offset + size <= 4; ++offset) {
        mac.cpu.write(long_at(sampler::period), 0);
        write_sized(mac, sampler::period + offset, size);
        const std::uint32_t value = 0xA1B2'C3D4 >> 8 * (4 - size);
        EXPECT_EQ(mac.cpu.read(long_at(sampler::period)), value << 8 * (4 - size - offset));
        EXPECT_EQ(read_sized(mac, sampler::period + offset, size), value);
      }
    }
    EXPECT_THROW(mac.cpu.read(long_at(slot_b + 0x10)), BusError);
  });
}

TEST_F(ExampleCard, KeepsFourSamplesAndSaysWhenOneIsLost) {
  with_card(stopped_sampler, [](Mac& mac) {
    mac.cpu.write(long_at(sampler::period), 1000);
    mac.cpu.write(long_at(sampler::control), 1);
    mac.work(450us);
    EXPECT_EQ(mac.cpu.read(long_at(sampler::status)), 0x41U);
    EXPECT_TRUE(mac.board.nmrq_n(Slot{0xB}).read()) << "the request is not enabled";
    mac.work(100us);
    mac.cpu.write(long_at(sampler::control), 2);
    EXPECT_EQ(mac.cpu.read(long_at(sampler::status)), 0x43U);
    EXPECT_FALSE(mac.board.nmrq_n(Slot{0xB}).read());
    for (std::uint32_t sample = 0; sample < 4; ++sample)
      EXPECT_EQ(mac.cpu.read(long_at(sampler::data)), sample);
    mac.cpu.write(long_at(sampler::status), 3);
    EXPECT_EQ(mac.cpu.read(long_at(sampler::status)), 0U);
    EXPECT_TRUE(mac.board.nmrq_n(Slot{0xB}).read());
  });
}

TEST_F(ExampleCard, SleepsWhileItsTimerIsOffAndYetDoesAsInLockstep) {
  const auto play = [](const std::string& lockstep) {
    const tb::Scenario built =
        tb::with_rtl(scenario(stopped_sampler, {"sim.lockstep=" + lockstep}));
    const auto job = [&built] {
      std::vector<Time> requests;
      std::vector<std::int64_t> log;
      std::int64_t evaluations = 0;
      run_with_card(built, [&](Mac& mac) {
        note_times(mac, &Request::source, "sampler", requests);
        rtl_in_slot_b().on_eval([&evaluations](Time /*at*/) { ++evaluations; });
        for (std::uint32_t round = 0; round < 20; ++round) {
          mac.work(500us + round * 70ns);
          mac.cpu.write(long_at(0xF900'0000), round);
          mac.cpu.write(long_at(sampler::period), 50 + round);
          mac.cpu.write(long_at(sampler::control), 3);
          mac.work(10us);
          mac.cpu.write(long_at(sampler::control), 2);
          mac.cpu.write(long_at(sampler::status), 1);
          log.insert(log.end(), {mac.cpu.read(long_at(sampler::data)), raw(mac.cpu.clocks())});
        }
      });
      for (const Time at : requests) log.push_back(at / 1ns);
      return tb::Json{{"log", log}, {"evaluations", evaluations}}.dump();
    };
    return tb::Json::parse(tb::run_in_workers({job}, 1).front());
  };
  const tb::Json sleeping = play("false");
  const tb::Json clocked = play("true");
  EXPECT_EQ(sleeping["log"], clocked["log"]);
  EXPECT_EQ(sleeping["log"].size(), 3 * 20U);
  EXPECT_GE(number(clocked["evaluations"]), 2 * 100'000) << "two edges a clock, for 10 ms";
  EXPECT_LT(number(sleeping["evaluations"]), number(clocked["evaluations"]) / 4);
}

TEST_F(ExampleCard, TwoAtOnceAreEachServedAndDoAsInLockstep) {
  const std::string toml = R"(
    duration = "30.5ms"
    mouse.moving = true
    card = [{ name = "fast", slot = 0xA, rtl = "builtin", period = "2ms", handler = "40us" },
            { name = "slow", slot = 0xE, rtl = "builtin", period = "3ms", handler = "40us" }])";
  const tb::Json result = run(toml);
  EXPECT_THAT(result["violations"], testing::IsEmpty());
  EXPECT_EQ(result["sources"]["fast"]["served"], 15);
  EXPECT_EQ(result["sources"]["slow"]["served"], 10);
  EXPECT_EQ(result["sources"], run(toml, {"sim.lockstep=true"})["sources"]);
}

TEST_F(ExampleCard, WhileItOnlyCountsOnAnIdleBusItKnowsTheTimeAndItsPinsAreWatched) {
  const RtlCopy copy(sampler_files,
                     {{"nubus_sampler.sv", "nmrq_no,", "nmrq_no, output logic [3:0] arb_no,"},
                      {"nubus_sampler.sv", "endmodule", R"(
    assign arb_no = count_q == 5777 && period_q == 10001 ? 4'hE : 4'hF;
    longint began;
    always @(posedge clk_ni) if (count_q == 5100) began <= $time;
    always @(negedge clk_ni) if (count_q == 5901) $fatal(1, "%0d ps later", $time - began);
    endmodule)"}});
  const auto expect_end = [&copy](int period, const std::string& detail) {
    const auto violations = [&](const std::string& lockstep) {
      return run(
          "duration = '3ms'\ncard = [{ name = 'dut', period = '1ms', clear = 'long $8 = 1' }]",
          {"card.dut.rtl=" + copy.list(), "sim.lockstep=" + lockstep,
           fmt::format("card.dut.setup=long $4 = {}, long $0 = 3", period)})["violations"];
    };
    const tb::Json found = violations("false");
    EXPECT_THAT(found.dump(), testing::HasSubstr(detail));
    EXPECT_EQ(found, violations("true"));
  };
  expect_end(10'000, "80075000 ps later");  // 800 clocks, and the three quarters that /CLK is high
  expect_end(10'001, "drives /ARB while it does not ask");
}

TEST_F(ExampleCard, OneCommandGivesItsLatencyAndAWaveformWithItsPinsAndTheOs) {
  const Folder folder;
  const Finished command =
      folder.macirq({"run", "rtl_card", "--duration", "3ms", "--trace", "w.vcd", "--json", "-"});
  ASSERT_EQ(command.status, 0) << command.err;
  const tb::Json result = tb::Json::parse(command.out);
  EXPECT_EQ(result["sources"]["sampler"]["served"], 2) << "one each 1.3 ms";

  const auto signals = read_vcd(folder.read("w.vcd"));
  const auto of_card = [&signals](const std::string& name) -> const Changes& {
    return signals.at("macirq.board.card_A.rtl.nubus_sampler." + name);
  };
  for (const char* name :
       {"start_ni", "ack_ni", "ad_ni", "tm_ni", "ad_oe_o", "pending_q", "fill", "u_slave.busy_q"})
    EXPECT_GE(of_card(name).size(), 1 + 2 * 2U) << name << " moves for each request";

  // /CLK is high for 75 ns and low for 25, and the bus changes as it rises.
  const std::vector<Nanoseconds> rises = edges(of_card("clk_ni"), "1");
  const std::vector<Nanoseconds> falls = edges(of_card("clk_ni"), "0");
  ASSERT_NEAR(static_cast<double>(rises.size()), 30'000, 2);
  for (std::size_t n = 1; n + 1 < rises.size(); ++n) {
    ASSERT_EQ(rises[n + 1] - rises[n], 100ns);
    ASSERT_EQ(*std::upper_bound(falls.begin(), falls.end(), rises[n]) - rises[n], 75ns);
  }
  for (const char* name : {"start_ni", "ack_ni"}) {
    const Changes& pulses = of_card(name);
    for (std::size_t n = 1; n + 1 < pulses.size(); n += 2) {
      EXPECT_TRUE(std::binary_search(rises.begin(), rises.end(), pulses[n].first)) << name;
      EXPECT_EQ(pulses[n + 1].first - pulses[n].first, 100ns) << name;
    }
  }

  const std::vector<Nanoseconds> asked = edges(of_card("nmrq_no"), "0");
  const std::vector<Nanoseconds> served = edges(signals.at("macirq.os.running.sampler"), "1");
  ASSERT_EQ(asked.size(), 2U);
  ASSERT_EQ(served.size(), 2U);
  EXPECT_EQ(asked[1] - asked[0], 1300us);
  EXPECT_EQ(std::max(served[0] - asked[0], served[1] - asked[1]),
            span(result["sources"]["sampler"]["latency_ns"]["max"]));
}

}  // namespace
}  // namespace macirq::test
