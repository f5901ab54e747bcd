#include "tests/support/isolation.h"

#include <sstream>

#include <gtest/gtest-spi.h>
#include <gtest/gtest.h>
#include <systemc>

#include "tb/host/workers.h"

namespace macirq::test {

void in_worker(const std::function<void()>& body) {
  const auto job = [&body] {
    testing::TestPartResultArray results;
    {
      const testing::ScopedFakeTestPartResultReporter capture(&results);
      body();
      EXPECT_EQ(sc_core::sc_report_handler::get_count(sc_core::SC_WARNING), 0);
    }
    std::ostringstream failures;
    for (int n = 0; n < results.size(); ++n) {
      if (results.GetTestPartResult(n).failed()) failures << results.GetTestPartResult(n);
    }
    return failures.str();
  };
  const std::string failures = tb::run_in_workers({job}, 1).front();
  if (!failures.empty()) ADD_FAILURE() << failures;
}

}  // namespace macirq::test
