// NuBus as the processor and VIA2 see it, and the general card.
#include <set>

#include "tests/hw/guest.h"

namespace macirq::test {
namespace {

void on_masked_mac(std::string_view toml, const Program& program) {
  on_mac(toml, [&](Mac& mac) {
    mac.cpu.set_mask(Level::highest);
    mac.toolbox.swap_mmu_mode(Addressing::bits32);
    program(mac);
  });
}

/// The clocks of an access that begins now: 3 in the bridge, a wait for a 10 MHz edge, the
/// transaction, and a wait for the processor's edge. 78,125 of NuBus's clocks are 122,400 of these.
std::int64_t clocks_with(const Processor& cpu, std::int64_t nubus_clocks) {
  const auto divide_up = [](std::int64_t a, std::int64_t b) { return (a + b - 1) / b; };
  const std::int64_t now = raw(cpu.clocks());
  const std::int64_t start = divide_up((now + 3) * 78'125, 122'400);
  return divide_up((start + nubus_clocks) * 122'400, 78'125) - now;
}

TEST(NuBus, ACardAnswersInItsStandardAndSuperSlotSpaceAndInNoOther) {
  for (const std::uint32_t slot : {0x9U, 0xCU, 0xEU}) {
    on_masked_mac("video.slot = " + std::to_string(slot), [=](Mac& mac) {
      mac.cpu.poke(long_at(0xF000'0100 | slot << 24), 0x1234'5678);
      for (std::uint32_t other = 1; other < 16; ++other) {
        std::vector<std::uint32_t> bases = {0xF000'0000 | other << 24};
        if (other >= 6 && other < 15) bases.push_back(other << 28);
        for (const std::uint32_t base : bases) {
          if (other == slot) {
            EXPECT_EQ(mac.cpu.read(long_at(base + 0x100)), 0x1234'5678);
          } else {
            EXPECT_THROW(mac.cpu.read(long_at(base + 0x100)), BusError) << std::hex << base;
          }
        }
      }
    });
  }
}

TEST(NuBus, AnAccessMeetsThe10MHzClockAndTakesTwoClocksAndItsWaitStates) {
  for (const int waits : {0, 3, 8, 253}) {
    on_masked_mac("video.wait_states = " + std::to_string(waits), [=](Mac& mac) {
      for (int phase = 0; phase < 100; ++phase) {
        mac.cpu.spend(Clocks{phase});
        const std::int64_t expected = clocks_with(mac.cpu, 2 + waits);
        const auto access = [&] {
          if (phase % 2 == 0) return mac.cpu.write(long_at(0xF900'0000), 0);
          mac.cpu.read(byte_at(0xF900'0001));
        };
        ASSERT_EQ(clocks_for(mac.cpu, access), expected) << waits << ", " << phase;
      }
    });
  }
}

TEST(NuBus, AnAccessToTheStockCardAverages700To1000Ns) {
  on_masked_mac("", [](Mac& mac) {
    Time total{};
    for (int n = 0; n < 1000; ++n) {
      mac.cpu.spend(Clocks{n % 17});
      const Time start = mac.cpu.time();
      mac.cpu.read(long_at(0xF900'0000));
      total += mac.cpu.time() - start;
    }
    EXPECT_GE(total, 1000 * 700ns);
    EXPECT_LE(total, 1000 * 1000ns);
  });
}

TEST(NuBus, AnEmptySlotOrATooSlowCardIsABusErrorAfter256Clocks) {
  const char* toml =
      R"(card = [{ name = "slow", slot = 0xB, period = "1s", start = "900ms", wait_states = 254 }])";
  for (const std::uint32_t address : {0xFA00'0000, 0xFB00'0000}) {
    on_masked_mac(toml, [=](Mac& mac) {
      const std::int64_t expected = clocks_with(mac.cpu, 256);
      const auto probe = [&] { EXPECT_THROW(mac.cpu.read(byte_at(address)), BusError); };
      EXPECT_EQ(clocks_for(mac.cpu, probe), expected);
      EXPECT_EQ(mac.cpu.read(via2(Register::port_b)) & 0x30, 0x10) << "/TM1 high, /TM0 low";
    });
  }
}

TEST(NuBus, Slot0IsABusErrorAtOnce) {
  on_masked_mac("", [](Mac& mac) {
    const auto probe = [&] { EXPECT_THROW(mac.cpu.read(byte_at(0xF0FF'FFFF)), BusError); };
    EXPECT_EQ(clocks_for(mac.cpu, probe), 3);
  });
}

void set_nmrq(Mac& mac, unsigned slot, bool level) {
  mac.hold(mac.board.nmrq_n(static_cast<Slot>(slot)), level);
  mac.work(5us);
}
int slot_lines(Mac& mac) { return mac.cpu.load(via2(Register::port_a_quiet)) & 0x3F; }

/// Whether CA1's flag was set. It is clear afterwards.
bool take_flag(Mac& mac) {
  const bool set = (mac.cpu.load(via2(Register::flags)) & 0x02) != 0;
  mac.cpu.store(via2(Register::flags), 0x02);
  return set;
}

TEST(SlotLines, EachShowsOnItsBitOfPortAAndInterruptsAtLevel2) {
  on_masked_mac("", [](Mac& mac) {
    for (unsigned slot = 9; slot <= 0xE; ++slot) {
      set_nmrq(mac, slot, false);
      EXPECT_EQ(slot_lines(mac), 0x3F ^ 1 << (slot - 9));
      EXPECT_EQ(mac.board.ipl(), Level{2});
      EXPECT_TRUE(take_flag(mac));
      set_nmrq(mac, slot, true);
      EXPECT_EQ(slot_lines(mac), 0x3F);
      EXPECT_FALSE(take_flag(mac));
    }
  });
}

TEST(SlotLines, MakeNoNewEdgeOnCa1UntilAllHaveRisen) {
  on_masked_mac("", [](Mac& mac) {
    set_nmrq(mac, 0xA, false);
    EXPECT_TRUE(take_flag(mac));
    set_nmrq(mac, 0xC, false);
    EXPECT_EQ(slot_lines(mac), 0b110101);
    set_nmrq(mac, 0xA, true);
    set_nmrq(mac, 0xA, false);
    EXPECT_FALSE(take_flag(mac));
    EXPECT_EQ(mac.board.ipl(), Level::none);
    set_nmrq(mac, 0xA, true);
    set_nmrq(mac, 0xC, true);
    set_nmrq(mac, 0xC, false);
    EXPECT_TRUE(take_flag(mac));
  });
}

constexpr auto card_status = byte_at(0xFB00'0000);
constexpr auto card_clear = byte_at(0xFB00'0004);

/// How late each of the first 200 requests is, for a card that starts at 2 ms and repeats at 1 ms.
std::vector<Time> lateness(Mac& mac) {
  const Time zero = mac.cpu.time();
  std::vector<Time> times;
  note_times(mac, &Request::source, "adc", times);
  mac.idle(201500us);
  EXPECT_EQ(times.size(), 200);
  Time due = zero + 1ms;
  for (Time& time : times) time -= due += 1ms;
  return times;
}

TEST(GeneralCard, AsksAtItsStartAndThenEveryPeriod) {
  on_mac(R"(card = [{ name = "adc", slot = 0xB, start = "2ms", period = "1ms" }])",
         [](Mac& mac) { EXPECT_THAT(lateness(mac), testing::Each(Time{})); });
}

TEST(GeneralCard, JitterDelaysEachRequestAndDoesNotAddUp) {
  on_mac(R"(card = [{ name = "adc", slot = 0xB, start = "2ms", period = "1ms", jitter = "50us" }])",
         [](Mac& mac) {
           const std::vector<Time> late = lateness(mac);
           const std::set<Time> sorted(late.begin(), late.end());
           ASSERT_GT(sorted.size(), 100);
           EXPECT_TRUE(*sorted.begin() >= 0us && *sorted.begin() < 10us);
           EXPECT_TRUE(*sorted.rbegin() > 40us && *sorted.rbegin() <= 50us);
         });
}

TEST(GeneralCard, LatchesItsRequestsAsOneUntilItIsCleared) {
  on_masked_mac(R"(card = [{ name = "adc", slot = 0xB, start = "1ms", period = "1ms" }])",
                [](Mac& mac) {
                  EXPECT_EQ(mac.cpu.load(card_status), 0);
                  mac.idle(3500us);
                  mac.cpu.store(card_status, 0);
                  mac.cpu.load(card_clear);
                  EXPECT_EQ(mac.cpu.load(card_status), 1);
                  EXPECT_EQ(slot_lines(mac), 0b111011);
                  mac.cpu.store(card_clear, 0);
                  EXPECT_EQ(mac.cpu.load(card_status), 0);
                  EXPECT_EQ(slot_lines(mac), 0b111111);
                });
}

}  // namespace
}  // namespace macirq::test
