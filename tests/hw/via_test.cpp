// The VIAs on the board: the timing of accesses, and the devices on VIA1's pins.
#include "models/chips/hand.h"
#include "tests/hw/guest.h"

namespace macirq::test {
namespace {

constexpr std::int64_t via_cycle = 20;  // processor clocks

TEST(ViaAccess, AloneTakesTheAccessTimeAtAnyPhaseOfTheViaClock) {
  // 500 and 1300 ns are 7.8 and 20.4 clocks.
  for (const auto& [toml, clocks] : {std::pair{"", 8}, {R"(via.access = "1300ns")", 21}}) {
    on_quiet_mac(toml, [expected = clocks](Mac& mac) {
      for (int phase = 0; phase < via_cycle; ++phase) {
        mac.cpu.spend(round_up(mac.cpu.clocks(), 100_clk) + Clocks{100 + phase} - mac.cpu.clocks());
        EXPECT_EQ(clocks_for(mac.cpu, [&] { mac.cpu.read(via1(Register::flags)); }), expected);
      }
    });
  }
}

// A known fault: accesses that are not paced by the VIA clock.
TEST(ViaAccess, BackToBackReadsSeeEveryCountOnceAcrossReloadsAndKeepRealTime) {
  on_quiet_mac("", [](Mac& mac) {
    Processor& cpu = mac.cpu;
    cpu.store(via1(Register::auxiliary_control), 0x40);
    cpu.store(via1(Register::t1_low), 48);
    cpu.write(via1(Register::t1_high), 0);
    const std::int64_t clocks = clocks_for(cpu, [&] {
      for (int n = 0; n < 1000; ++n) {
        ASSERT_EQ(cpu.read(via1(Register::t1_low)), (48 - n % 50) & 0xFF) << n;
      }
    });
    EXPECT_GE(clocks, (1000 - 2) * via_cycle);
    EXPECT_LE(clocks, (1000 + 1) * via_cycle);
  });
}

// A known fault: clearing one flag erasing another that is set in the same clock.
TEST(ViaAccess, ClearingOneFlagNeverLosesAnEdgeOnAnotherLine) {
  on_quiet_mac("", [](Mac& mac) {
    for (int edge = 0; edge < 80; ++edge) {
      mac.board.stimulus.pulse(mac.board.via1.cb1, mac.cpu.clocks() + Clocks{edge}, 100_clk);
      mac.cpu.spend(40_clk);
      mac.cpu.write(via1(Register::flags), 0x6F);
      mac.cpu.spend(200_clk);
      EXPECT_EQ(mac.cpu.read(via1(Register::flags)) & 0x10, 0x10) << edge;
      mac.cpu.write(via1(Register::flags), 0x10);
      EXPECT_EQ(mac.cpu.read(via1(Register::flags)) & 0x10, 0) << edge;
    }
  });
}

// Bit n goes on the line as its pulse begins, 100 n + 60 µs into the byte.
TEST(ViaLink, TheDataLineInterruptsAtTheFirstZeroOfAByte) {
  for (int first_zero = 0; first_zero < 8; ++first_zero) {
    on_quiet_mac("", [first_zero](Mac& mac) {
      hw::ShiftLink* link = nullptr;
      for (sc_core::sc_object* part : mac.board.get_child_objects()) {
        if (link == nullptr) link = dynamic_cast<hw::ShiftLink*>(part);
      }
      ASSERT_NE(link, nullptr);
      mac.cpu.set_mask(Level::highest);
      mac.work(20ms);  // for ADB to finish with the link
      mac.cpu.store(via1(Register::auxiliary_control), 0);
      mac.cpu.store(via1(Register::flags), 0x7F);
      const Time start = mac.cpu.time();
      link->clock(static_cast<std::uint8_t>(~(0x80 >> first_zero)), {start, start + 800us, 40us});
      mac.cpu.write(via1(Register::enables), 0x88);
      while (mac.board.ipl() == Level::none) mac.cpu.spend(1_clk);
      EXPECT_NEAR(seconds_in(mac.cpu.time() - start) * 1e6, 100 * first_zero + 60, 2);
    });
  }
}

// A known fault: a timer clock that is divided once too often. 6.75 ms are 5287.7 cycles.
TEST(ViaTimer, Set6750MicrosecondsAheadInterruptsThenOrAtTwiceThatOnHalfTheClock) {
  for (const int divisor : {1, 2}) {
    for (const bool polled : {false, true}) {
      on_quiet_mac(divisor == 1 ? "" : R"(via.clock = "391.68kHz")", [=](Mac& mac) {
        constexpr unsigned count = 5288 - 2;
        mac.cpu.set_mask(Level::highest);
        mac.cpu.store(via1(Register::enables), 0xA0);
        mac.cpu.store(via1(Register::t2_low), count & 0xFF);
        mac.work(10us);
        mac.cpu.write(via1(Register::t2_high), count >> 8);
        const Time start = mac.cpu.time();
        while (mac.board.ipl() == Level::none) {
          if (polled) mac.cpu.read(via1(Register::flags));
          mac.cpu.spend(1_clk);
        }
        // Polling puts the chip up to two cycles ahead.
        const Time error = std::chrono::abs(mac.cpu.time() - start - 6750us * divisor);
        EXPECT_LE(error / 1ns, 1277 * divisor * (polled ? 3 : 1));
      });
    }
  }
}

TEST(OneSecond, InterruptsAtEachWholeSecondAfterPowerOn) {
  on_mac(R"(duration = "4s")", [](Mac& mac) {
    std::vector<Time> asked;
    std::vector<Time> served;
    note_times(mac, &Request::source, "second", asked);
    note_times(mac, &Enter::name, "second", served);
    mac.idle(3700ms);
    EXPECT_EQ(asked, (std::vector<Time>{1s, 2s, 3s}));
    EXPECT_EQ(served.size(), 3);
  });
}

bool byte_has_come(Mac& mac) { return (mac.cpu.load(via1(Register::flags)) & 0x04) != 0; }

void set_adb_state(Mac& mac, unsigned state) {
  mac.cpu.modify(via1(Register::port_b), [=](unsigned old) { return (old & 0xCF) | state << 4; });
}

TEST(AdbMouse, APacketIsANoticeTwoBytesAndAnEndMarkEachAfterAChangeOfState) {
  on_quiet_mac("seed = 5\nmouse.moving = true", [](Mac& mac) {
    Hand hand(Seed{5});
    for (int packet = 0; packet < 40; ++packet) {
      std::vector<int> bytes;
      std::vector<int> interrupt_n;
      for (const unsigned next_state : {1U, 2U, 1U, 3U}) {
        while (!byte_has_come(mac)) mac.work(50us);
        bytes.push_back(mac.cpu.load(via1(Register::shift)));
        interrupt_n.push_back(mac.cpu.load(via1(Register::port_b)) >> 3 & 1);
        mac.work(500us);
        EXPECT_FALSE(byte_has_come(mac));
        set_adb_state(mac, next_state);
      }
      const Point move = hand.step();
      EXPECT_THAT(bytes, testing::ElementsAre(0x3C, 0x80 | (move.v & 0x7F), 0x80 | (move.h & 0x7F),
                                              testing::_));
      EXPECT_THAT(interrupt_n, testing::ElementsAre(0, 1, 1, 0));
    }
  });
}

TEST(AdbMouse, CostsFourInterruptsEvery11MsWhileItMovesAndNoneAtRest) {
  for (const bool moving : {false, true}) {
    on_mac(moving ? "mouse.moving = true" : "", [=](Mac& mac) {
      std::vector<Time> asked;
      std::vector<Time> served;
      note_times(mac, &Request::source, "mouse", asked);
      note_times(mac, &Enter::name, "mouse", served);
      mac.idle(115ms);
      EXPECT_EQ(served.size(), moving ? 40 : 0);
      ASSERT_EQ(asked.size(), served.size());
      for (std::size_t n = 4; n < asked.size(); n += 4) {
        EXPECT_LE(std::chrono::abs(asked[n] - asked[0] - 11ms * static_cast<int>(n / 4)), 1ms)
            << "a poll wanders by up to 1 ms";
      }
    });
  }
}

TEST(AdbMouse, IsPolledOnlyWhileTheStateLinesSayIdle) {
  on_quiet_mac("mouse.moving = true", [](Mac& mac) {
    set_adb_state(mac, 1);
    mac.idle(3ms);
    mac.cpu.load(via1(Register::shift));
    mac.idle(50ms);
    EXPECT_FALSE(byte_has_come(mac));
    set_adb_state(mac, 3);
    mac.idle(12ms);
    EXPECT_TRUE(byte_has_come(mac));
  });
}

/// A byte of a reply, and whether /INT was low with it.
using AdbByte = std::pair<int, bool>;

AdbByte next_byte(Mac& mac, unsigned state) {
  set_adb_state(mac, state);
  while (!byte_has_come(mac)) mac.work(50us);
  return {mac.cpu.load(via1(Register::shift)), (mac.cpu.load(via1(Register::port_b)) & 0x08) == 0};
}

/// Returns whether /INT was low at the command's end.
bool send_adb(Mac& mac, std::uint8_t command) {
  mac.cpu.store(via1(Register::auxiliary_control), 0x1C);
  mac.cpu.store(via1(Register::shift), command);
  const bool was_low = next_byte(mac, 0).second;
  mac.cpu.store(via1(Register::auxiliary_control), 0x0C);
  mac.cpu.load(via1(Register::shift));
  return was_low;
}

TEST(Adb, AKeyboardThatIsNotPolledAsksForServiceAndAnswersItsTalk) {
  on_quiet_mac("keyboard = { typing = true, period = '10ms' }", [](Mac& mac) {
    EXPECT_EQ(next_byte(mac, 3), AdbByte(0x3C, true));
    EXPECT_TRUE(next_byte(mac, 1).second) << "the mouse gave no answer";
    EXPECT_TRUE(next_byte(mac, 2).second) << "a service request";
    EXPECT_TRUE(next_byte(mac, 1).second) << "the end";

    EXPECT_FALSE(send_adb(mac, 0x2C));
    const Time sent = mac.cpu.time();
    EXPECT_EQ(next_byte(mac, 1), AdbByte(0x00, false)) << "the first key went down at 5 ms";
    EXPECT_GE(mac.cpu.time() - sent, 3600us) << "a Talk takes 3.7 ms on the wire";
    EXPECT_EQ(next_byte(mac, 2), AdbByte(0x80, false)) << "and up at 10 ms";
    EXPECT_TRUE(next_byte(mac, 1).second);
    EXPECT_EQ(next_byte(mac, 3), AdbByte(0x2C, true)) << "the keyboard is now the one polled";
  });
}

TEST(Adb, NobodyAnswersATalkToAnEmptyAddress) {
  on_quiet_mac("", [](Mac& mac) {
    EXPECT_FALSE(send_adb(mac, 0x7C));
    EXPECT_TRUE(next_byte(mac, 1).second);
    EXPECT_FALSE(next_byte(mac, 2).second);
  });
}

TEST(Adb, AReplyToAPollComesBeforeACommand) {
  on_quiet_mac("seed = 5\nmouse.moving = true", [](Mac& mac) {
    while (!byte_has_come(mac)) mac.work(50us);
    EXPECT_TRUE(send_adb(mac, 0x2C));
    EXPECT_EQ(next_byte(mac, 1), AdbByte(0x80 | (Hand(Seed{5}).step().v & 0x7F), false));
  });
}

}  // namespace
}  // namespace macirq::test
