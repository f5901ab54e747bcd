#include "tests/rules/rig.h"

namespace macirq::test::rig {
namespace {

constexpr std::uint16_t os_event_avail = 0xA030;
constexpr std::uint16_t get_os_event = 0xA031;
constexpr std::uint16_t flush_events = 0xA032;

std::uint32_t ticks_now(Mac& mac) { return mac.cpu.peek(long_at(Address{0x16A})); }

int post(Mac& mac, std::uint32_t what, std::uint32_t message) {
  return status(mac, post_event, Address{what}, message);
}

std::vector<std::uint32_t> take_messages(Mac& mac, std::uint16_t mask = 0xFFFF) {
  const Address record = mac.os.allocate(Bytes{16});
  std::vector<std::uint32_t> messages;
  while (status(mac, get_os_event, record, mask) == 0)
    messages.push_back(mac.cpu.peek(long_at(record + 2)));
  return messages;
}

TEST(EventQueue, AnEventIsStampedWhenPostedAndStaysUntilTaken) {
  on_mac([](Mac& mac) {
    const Address record = mac.os.allocate(Bytes{16});
    pass_ticks(mac, 3);
    const std::uint32_t posted = ticks_now(mac);
    EXPECT_EQ(post(mac, 3, 0x1234'5678), no_err);
    pass_ticks(mac, 2);
    for (const std::uint16_t word : {os_event_avail, os_event_avail, get_os_event}) {
      mac.cpu.poke(record, std::vector<std::uint8_t>(16));
      EXPECT_EQ(status(mac, word, record, 0xFFFF), 0);
      EXPECT_EQ(mac.cpu.peek(word_at(record)), 3);
      EXPECT_EQ(mac.cpu.peek(long_at(record + 2)), 0x1234'5678U);
      EXPECT_EQ(mac.cpu.peek(long_at(record + 6)), posted);
    }
    EXPECT_EQ(status(mac, get_os_event, record, 0xFFFF), -1);
    EXPECT_EQ(mac.cpu.peek(word_at(record)), 0);
  });
}

TEST(EventQueue, AMaskPicksEventsOutAndLeavesTheRestInOrder) {
  on_mac([](Mac& mac) {
    for (std::uint32_t n = 0; n < 6; ++n) post(mac, 1 + n % 3, n);
    EXPECT_THAT(take_messages(mac, 1 << 2), testing::ElementsAre(1, 4));
    EXPECT_THAT(take_messages(mac), testing::ElementsAre(0, 2, 3, 5));
  });
}

TEST(EventQueue, KeyUpIsRefusedUntilTheSystemMaskAllowsIt) {
  on_mac([](Mac& mac) {
    EXPECT_EQ(post(mac, 4, 1), 1);
    mac.cpu.poke(word_at(Address{0x144}), -1);
    EXPECT_EQ(post(mac, 4, 2), no_err);
    EXPECT_THAT(take_messages(mac), testing::ElementsAre(2));
  });
}

TEST(EventQueue, PPostEventGivesTheElement) {
  on_mac([](Mac& mac) {
    EXPECT_EQ(status(mac, 0xA12F, Address{1}, 7), no_err);
    const Address item = mac.cpu.regs.a[0];
    EXPECT_THAT(elements_of(mac, Address{0x14A}), testing::ElementsAre(item));
  });
}

TEST(EventQueue, TheOldestOfTwentyGivesWay) {
  on_mac([](Mac& mac) {
    for (std::uint32_t n = 0; n < 23; ++n) EXPECT_EQ(post(mac, 3, n), no_err);
    const std::vector<std::uint32_t> kept = take_messages(mac);
    ASSERT_EQ(kept.size(), 20U);
    for (std::uint32_t n = 0; n < 20; ++n) EXPECT_EQ(kept[n], n + 3);
  });
}

TEST(EventQueue, FlushingEndsAtTheFirstEventOfTheStopMask) {
  on_mac([](Mac& mac) {
    std::uint32_t n = 0;
    for (const std::uint32_t what : {3U, 2U, 3U, 1U, 3U}) post(mac, what, n++);
    EXPECT_EQ(status(mac, flush_events, nil, 0x0002'0008), 1);
    EXPECT_THAT(take_messages(mac), testing::ElementsAre(1, 3, 4));
    for (const std::uint32_t what : {3U, 2U, 3U}) post(mac, what, n++);
    EXPECT_EQ(status(mac, flush_events, nil, 0x0008), 0);
    EXPECT_THAT(take_messages(mac), testing::ElementsAre(6));
  });
}

TEST(EventQueue, DelayWaitsForTicksAndGivesTheLast) {
  on_mac([](Mac& mac) {
    for (const std::uint32_t count : {0U, 1U, 10U}) {
      pass_ticks(mac, 1);
      const std::uint32_t first = ticks_now(mac);
      const Time began = mac.cpu.time();
      EXPECT_EQ(call(mac, 0xA03B, Address{count}), first + count);
      EXPECT_LT(std::chrono::abs(mac.cpu.time() - began - count * 16'626us), 2ms);
    }
  });
}

}  // namespace
}  // namespace macirq::test::rig
