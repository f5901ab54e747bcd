#include "tests/support/mac.h"

namespace macirq::test {
namespace {

// It takes minutes, so only `./dev soak` runs it.
TEST(DISABLED_Soak, ADayOfDesktopEndsWithTheExactTickCountAndMicroseconds) {
  std::string desktop(tb::builtin_scenarios().front().text);
  desktop.replace(desktop.find("duration"), 0, "duration = '86401s' # ");
  on_mac(desktop, [](Mac& mac) {
    const auto await_tick = [&mac] {
      const std::uint32_t before = mac.cpu.peek(sw::lowmem::ticks);
      while (mac.cpu.peek(sw::lowmem::ticks) == before) mac.idle(10us);
    };
    await_tick();
    const Time start = mac.cpu.time();
    const std::uint32_t first = mac.cpu.peek(sw::lowmem::ticks);
    const Microseconds began{mac.toolbox.microseconds()};
    mac.idle(24h);

    // A tick is 13,024 cycles at 783.36 kHz. The day ends 0.47 of one after the last, far from
    // either edge.
    EXPECT_EQ(mac.cpu.peek(sw::lowmem::ticks) - first, std::int64_t{86'400} * 783'360 / 13'024);
    const Microseconds counted = Microseconds{mac.toolbox.microseconds()} - began;
    EXPECT_GT(counted.count(), std::int64_t{20} << 32);
    EXPECT_LT(std::chrono::abs(counted - (mac.cpu.time() - start)), 2ms);
  });
}

}  // namespace
}  // namespace macirq::test
