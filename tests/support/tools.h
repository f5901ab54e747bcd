#pragma once

#include <gtest/gtest.h>

#include "tests/support/program.h"

namespace macirq::test {

inline bool is_on_path(const std::string& program) {
  return Folder().run({"sh", "-c", "command -v \"$0\"", program}).status == 0;
}

/// False for a scenario that asks for RTL, if there is no Verilator.
inline bool can_run(std::string_view scenario) {
  return scenario.find("\nrtl = ") == std::string_view::npos || is_on_path("verilator");
}

/// The fixture of tests that put RTL in the loop.
class NeedsVerilator : public testing::Test {
 protected:
  void SetUp() override {
    if (!is_on_path("verilator")) GTEST_SKIP() << "verilator is not on the PATH";
  }
};

}  // namespace macirq::test
