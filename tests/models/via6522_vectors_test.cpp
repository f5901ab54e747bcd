// Runs whatever cases via6522.json holds. The file is not part of the project.
#include <algorithm>
#include <cctype>
#include <cstdlib>
#include <filesystem>
#include <fstream>

#include <gtest/gtest.h>
#include <nlohmann/json.hpp>

#include "models/chips/via6522.h"

namespace macirq::test {
namespace {

using Json = nlohmann::json;

std::filesystem::path vector_file() {
  const char* chosen = std::getenv("MACIRQ_VECTORS");
  const std::filesystem::path folder =
      chosen != nullptr ? chosen : MACIRQ_SOURCE_DIR "/../shared/vectors";
  return folder / "via6522.json";
}

bool is_disputed(const Json& test) {
  std::string note = test.value("note", "");
  for (char& letter : note) {
    letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  }
  return note.rfind("disputed", 0) == 0;
}

// Within a cycle, pins change first, outputs are sampled next, and the access comes last.
std::vector<Json> in_order(std::vector<Json> steps) {
  const auto moment = [](const Json& step) {
    const std::string op = step.at("op");
    const int phase = op == "pin" ? 0 : op == "read" || op == "write" ? 2 : 1;
    return std::pair(step.at("cycle").get<std::int64_t>(), phase);
  };
  std::stable_sort(steps.begin(), steps.end(),
                   [&](const Json& a, const Json& b) { return moment(a) < moment(b); });
  return steps;
}

bool& pin_named(ViaInputs& pins, const std::string& name) {
  if (name == "CA1") return pins.ca1;
  if (name == "CA2") return pins.ca2;
  if (name == "CB1") return pins.cb1;
  if (name == "CB2") return pins.cb2;
  throw std::invalid_argument("unknown pin " + name);
}

// Returns what the step observes, if anything.
std::optional<int> perform(const Json& step, Via6522& chip, ViaInputs& pins) {
  const std::string op = step.at("op");
  chip.advance_to(step.at("cycle").get<Clocks>());
  if (op == "read") return chip.read(step.at("reg")) & step.value("mask", 0xFF);
  if (op == "expect_irq") return chip.outputs().irq_n ? 0 : 1;
  if (op == "expect_pb7") return chip.outputs().pb >> 7;
  if (op == "write") {
    chip.write(step.at("reg"), step.at("value"));
  } else if (op == "pin") {
    pin_named(pins, step.at("pin")) = step.at("value") != 0;
    chip.set_inputs(pins);
  } else {
    throw std::invalid_argument("unknown step " + step.dump());
  }
  return std::nullopt;
}

std::string mismatches(const Json& test) {
  Via6522 chip;
  ViaInputs pins;
  std::string found;
  for (const Json& step : in_order(test.at("steps"))) {
    const std::optional<int> seen = perform(step, chip, pins);
    const Json wanted = step.value("value", Json{});
    if (!seen || wanted.is_null() || wanted == *seen) continue;
    found += step.dump() + " gave " + std::to_string(*seen) + "\n";
  }
  return found;
}

TEST(Via6522Vectors, EveryUndisputedCasePasses) {
  std::ifstream file(vector_file());
  if (!file) GTEST_SKIP() << "there is no " << vector_file();
  const Json tests = Json::parse(file);
  ASSERT_FALSE(tests.empty());
  for (const Json& test : tests) {
    const std::string found = mismatches(test);
    EXPECT_TRUE(found.empty() || is_disputed(test)) << test.at("name") << ":\n" << found;
  }
}

}  // namespace
}  // namespace macirq::test
