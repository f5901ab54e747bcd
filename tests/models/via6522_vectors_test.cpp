// Runs whatever cases via6522.json holds. The file is not part of the project.
#include "models/chips/via6522.h"
#include "tests/support/via_cases.h"

namespace macirq::test {
namespace {

TEST(Via6522Vectors, EveryUndisputedCasePasses) {
  if (!exists(outside_via_cases())) GTEST_SKIP() << "there is no " << outside_via_cases();
  expect_via_cases_pass(outside_via_cases(),
                        [](const std::string& /*name*/) { return std::make_unique<Via6522>(); });
}

}  // namespace
}  // namespace macirq::test
