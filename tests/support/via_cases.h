#pragma once

#include <cstdlib>
#include <filesystem>
#include <fstream>

#include <gtest/gtest.h>
#include <nlohmann/json.hpp>

#include "tb/checks/via/vectors.h"

namespace macirq::test {

/// A file of cases for the 6522 that is not part of the project, and may be absent.
inline std::filesystem::path outside_via_cases() {
  const char* chosen = std::getenv("MACIRQ_VECTORS");
  const std::filesystem::path folder =
      chosen != nullptr ? chosen : MACIRQ_SOURCE_DIR "/../shared/vectors";
  return folder / "via6522.json";
}

/// Runs each undisputed case of `file` on a chip that `make` returns for the case's name.
template <class Make>
void expect_via_cases_pass(const std::filesystem::path& file, const Make& make) {
  const auto cases = nlohmann::json::parse(std::ifstream(file));
  ASSERT_FALSE(cases.empty());
  for (const nlohmann::json& each : cases) {
    if (tb::is_disputed(each)) continue;
    const std::string name = each.at("name");
    for (const tb::VectorMismatch& mismatch : tb::run_via_vector(each, *make(name)))
      ADD_FAILURE() << name << ": expected " << mismatch.expected << " in cycle "
                    << raw(mismatch.cycle) << ", saw " << mismatch.seen;
  }
}

}  // namespace macirq::test
