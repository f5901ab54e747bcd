#include "tests/support/mac.h"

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

}  // namespace
}  // namespace macirq::test
