// From the encoder's inputs to a handler's first instruction, with no OS code on the way.
#include "tests/hw/guest.h"

namespace macirq::test {
namespace {

using testing::ElementsAre;

constexpr unsigned autovectors = 24;
// Motorola's 26 clocks, and two wait states in each of six bus cycles.
constexpr std::int64_t entry_clocks = 26 + 6 * 2;

hw::Wire& line_of(Mac& mac, unsigned level) {
  hw::Board& board = mac.board;
  if (level <= 2) return level == 1 ? board.via1.irq_n : board.via2().irq_n;
  return level == 4 ? board.scc_irq_n : board.nmi_n;
}

/// A handler that ends its level's request, and then does `body`.
void serve(Mac& mac, unsigned level, std::function<void()> body) {
  on_vector(mac.cpu, autovectors + level, [&mac, level, body = std::move(body)] {
    mac.release(line_of(mac, level));
    body();
  });
}

void ask(Mac& mac, unsigned level, int delay = 0) {
  mac.board.stimulus.hold(line_of(mac, level), false, mac.cpu.clocks() + Clocks{delay});
}

TEST(Interrupt, IsTakenAtTheFirstBoundaryAtLeastTwoClocksAfterIplChanges) {
  for (const char* toml : {"", "sim.lockstep = true"}) {
    on_quiet_mac(toml, [](Mac& mac) {
      Clocks entered{};
      serve(mac, 4, [&] { entered = mac.cpu.clocks(); });
      for (int delay = 0; delay < 20; ++delay) {
        const Clocks start = mac.cpu.clocks();
        ask(mac, 4, delay);
        mac.cpu.spend(60_clk);
        const int boundary = (delay + 2 + 5) / 6 * 6;
        EXPECT_EQ(raw(entered - start), boundary + entry_clocks) << delay;
      }
    });
  }
}

TEST(Interrupt, WaitsForTheEndOfABusAccess) {
  on_quiet_mac("video.wait_states = 100", [](Mac& mac) {
    Clocks entered{};
    serve(mac, 4, [&] { entered = mac.cpu.clocks(); });
    const Clocks start = mac.cpu.clocks();
    ask(mac, 4, 20);
    mac.cpu.load(byte_at(0xF990'0000));
    EXPECT_GE(raw(entered - start), 160 + entry_clocks);  // 10.2 µs on NuBus
  });
}

TEST(Interrupt, AddsItsOwnTimeToTheWorkThatItInterrupts) {
  on_quiet_mac("", [](Mac& mac) {
    constexpr std::int64_t rte_clocks = 21 + 4 * 2;
    serve(mac, 4, [&] { mac.cpu.spend(500_clk); });
    ask(mac, 4, 100);
    EXPECT_EQ(clocks_for(mac.cpu, [&] { mac.cpu.spend(1000_clk); }),
              1000 + entry_clocks + 500 + rte_clocks);
  });
}

TEST(Interrupt, IsTakenOnlyAboveTheMaskAndWaitsUntilThen) {
  on_quiet_mac("", [](Mac& mac) {
    for (const unsigned level : {1U, 2U, 4U}) {
      int taken = 0;
      serve(mac, level, [&] { ++taken; });
      for (std::uint8_t mask = 0; mask <= 7; ++mask) {
        taken = 0;
        mac.cpu.set_mask(Level{mask});
        ask(mac, level);
        mac.cpu.spend(100_clk);
        EXPECT_EQ(taken, level > mask ? 1 : 0) << level << " under " << int{mask};
        mac.cpu.set_mask(Level::none);
        EXPECT_EQ(taken, 1);
      }
    }
  });
}

TEST(Interrupt, ThatIsWithdrawnUnderTheMaskIsNeverTaken) {
  on_quiet_mac("", [](Mac& mac) {
    serve(mac, 4, [&] { mac.log.emplace_back("taken"); });
    mac.cpu.set_mask(Level{4});
    mac.board.stimulus.pulse(mac.board.scc_irq_n, mac.cpu.clocks(), 50_clk);
    mac.cpu.spend(100_clk);
    mac.cpu.set_mask(Level::none);
    EXPECT_THAT(mac.log, ElementsAre());
  });
}

// A known fault: comparing a request with the mask as it stood before it was raised.
TEST(Interrupt, ThatArrivesAsTheMaskRisesWaitsUntilItDrops) {
  on_quiet_mac("", [](Mac& mac) {
    serve(mac, 1, [&] { mac.log.emplace_back("taken"); });
    for (int delay = 0; delay < 24; ++delay) {
      mac.log.clear();
      ask(mac, 1, delay);
      mac.cpu.set_mask(Level::highest);
      mac.cpu.spend(100_clk);
      mac.log.emplace_back("dropping");
      mac.cpu.set_mask(Level::none);
      mac.cpu.spend(100_clk);
      EXPECT_THAT(mac.log, ElementsAre("dropping", "taken")) << delay;
    }
  });
}

TEST(Interrupt, OfAHigherLevelNestsAndOfALowerOneWaits) {
  on_quiet_mac("", [](Mac& mac) {
    serve(mac, 1, [&] { mac.log.emplace_back("1"); });
    serve(mac, 4, [&] { mac.log.emplace_back("4"); });
    serve(mac, 2, [&] {
      ask(mac, 1);
      ask(mac, 4, 50);
      mac.cpu.spend(100_clk);
      mac.log.emplace_back("end of 2");
    });
    ask(mac, 2);
    mac.cpu.spend(12_clk);
    EXPECT_THAT(mac.log, ElementsAre("4", "end of 2", "1"));
  });
}

TEST(Interrupt, ComesAgainAndNoDeeperWhileItsSourceIsNotCleared) {
  on_quiet_mac("", [](Mac& mac) {
    const Address stack = mac.cpu.regs.sp();
    int taken = 0;
    on_vector(mac.cpu, autovectors + 4, [&] {
      EXPECT_EQ(mac.cpu.regs.sp(), stack - 8);
      if (++taken == 1000) mac.release(mac.board.scc_irq_n);
    });
    ask(mac, 4);
    mac.cpu.spend(12_clk);
    EXPECT_EQ(taken, 1000);
  });
}

TEST(Level7, IsTakenOnceForEachEdgeEvenUnderMask7) {
  on_quiet_mac("", [](Mac& mac) {
    int taken = 0;
    on_vector(mac.cpu, autovectors + 7, [&] { ++taken; });
    mac.cpu.set_mask(Level::highest);
    for (int press = 1; press <= 3; ++press) {
      mac.board.stimulus.pulse(mac.board.nmi_n, mac.cpu.clocks(), 1000_clk);
      mac.cpu.spend(2000_clk);
      EXPECT_EQ(taken, press);
    }
  });
}

TEST(Level7, ThatIsHeldIsTakenAgainWhenTheMaskDrops) {
  on_quiet_mac("", [](Mac& mac) {
    int taken = 0;
    on_vector(mac.cpu, autovectors + 7, [&] {
      if (++taken == 2) mac.release(mac.board.nmi_n);
    });
    mac.cpu.set_mask(Level::highest);
    ask(mac, 7);
    mac.cpu.spend(1000_clk);
    EXPECT_EQ(taken, 1);
    mac.cpu.set_mask(Level{6});
    EXPECT_EQ(taken, 2);
  });
}

// A known fault: an autovector that is off by one, or an acknowledge that is not answered.
TEST(Acknowledge, GivesVector24PlusTheLevel) {
  on_quiet_mac("", [](Mac& mac) {
    std::vector<unsigned> announced;
    std::vector<unsigned> entered;
    mac.events.on<Acknowledge>([&](const Acknowledge& ack) { announced.push_back(ack.vector); });
    for (unsigned number = 24; number < 32; ++number) {
      on_vector(mac.cpu, number, [&, number] {
        entered.push_back(number);
        mac.release(line_of(mac, raw(mac.cpu.sr().mask())));
      });
    }
    for (const unsigned level : {1U, 2U, 4U, 7U}) {
      ask(mac, level);
      mac.cpu.spend(12_clk);
    }
    EXPECT_THAT(entered, ElementsAre(25, 26, 28, 31));
    EXPECT_EQ(announced, entered);
  });
}

TEST(ExceptionFrame, HoldsSrThenPcThenTheVectorOffsetAndRteRestoresThem) {
  on_quiet_mac("", [](Mac& mac) {
    Processor& cpu = mac.cpu;
    const Registers before = cpu.regs;
    serve(mac, 4, [&] {
      const std::uint32_t sp = raw(cpu.regs.sp());
      EXPECT_EQ(sp, raw(before.a[7]) - 8);
      EXPECT_EQ(cpu.peek(word_at(sp)), 0xA115);
      EXPECT_EQ(cpu.peek(long_at(sp + 2)), raw(before.pc));
      EXPECT_EQ(cpu.peek(word_at(sp + 6)), 0x0070);
      EXPECT_EQ(cpu.sr().bits(), 0x2415) << "no trace, mask 4";
      cpu.store(word_at(sp), 0x2304);
    });
    cpu.set_sr(StatusRegister{0xA115});
    ask(mac, 4);
    cpu.spend(12_clk);
    EXPECT_EQ(cpu.sr().bits(), 0x2304) << "RTE takes what is on the stack";
    EXPECT_EQ(cpu.regs.sp(), before.a[7]);
    EXPECT_EQ(cpu.regs.pc, before.pc);
  });
}

/// The levels of VIA1, VIA2, the SCC and the switch. A set of these inputs is four bits.
using Wiring = std::array<int, 4>;

int highest(const Wiring& wiring, unsigned inputs) {
  int level = 0;
  for (unsigned n = 0; n < 4; ++n) level = std::max(level, (inputs >> n & 1) != 0 ? wiring[n] : 0);
  return level;
}

void present(Mac& mac, unsigned inputs) {
  for (const unsigned level : {1U, 2U, 4U, 7U}) {
    mac.hold(line_of(mac, level), (inputs & 1) == 0);
    inputs >>= 1;
  }
  mac.cpu.spend(12_clk);
}

// A known fault: one machine's levels wired into another.
TEST(Encoder, ShowsTheHighestLevelThatIsAskedFor) {
  const auto check = [](std::string_view toml, const Wiring& wiring) {
    on_quiet_mac(toml, [&](Mac& mac) {
      on_vector(mac.cpu, autovectors + 7, [] {});
      mac.cpu.set_mask(Level::highest);
      for (unsigned inputs = 0; inputs < 16; ++inputs) {
        present(mac, inputs);
        EXPECT_EQ(raw(mac.board.ipl()), highest(wiring, inputs)) << inputs;
        EXPECT_EQ(mac.board.ipl_n.read(), 7 - highest(wiring, inputs)) << inputs;
      }
    });
  };
  check("", {1, 2, 4, 7});
  check("irq = { via1 = 6, via2 = 2, scc = 3, nmi = 5 }", {6, 2, 3, 5});
}

// A known fault: the three lines changing at different times, and passing through 7.
TEST(Encoder, GoesFromOneLevelToAnotherThroughNoThird) {
  constexpr Wiring wiring = {3, 4, 6, 7};
  std::vector<int> shown;
  const auto watch = [&](Mac& mac) {
    sc_core::sc_spawn([&] {
      for (;;) {
        sc_core::wait(mac.board.ipl_n.value_changed_event());
        shown.push_back(raw(mac.board.ipl()));
      }
    });
  };
  const auto program = [&](Mac& mac) {
    int nmis = 0;
    on_vector(mac.cpu, autovectors + 7, [&] { ++nmis; });
    mac.cpu.set_mask(Level::highest);
    for (unsigned change = 0; change < 256; ++change) {
      const int from = highest(wiring, change / 16);
      const int to = highest(wiring, change % 16);
      present(mac, change / 16);
      shown.clear();
      nmis = 0;
      present(mac, change % 16);
      EXPECT_EQ(shown, std::vector<int>(from == to ? 0 : 1, to)) << change;
      EXPECT_EQ(nmis, from != 7 && to == 7 ? 1 : 0) << change;
    }
  };
  on_quiet_mac("irq = { via1 = 3, via2 = 4, scc = 6 }", program, watch);
}

// A known fault: a disabled source that still drives its level.
TEST(Encoder, ADisabledVia2NeverInterruptsAndLevel1GoesOn) {
  on_mac([](Mac& mac) {
    std::vector<int> levels;
    mac.events.on<Acknowledge>([&](const Acknowledge& ack) { levels.push_back(raw(ack.level)); });
    mac.cpu.store(via2(Register::enables), 0x7F);
    mac.hold(mac.board.nmrq_n(Slot{0xB}), false);
    mac.idle(50ms);
    EXPECT_EQ(mac.cpu.load(via2(Register::flags)) & 0x82, 0x02);
    EXPECT_THAT(levels, ElementsAre(1, 1, 1));
  });
}

}  // namespace
}  // namespace macirq::test
