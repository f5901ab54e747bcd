#include "tests/hw/guest.h"

namespace macirq::test {
namespace {

// A known fault: the tick line toggling once a period, though CA1 takes one edge.
TEST(Tick, TenSecondsGive601Or602TicksAndTenSeconds) {
  on_mac(R"(duration = "11s")", [](Mac& mac) {
    const std::uint32_t ticks = mac.toolbox.tick_count();
    const std::uint32_t seconds = mac.cpu.load(sw::lowmem::time);
    mac.idle(10s);
    EXPECT_THAT(mac.toolbox.tick_count() - ticks, testing::AnyOf(601, 602));
    EXPECT_EQ(mac.cpu.load(sw::lowmem::time) - seconds, 10);
  });
}

TEST(Tick, ComesEvery13024CyclesOfTheViaClock) {
  on_mac([](Mac& mac) {
    std::vector<Time> times;
    note_times(mac, &Request::source, "tick", times);
    mac.cpu.set_mask(Level::highest);
    mac.idle(500ms);
    ASSERT_EQ(times.size(), 30);
    EXPECT_EQ((times.back() - times.front()) / 1ns, Nanoseconds{29 * 13024s} / 783'360 / 1ns);
  });
}

TEST(Tick, StopsWhenVia2sTimerNoLongerDrivesPb7) {
  on_mac([](Mac& mac) {
    mac.cpu.store(via2(Register::auxiliary_control), 0x40);
    mac.idle(1ms);
    const std::uint32_t ticks = mac.toolbox.tick_count();
    mac.idle(100ms);
    EXPECT_EQ(mac.toolbox.tick_count(), ticks);
  });
}

}  // namespace
}  // namespace macirq::test
