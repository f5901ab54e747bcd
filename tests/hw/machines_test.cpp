// The six stock machines: where things are, how they interrupt, and how long they take.
#include <cmath>
#include <set>

#include "models/chips/hand.h"
#include "tests/hw/guest.h"

namespace macirq::test {
namespace {

struct Stock {
  const char* name;
  double megahertz;
  std::uint32_t ram_size;
  std::uint32_t via;
  std::uint32_t rom;
  int rom_clocks;

  bool compact() const { return rom == 0x40'0000; }
};

class EveryMachine : public testing::TestWithParam<Stock> {
 protected:
  static void run(const Program& program) {
    on_masked(GetParam().name, "duration = '11s'", program);
  }
  static auto via_cell(Register reg) { return byte_at(GetParam().via + 0x200U * raw(reg)); }
};

INSTANTIATE_TEST_SUITE_P(
    , EveryMachine,
    testing::Values(Stock{"plus", 7.8336, 4 << 20, 0xEF'E1FE, 0x40'0000, 4},
                    Stock{"se", 7.8336, 4 << 20, 0xEF'E1FE, 0x40'0000, 4},
                    Stock{"macii", 15.6672, 8 << 20, 0x50F0'0000, 0x4080'0000, 5},
                    Stock{"iicx", 15.6672, 8 << 20, 0x50F0'0000, 0x4080'0000, 4},
                    Stock{"se30", 15.6672, 8 << 20, 0x50F0'0000, 0x4080'0000, 4},
                    Stock{"iici", 25, 8 << 20, 0x50F0'0000, 0x4080'0000, 5}),
    [](const auto& test) { return std::string(test.param.name); });

TEST_P(EveryMachine, HasRamFromZeroWithNoAliasAndRomThatIgnoresWrites) {
  run([](Mac& mac) {
    for (std::uint32_t at = 0x8'0000; at < GetParam().ram_size; at += 0x8'0000) {
      mac.cpu.write(long_at(at), at);
    }
    for (std::uint32_t at = 0x8'0000; at < GetParam().ram_size; at += 0x8'0000) {
      EXPECT_EQ(mac.cpu.read(long_at(0xA500'0000 | at)), at) << "the top byte is ignored";
    }
    const auto in_rom = word_at(GetParam().rom + 0x1'FFFE);
    mac.cpu.poke(in_rom, 0x1234);
    mac.cpu.write(in_rom, 0);
    EXPECT_EQ(mac.cpu.read(in_rom), 0x1234);
    EXPECT_EQ(mac.cpu.read(word_at(GetParam().rom + 0x9'FFFE)), 0x1234) << "it repeats";
  });
}

TEST_P(EveryMachine, ReadsItsRomInThePublishedClocksAtThePublishedRate) {
  run([](Mac& mac) {
    const Time start = mac.cpu.time();
    EXPECT_EQ(clocks_for(mac.cpu, [&] { mac.cpu.read(word_at(GetParam().rom)); }),
              GetParam().rom_clocks);
    EXPECT_NEAR(seconds_in(mac.cpu.time() - start) * 1e6,
                GetParam().rom_clocks / GetParam().megahertz, 1e-5);
  });
}

TEST_P(EveryMachine, HasItsViaWhereLowMemorySaysWithRegisters512BytesApart) {
  run([](Mac& mac) {
    EXPECT_EQ(mac.cpu.load(long_at(0x1D4)), GetParam().via);
    mac.cpu.write(byte_at(GetParam().via + 0xC00), 0x12);
    mac.cpu.write(byte_at(GetParam().via + 0xE00), 0x34);
    EXPECT_EQ(mac.cpu.read(byte_at(GetParam().via + 0xC00)), 0x12);
    EXPECT_EQ(mac.cpu.read(byte_at(GetParam().via + 0xE00)), 0x34);
    EXPECT_EQ(mac.cpu.read(byte_at(GetParam().via + 0x1C00)) & 0x83, 0x83) << "tick and second";
  });
}

// A known fault: one machine's levels wired into another. The Plus and the SE have no encoder, so
// the switch adds 4 to the others' level.
TEST_P(EveryMachine, ShowsItsOwnLevelForEachSourceAloneAndTogether) {
  run([](Mac& mac) {
    on_vector(mac.cpu, 31, [] {});
    std::vector<hw::Wire*> lines = {&mac.board.via1.irq_n, &mac.board.scc_irq_n, &mac.board.nmi_n};
    std::vector<int> expected = {0, 1, 2, 2, 4, 5, 6, 6};
    if (!GetParam().compact()) {
      lines.insert(lines.begin() + 1, &mac.board.expansion->irq_n());
      expected = {0, 1, 2, 2, 4, 4, 4, 4, 7, 7, 7, 7, 7, 7, 7, 7};
    }
    std::vector<int> shown;
    for (std::size_t low = 0; low < expected.size(); ++low) {
      for (std::size_t n = 0; n < lines.size(); ++n) mac.hold(*lines[n], (low >> n & 1) == 0);
      mac.idle(20us);
      shown.push_back(raw(mac.board.ipl()));
    }
    EXPECT_EQ(shown, expected);
  });
}

TEST_P(EveryMachine, Counts601Or602TicksAndTenSecondsInTenSeconds) {
  run([](Mac& mac) {
    std::vector<Time> times;
    mac.cpu.set_mask(Level::none);
    note_times(mac, &Request::source, "tick", times);
    const std::uint32_t ticks = mac.cpu.load(long_at(0x16A));
    const std::uint32_t seconds = mac.cpu.load(long_at(0x20C));
    mac.idle(10s);
    EXPECT_THAT(mac.cpu.load(long_at(0x16A)) - ticks, testing::AnyOf(601, 602));
    EXPECT_EQ(mac.cpu.load(long_at(0x20C)) - seconds, 10);
    EXPECT_NEAR(rate_of(times), 60.147, 0.001);
  });
}

TEST_P(EveryMachine, TakesItsTimeOverAViaAccessAtEveryPhaseOfTheViaClock) {
  run([](Mac& mac) {
    std::set<std::int64_t> lengths;
    for (int phase = 0; phase < 40; ++phase) {
      mac.cpu.spend(Clocks{200 + phase - raw(mac.cpu.clocks()) % 40});
      lengths.insert(clocks_for(mac.cpu, [&] { mac.cpu.read(via_cell(Register::enables)); }));
    }
    if (GetParam().compact()) {
      EXPECT_THAT(lengths, testing::ElementsAre(10, 11, 12, 13, 14, 15, 16, 17, 18, 19));
    } else {
      EXPECT_THAT(lengths, testing::ElementsAre(std::ceil(0.5 * GetParam().megahertz)));
    }
  });
}

TEST(CompactMac, ItsViaRepeatsFromE80000) {
  for (const char* machine : {"plus", "se"}) {
    on_masked(machine, "", [](Mac& mac) {
      mac.cpu.write(byte_at(0xE8'0C00), 0x5A);
      EXPECT_EQ(mac.cpu.read(byte_at(0xEF'E1FE + 0xC00)), 0x5A);
    });
  }
}

TEST(CompactMac, TicksAsBlankingBegins) {
  for (const char* machine : {"plus", "se"}) {
    on_masked(machine, "", [](Mac& mac) {
      std::vector<Time> times;
      note_times(mac, &Request::source, "tick", times);
      mac.idle(20ms);
      ASSERT_FALSE(times.empty());
      EXPECT_NEAR(seconds_in(times.front()), 342 * 704 / 15.6672e6, 1e-9);
    });
  }
}

TEST(CompactMac, TheProgrammersSwitchIsLevel4AndCanBeMasked) {
  for (const char* machine : {"plus", "se"}) {
    on_masked(machine, "", [](Mac& mac) {
      int taken = 0;
      on_vector(mac.cpu, 28, [&] {
        ++taken;
        mac.release(mac.board.nmi_n);
      });
      mac.cpu.set_mask(Level{4});
      mac.hold(mac.board.nmi_n, false);
      mac.idle(1ms);
      EXPECT_EQ(taken, 0);
      mac.cpu.set_mask(Level{3});
      mac.idle(1ms);
      EXPECT_EQ(taken, 1);
    });
  }
}

TEST(UnassignedAddress, IsAcknowledgedOnThePlus) {
  on_masked("plus", "", [](Mac& mac) {
    EXPECT_EQ(clocks_for(mac.cpu, [&] { mac.cpu.read(word_at(0x50'0000)); }), 4);
  });
}

TEST(UnassignedAddress, IsABusErrorAfter265MsOnTheSeAnd44UsOnTheSe30) {
  const auto expect_time_out = [](const char* machine, std::uint32_t address, Time published) {
    on_masked(machine, "", [=](Mac& mac) {
      const Time start = mac.cpu.time();
      EXPECT_THROW(mac.cpu.read(byte_at(address)), BusError);
      EXPECT_NEAR(seconds_in(mac.cpu.time() - start), seconds_in(published), 128e-9);
    });
  };
  expect_time_out("se", 0x50'0000, 265ms);
  expect_time_out("se30", 0x50F1'E000, 44us);
}

TEST(PlusMouse, EachPixelIsOneInterruptAtLevel2AndThePointerFollowsTheHand) {
  on_mac("machine = 'plus'\nmouse.moving = true\nseed = 5", [](Mac& mac) {
    const Time zero = mac.cpu.time();
    std::vector<int> masks;
    mac.events.on<Enter>([&, mouse = mac.events.name("mouse")](const Enter& enter) {
      if (enter.name == mouse) masks.push_back(raw(mac.cpu.sr().mask()));
    });
    const Cell<Point> m_temp{Address{0x828}};
    Point expected = mac.cpu.peek(m_temp);
    Hand hand(Seed{5});
    int pixels = 0;
    for (int steps = 1; steps <= 80; ++steps) {
      const Point step = hand.step();
      expected = Point::at(expected.h + step.h, expected.v + step.v);
      pixels += std::abs(step.h) + std::abs(step.v);
    }
    // No more edges, from between two steps.
    mac.hold(mac.board.scc_irq_n, true, zero + 80 * 11ms + 100us - mac.cpu.time());
    mac.idle(81 * 11ms);
    EXPECT_EQ(mac.cpu.peek(m_temp).h, expected.h);
    EXPECT_EQ(mac.cpu.peek(m_temp).v, expected.v);
    EXPECT_EQ(masks.size(), pixels);
    EXPECT_THAT(masks, testing::Each(2));
  });
}

TEST(SeMouse, IsOnAdbAndInterruptsOnlyAtLevel1) {
  on_mac("machine = 'se'\nmouse.moving = true", [](Mac& mac) {
    std::set<int> levels;
    std::vector<Time> served;
    mac.events.on<Acknowledge>([&](const Acknowledge& cycle) { levels.insert(raw(cycle.level)); });
    note_times(mac, &Enter::name, "mouse", served);
    mac.idle(50 * 11ms);
    EXPECT_THAT(levels, testing::ElementsAre(1));
    EXPECT_NEAR(static_cast<double>(served.size()), 4 * 50, 4);
  });
}

// The RBV's registers, at the offsets that Linux and MAME give.
constexpr auto rbv_slots = byte_at(0x50F2'6002);
constexpr auto rbv_flags = byte_at(0x50F2'6003);
constexpr auto rbv_slot_enables = byte_at(0x50F2'6012);
constexpr auto rbv_enables = byte_at(0x50F2'6013);

/// With only the any-slot flag enabled, and no slot.
void on_bare_rbv(const Program& program) {
  on_masked("iici", "", [&](Mac& mac) {
    mac.cpu.store(via1(Register::enables), 0x7F);
    mac.cpu.store(rbv_slot_enables, 0x7F);
    mac.cpu.store(rbv_enables, 0x7F);
    mac.cpu.store(rbv_enables, 0x82);
    program(mac);
  });
}

TEST(Rbv, StandsInForVia2AndDecodesOnlyA4A1AndA0) {
  on_bare_rbv([](Mac& mac) {
    EXPECT_THROW(mac.cpu.read(via2(Register::enables)), BusError);
    mac.cpu.store(byte_at(0x50F2'7C13), 0x98);
    EXPECT_EQ(mac.cpu.load(rbv_enables), 0x9A);
    mac.cpu.store(rbv_enables, 0x08);
    EXPECT_EQ(mac.cpu.load(byte_at(0x50F2'7FFF)), 0x92);
  });
}

TEST(Rbv, ShowsEachSlotOnItsBitAndInterruptsOnlyForAnEnabledOne) {
  on_bare_rbv([](Mac& mac) {
    for (const unsigned slot : {0xCU, 0xDU, 0xEU}) {
      const auto bit = static_cast<std::uint8_t>(1U << (slot - 9));
      mac.hold(mac.board.nmrq_n(static_cast<Slot>(slot)), false);
      mac.cpu.store(rbv_slot_enables, 0xBF ^ bit);
      EXPECT_EQ(mac.cpu.load(rbv_slots) & 0x3F, 0x3F ^ bit);
      EXPECT_EQ(mac.cpu.load(rbv_flags), 0);
      EXPECT_EQ(raw(mac.board.ipl()), 0);
      mac.cpu.store(rbv_slot_enables, 0x80 | bit);
      EXPECT_EQ(mac.cpu.load(rbv_flags), 0x82);
      EXPECT_EQ(raw(mac.board.ipl()), 2);
      mac.release(mac.board.nmrq_n(static_cast<Slot>(slot)));
      mac.cpu.store(rbv_slot_enables, 0x7F);
    }
  });
}

TEST(Rbv, ItsAnySlotFlagIsALevelThatOnlyTheLinesClear) {
  on_bare_rbv([](Mac& mac) {
    mac.cpu.store(rbv_slot_enables, 0x88);
    mac.hold(mac.board.nmrq_n(Slot{0xC}), false);
    mac.cpu.store(rbv_flags, 0x82);
    EXPECT_EQ(mac.cpu.load(rbv_flags), 0x82);
    mac.cpu.store(rbv_enables, 0x02);
    EXPECT_EQ(mac.cpu.load(rbv_flags), 0x02) << "disabled, it is still set";
    EXPECT_EQ(raw(mac.board.ipl()), 0);
    mac.release(mac.board.nmrq_n(Slot{0xC}));
    EXPECT_EQ(mac.cpu.load(rbv_flags), 0);
  });
}

TEST(Rbv, LatchesItsRetraceOnBit6AndHasNoneWithVideoOff) {
  on_bare_rbv([](Mac& mac) {
    mac.cpu.store(rbv_slot_enables, 0xC0);
    EXPECT_EQ(mac.cpu.load(rbv_slots) & 0x7F, 0x7F);
    mac.idle(20ms - mac.cpu.time());  // blanking ended at 15 ms
    EXPECT_EQ(mac.cpu.load(rbv_slots) & 0x7F, 0x3F);
    EXPECT_EQ(raw(mac.board.ipl()), 2);
    mac.cpu.store(rbv_slots, 0x40);
    mac.cpu.store(byte_at(0x50F2'6010), 0x40);
    mac.idle(45ms);
    EXPECT_EQ(mac.cpu.load(rbv_slots) & 0x7F, 0x7F);
    EXPECT_EQ(raw(mac.board.ipl()), 0);
  });
}

}  // namespace
}  // namespace macirq::test
