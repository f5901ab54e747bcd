// The 68k interface on the Macintosh II's bus: cycle times, the address map and bus errors.
#include "tests/hw/guest.h"

namespace macirq::test {
namespace {

/// With direct memory access, and without it for each of the two reasons.
void by_every_path(const std::string& toml, const Program& program) {
  const Program masked = [&](Mac& mac) {
    mac.cpu.set_mask(Level::highest);
    program(mac);
  };
  on_mac(toml, masked);
  on_mac(toml + "\nsim.lockstep = true", masked);
  on_mac(toml, masked, [](Mac& mac) { mac.events.on<BusEnd>([](const BusEnd&) {}); });
}

template <class T>
void expect_clocks(Processor& cpu, Cell<T> cell, int clocks) {
  SCOPED_TRACE(testing::Message() << sizeof(T) << " bytes at " << to_string(cell.address));
  for (int pass = 0; pass < 2; ++pass) {  // the first may be what opens a direct path
    EXPECT_EQ(clocks_for(cpu, [&] { cpu.read(cell); }), clocks);
    EXPECT_EQ(clocks_for(cpu, [&] { cpu.write(cell, 1); }), clocks);
  }
}

TEST(BusCycle, TakesThreeClocksAndTheMemorysWaitStates) {
  for (const int waits : {0, 2, 7}) {
    by_every_path("rom.wait_states = 1\nram.wait_states = " + std::to_string(waits), [=](Mac& mac) {
      expect_clocks(mac.cpu, byte_at(spare_ram + 3), 3 + waits);
      expect_clocks(mac.cpu, word_at(spare_ram + 2), 3 + waits);
      expect_clocks(mac.cpu, long_at(spare_ram), 3 + waits);
      expect_clocks(mac.cpu, long_at(0x4080'0000), 4);
    });
  }
}

TEST(BusCycle, AnOperandAcrossALongBoundaryTakesTwo) {
  by_every_path("", [](Mac& mac) {
    for (const unsigned offset : {1U, 2U, 3U}) {
      expect_clocks(mac.cpu, long_at(spare_ram + offset), 10);
      expect_clocks(mac.cpu, word_at(spare_ram + offset), offset == 3 ? 10 : 5);
    }
  });
}

TEST(BusCycle, KeepsBytesInBigEndianOrderAtAnyAlignmentInRamAndOnNuBus) {
  by_every_path("", [](Mac& mac) {
    for (const std::uint32_t base : {spare_ram, 0xF990'0000}) {
      for (unsigned offset = 0; offset < 4; ++offset) {
        std::vector<std::uint8_t> expected(8);
        mac.cpu.poke(Address{base}, expected);
        mac.cpu.write(long_at(base + offset), 0x0102'0304);
        for (std::uint8_t n = 0; n < 4; ++n) expected[offset + n] = n + 1;
        EXPECT_EQ(mac.cpu.peek(Address{base}, Bytes{8}), expected);
        mac.cpu.write(byte_at(base + offset + 1), 0xAA);
        mac.cpu.write(word_at(base + offset + 2), 0xBBCC);
        EXPECT_EQ(mac.cpu.read(long_at(base + offset)), 0x01AA'BBCC);
        EXPECT_EQ(mac.cpu.read(word_at(base + offset + 1)), 0xAABB);
        EXPECT_EQ(mac.cpu.read(byte_at(base + offset + 3)), 0xCC);
      }
    }
  });
}

TEST(BusCycle, AWriteToRomChangesNothing) {
  by_every_path("", [](Mac& mac) {
    const auto cell = long_at(0x4083'FFFC);
    mac.cpu.poke(cell, 0x1234'5678);
    for (int pass = 0; pass < 2; ++pass) {
      mac.cpu.write(cell, 0);
      EXPECT_EQ(mac.cpu.read(cell), 0x1234'5678);
    }
  });
}

TEST(BusCycle, AListenerHearsItsPhysicalAddressItsDataAndItsLength) {
  std::vector<BusEnd> cycles;
  on_mac(
      "",
      [&](Mac& mac) {
        const Time start = mac.cpu.time();
        cycles.clear();
        mac.cpu.write(long_at(0xAB00'0002 + spare_ram), 0x1122'3344);
        ASSERT_EQ(cycles.size(), 2);
        EXPECT_EQ(raw(cycles[0].address), spare_ram + 2);
        EXPECT_EQ(cycles[0].data, 0x1122);
        EXPECT_EQ(cycles[0].started, start);
        EXPECT_EQ((cycles[0].at - start) / 1ns, 319);
        EXPECT_EQ(raw(cycles[1].address), spare_ram + 4);
        EXPECT_EQ(cycles[1].data, 0x3344);
      },
      [&](Mac& mac) { mac.events.on<BusEnd>([&](const BusEnd& end) { cycles.push_back(end); }); });
}

TEST(Addressing, In24BitModeTheTopByteIsIgnoredAndEachPartOfTheMapIsTranslated) {
  Address physical{};
  on_mac(
      "video.slot = 0xE",
      [&](Mac& mac) {
        for (const auto& [logical, expected] : {std::pair{0x7F'FFFFU, 0x007F'FFFFU},
                                                {0x80'0000, 0x4000'0000},
                                                {0x8F'FFFF, 0x400F'FFFF},
                                                {0xE1'2345, 0xFE01'2345},
                                                {0xF0'3C00, 0x5000'3C00}}) {
          for (const std::uint32_t top : {0x0000'0000U, 0xA500'0000U}) {
            mac.cpu.read(byte_at(top | logical));
            EXPECT_EQ(raw(physical), expected);
          }
        }
      },
      [&](Mac& mac) {
        mac.events.on<BusStart>([&](const BusStart& start) { physical = start.address; });
      });
}

TEST(Addressing, FollowsPb3OfVia2FromTheVeryNextAccess) {
  by_every_path("", [](Mac& mac) {
    Processor& cpu = mac.cpu;
    const auto port = via2(Register::port_b);
    const auto either = long_at(0x4000'0000 + spare_ram);  // RAM, or a mirror of the ROM
    cpu.write(long_at(spare_ram), 24);
    cpu.poke(long_at(0x4080'0000 + spare_ram % 0x4'0000), 32);
    for (const unsigned bits : {32U, 24U, 32U, 24U}) {
      cpu.write(port, static_cast<std::uint8_t>((cpu.read(port) & ~8) | (bits == 32 ? 8 : 0)));
      EXPECT_EQ(cpu.read(either), bits);
      EXPECT_EQ(cpu.read(either), bits);
    }
  });
}

TEST(Addressing, TheViasAnswerAtTheirBasesAndAtTheirMirrors) {
  on_mac([](Mac& mac) {
    mac.toolbox.swap_mmu_mode(Addressing::bits32);
    mac.cpu.write(byte_at(0x5000'0C00), 0x11);
    mac.cpu.write(byte_at(0x5000'2C00), 0x22);
    EXPECT_EQ(mac.cpu.read(byte_at(0x50F0'0C00)), 0x11);
    EXPECT_EQ(mac.cpu.read(byte_at(0x50F0'2C00)), 0x22);
  });
}

TEST(BusError, AnUnassignedAddressGivesOneAfterTheTimeOut) {
  by_every_path("ram.size = \"2MB\"\nbus.timeout = \"10us\"", [](Mac& mac) {
    Processor& cpu = mac.cpu;
    const auto probe = [&] { EXPECT_THROW(cpu.read(byte_at(0x20'0000)), BusError); };
    EXPECT_NO_THROW(cpu.read(byte_at(0x1F'FFFF)));
    EXPECT_EQ(clocks_for(cpu, probe), 157);  // 156.672, rounded up
    EXPECT_THROW(cpu.read(long_at(0x1F'FFFE)), BusError);
    EXPECT_THROW(cpu.write(byte_at(0x50F1'E000), 0), BusError);
    EXPECT_EQ(clocks_for(cpu, [&] { EXPECT_THROW(cpu.peek(long_at(0x1F'FFFE)), BusError); }), 0);
  });
}

TEST(BusError, ThatNobodyCatchesIsSystemError1AndNamesTheAddress) {
  expect_crash(
      "", [](Mac& mac) { mac.cpu.load(byte_at(0xFCC0'0010)); },
      testing::AllOf(testing::HasSubstr("system error 1:"), testing::HasSubstr("$FCC00010")));
}

}  // namespace
}  // namespace macirq::test
