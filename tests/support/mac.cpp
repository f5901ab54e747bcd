#include "tests/support/mac.h"

namespace macirq::test {

void on_mac(std::string_view toml, const Program& program, const Program& prepare) {
  in_worker([&] {
    Mac mac(scenario(toml));
    if (prepare) prepare(mac);
    bool returned = false;
    const tb::Outcome outcome = mac.run([&] {
      program(mac);
      returned = true;
      mac.stop();
    });
    ASSERT_FALSE(outcome.crash) << outcome.crash->detail;
    EXPECT_TRUE(returned) << "the program was still running when the time was up";
  });
}

void expect_crash(std::string_view toml, const Program& program,
                  const testing::Matcher<std::string>& report) {
  in_worker([&] {
    Mac mac(scenario(toml));
    const tb::Outcome outcome = mac.run([&] { program(mac); });
    ASSERT_TRUE(outcome.crash) << "the guest did not crash";
    EXPECT_THAT(outcome.crash->detail, report);
  });
}

}  // namespace macirq::test
