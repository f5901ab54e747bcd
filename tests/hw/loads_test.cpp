// The SCC's receiver and the sound chip: the two devices that lose data when they are served late.
#include "tests/hw/guest.h"

namespace macirq::test {
namespace {

/// The modem port of one machine, with a stream whose bytes take 1 ms each.
struct ModemPort {
  Mac& mac;
  std::uint32_t reads;
  std::uint32_t writes;
  Time zero = mac.cpu.time();

  void wait_for(Time since_zero) const { mac.idle(zero + since_zero - mac.cpu.time()); }
  void command(std::uint8_t value) const { mac.cpu.store(byte_at(writes + 2), value); }
  bool has_byte() const { return (mac.cpu.load(byte_at(reads + 2)) & 0x01) != 0; }
  bool has_overrun() const {
    command(1);
    return (mac.cpu.load(byte_at(reads + 2)) & 0x20) != 0;
  }
  int take() const { return mac.cpu.load(byte_at(reads + 6)); }
  std::vector<int> drain() const {
    std::vector<int> bytes;
    while (has_byte()) bytes.push_back(take());
    return bytes;
  }
};

void on_every_modem_port(const std::function<void(Mac&, const ModemPort&)>& program) {
  for (const char* machine : {"plus", "se"}) {
    on_masked(machine, "serial.baud = 10000", [&](Mac& mac) {
      program(mac, {mac, 0x9F'FFF8, 0xBF'FFF9});
    });
  }
  for (const char* machine : {"macii", "iicx", "se30", "iici"}) {
    on_masked(machine, "serial.baud = 10000", [&](Mac& mac) {
      program(mac, {mac, 0x50F0'4000, 0x50F0'4000});
    });
  }
}

TEST(Scc, HoldsThreeBytesInOrder) {
  on_every_modem_port([](Mac&, const ModemPort& port) {
    port.wait_for(900us);
    EXPECT_FALSE(port.has_byte());
    port.wait_for(3800us);
    EXPECT_THAT(port.drain(), testing::ElementsAre(0, 1, 2));
    EXPECT_FALSE(port.has_overrun());
  });
}

TEST(Scc, AFourthByteIsAnOverrunThatShowsUntilItIsReset) {
  on_every_modem_port([](Mac& mac, const ModemPort& port) {
    std::vector<Time> lost;
    note_times(mac, &Refusal::source, "serial", lost);
    port.wait_for(4100us);
    EXPECT_THAT(port.drain(), testing::ElementsAre(0, 1, testing::AnyOf(2, 3)));
    EXPECT_TRUE(port.has_overrun());
    EXPECT_TRUE(port.has_overrun());
    port.command(0x30);
    EXPECT_FALSE(port.has_overrun());
    port.wait_for(5100us);
    EXPECT_THAT(port.drain(), testing::ElementsAre(4));
    EXPECT_EQ(lost.size(), 1);
  });
}

TEST(Scc, AsksUntilItsLastByteIsTakenAndOnlyWhileEnabled) {
  on_every_modem_port([](Mac& mac, const ModemPort& port) {
    const auto asks = [&] {
      mac.idle(5us);
      return !mac.board.scc_irq_n.read();
    };
    EXPECT_FALSE(asks());
    port.wait_for(2100us);
    port.take();
    EXPECT_TRUE(asks());
    port.take();
    EXPECT_FALSE(asks());
    port.command(1);
    port.command(0);
    port.wait_for(3100us);
    EXPECT_TRUE(port.has_byte());
    EXPECT_FALSE(asks());
  });
}

TEST(Scc, BackToBackAccessesAre2200NsApart) {
  on_masked("macii", "", [](Mac& mac) {
    std::vector<Time> ends;
    for (int n = 0; n < 102; ++n) {
      mac.cpu.read(byte_at(0x50F0'4002));
      if (n > 0) ends.push_back(mac.cpu.time());
    }
    EXPECT_NEAR(1e9 / rate_of(ends), 2200, 64);
  });
}

TEST(Scc, CostsOneInterruptAByteAndLosesNoneAt57600Baud) {
  on_mac("duration = '2s'\nserial.baud = 57600", [](Mac& mac) {
    std::vector<Time> served;
    std::vector<Time> lost;
    note_times(mac, &Enter::name, "serial", served);
    note_times(mac, &Refusal::source, "serial", lost);
    mac.idle(1s + 100us);
    EXPECT_EQ(served.size(), 5760);
    EXPECT_EQ(lost.size(), 0);
  });
}

// 15 ms hold 46 MIDI bytes, and the FIFO three of them.
TEST(Scc, AFloppysMaskOf3LosesMidiOnThePlusAndNotOnTheMacintoshII) {
  for (const auto& [machine, count] : {std::pair{"plus", 43}, {"macii", 0}}) {
    on_masked(machine, "serial.baud = 31250", [expected = count](Mac& mac) {
      std::vector<Time> lost;
      note_times(mac, &Refusal::source, "serial", lost);
      mac.cpu.set_mask(Level{3});
      mac.idle(15ms);
      EXPECT_EQ(lost.size(), expected);
    });
  }
}

constexpr std::array machines_with_sound = {"macii", "iicx", "se30", "iici"};
constexpr double sample_seconds = 1.0 / 22'257;

struct Playback {
  std::vector<Time> asked;
  std::vector<Time> served;
  std::vector<Time> dry;
};

void listen(Mac& mac, Playback& playback) {
  note_times(mac, &Request::source, "sound", playback.asked);
  note_times(mac, &Enter::name, "sound", playback.served);
  note_times(mac, &Refusal::source, "sound", playback.dry);
}

/// With the OS's driver playing. The mask is at 7 to begin with.
void while_playing(const std::function<void(Mac&, const Playback&)>& program) {
  for (const char* machine : machines_with_sound) {
    Playback playback;
    on_masked(machine, "duration = '6s'\nsound.playing = true", [&](Mac& mac) {
      listen(mac, playback);
      program(mac, playback);
    });
  }
}

void await_sound_request(Mac& mac, const Playback& playback) {
  while (playback.asked.empty()) mac.idle(50us);
}

TEST(SoundChip, Holds1024SamplesAsksAt512AndReadingItsStatusClearsThat) {
  for (const char* machine : machines_with_sound) {
    on_masked(machine, "", [](Mac& mac) {
      constexpr auto sound_status = byte_at(0x50F1'4804);
      Playback playback;
      listen(mac, playback);
      for (int n = 0; n < 1100; ++n) mac.cpu.write(byte_at(0x50F1'4000), 0x80);
      mac.cpu.write(byte_at(0x50F1'4801), 1);
      const Time start = mac.cpu.time();
      mac.idle(22ms);
      EXPECT_EQ(mac.cpu.load(sound_status) & 1, 0);
      mac.idle(2ms);
      EXPECT_EQ(mac.cpu.load(sound_status) & 1, 1);
      EXPECT_EQ(mac.cpu.load(sound_status) & 1, 0);
      mac.idle(30ms);
      ASSERT_EQ(playback.asked.size(), 1);
      ASSERT_EQ(playback.dry.size(), 1);
      EXPECT_NEAR(seconds_in(playback.asked[0] - start) / sample_seconds, 512, 1.1);
      EXPECT_NEAR(seconds_in(playback.dry[0] - start) / sample_seconds, 1024, 1.1);
    });
  }
}

TEST(SoundChip, AReadTakesFiveClocksAndAWriteFour) {
  on_masked("iicx", "", [](Mac& mac) {
    for (int n = 0; n < 100; ++n) {
      ASSERT_EQ(clocks_for(mac.cpu, [&] { mac.cpu.read(byte_at(0x50F1'4804)); }), 5) << n;
      ASSERT_EQ(clocks_for(mac.cpu, [&] { mac.cpu.write(byte_at(0x50F1'4000), 0); }), 4) << n;
    }
  });
}

TEST(SoundChip, InterruptsOnceForEach512SamplesAndNeverRunsDry) {
  while_playing([](Mac& mac, const Playback& playback) {
    mac.cpu.set_mask(Level::none);
    mac.idle(5s);
    EXPECT_NEAR(rate_of(playback.asked), 22'257.0 / 512, 0.01);
    EXPECT_THAT(playback.served.size(), testing::AnyOf(217, 218));
    EXPECT_EQ(playback.dry.size(), 0);
  });
}

TEST(SoundChip, RunsDryOnlyIfKeptWaitingForOver23MsAndThenPlaysOn) {
  for (const auto& [wait, clicks] : {std::pair<Time, int>{22ms, 0}, {24ms, 1}}) {
    while_playing([delay = wait, expected = clicks](Mac& mac, const Playback& playback) {
      await_sound_request(mac, playback);
      mac.idle(delay);
      mac.cpu.set_mask(Level::none);
      mac.idle(10 * 23ms + 12ms);
      EXPECT_EQ(playback.dry.size(), expected);
      EXPECT_THAT(playback.served.size(), testing::AnyOf(11, 12));
    });
  }
}

// The Macintosh II's MMU follows a pin of VIA2's port B, and an access to that port clears CB1's
// flag, which is the sound chip's.
TEST(SoundChip, ItsWaitingInterruptSurvivesASwapOfTheMmuMode) {
  while_playing([](Mac& mac, const Playback& playback) {
    await_sound_request(mac, playback);
    mac.toolbox.swap_mmu_mode(Addressing::bits32);
    mac.toolbox.swap_mmu_mode(Addressing::bits24);
    EXPECT_EQ(playback.served.size(), 0);
    mac.cpu.set_mask(Level::none);
    mac.idle(5ms);
    EXPECT_EQ(playback.served.size(), 1);
  });
}

TEST(SoundChip, PlaysOnThroughASecondOfMmuSwaps) {
  while_playing([](Mac& mac, const Playback& playback) {
    mac.cpu.set_mask(Level::none);
    for (const Time end = mac.cpu.time() + 1s; mac.cpu.time() < end;) {
      mac.toolbox.swap_mmu_mode(Addressing::bits32);
      mac.toolbox.swap_mmu_mode(Addressing::bits24);
    }
    EXPECT_THAT(playback.served.size(), testing::AnyOf(43, 44));
    EXPECT_EQ(playback.dry.size(), 0);
  });
}

}  // namespace
}  // namespace macirq::test
