// Each device in the table of sources, whatever that holds.
#include "tb/settings/sources.h"

#include <gmock/gmock.h>

#include "tb/experiments/worst.h"
#include "tests/support/results.h"

namespace macirq::test {
namespace {

TEST(SystemSources, AnEntryGivesADeviceItsKeysItsLoadItsCauseAndItsBound) {
  for (const tb::SystemSource& source : tb::system_sources()) {
    if (!source.device) continue;
    SCOPED_TRACE(source.name);
    const tb::Scenario on =
        scenario("duration = '1s'", {source.name + "." + source.device->on_key +
                                         (source.device->fixed_rate ? "=true" : "=1000"),
                                     source.name + ".work=100us", source.name + ".deadline=1ns"});
    const tb::RunResult result = tb::measure_latency(on);
    const tb::SourceResult& seen = result.sources.at(source.name);
    EXPECT_LE(std::abs(seen.served - 1s / tb::running_devices(on).at(0).period()), 1);
    EXPECT_EQ(seen.deadline_misses, seen.served);
    const auto is_its = [&source](const tb::ActivityTime& time) {
      return time.name == source.name && time.span > 0ns;
    };
    EXPECT_EQ(std::count_if(result.cpu.begin(), result.cpu.end(), is_its), 1);
    EXPECT_GE(tb::find_bounds(on, 1).at(source.name).latency.span, seen.latency.max);
  }
}

TEST(SystemSources, NoUserMayTakeOnesName) {
  for (const tb::SystemSource& source : tb::system_sources()) {
    EXPECT_THAT([&] { scenario("[[vbl]]\nname = '" + source.name + "'"); },
                testing::ThrowsMessage<tb::InputError>(testing::HasSubstr("the system's own use")));
  }
}

}  // namespace
}  // namespace macirq::test
