#include "tb/checks/via_vectors.h"

#include <map>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "models/chips/via6522.h"
#include "tb/text/text.h"

namespace macirq::tb {
namespace {

using Step = nlohmann::json;

bool is_access(const Step& step) { return step.at("op") == "read" || step.at("op") == "write"; }

int observed(const Step& step, const ViaOutputs& pins, int data) {
  if (step.at("op") == "read") return data & step.value("mask", 0xFF);
  if (step.at("op") == "expect_irq") return pins.irq_n ? 0 : 1;
  if (step.at("op") == "expect_pb7") return pins.pb >> 7;
  throw std::invalid_argument("unknown step " + step.dump());
}

std::string describe_step(const Step& step, int value) {
  if (step.at("op") == "read")
    return fmt::format("${:02X} in register {}", value, step.at("reg").get<int>());
  if (step.at("op") == "expect_irq") return value != 0 ? "/IRQ low" : "/IRQ high";
  return value != 0 ? "PB7 high" : "PB7 low";
}

void set_pin(const Step& step, ViaInputs& pins) {
  const std::map<std::string, bool*> by_name = {
      {"CA1", &pins.ca1}, {"CA2", &pins.ca2}, {"CB1", &pins.cb1}, {"CB2", &pins.cb2}};
  *by_name.at(step.at("pin")) = step.at("value") != 0;
}

// Returns what was read.
int make_access(const std::vector<Step>& steps, ViaCore& chip) {
  for (const Step& step : steps) {
    if (step.at("op") == "write") chip.write(step.at("reg"), step.at("value"));
    if (step.at("op") == "read") return chip.read(step.at("reg"));
  }
  return 0;
}

}  // namespace

// Within a cycle, pins change first, outputs are sampled next, and the access comes last.
std::vector<VectorMismatch> run_via_vector(const Step& test, ViaCore& chip) {
  std::map<Clocks, std::vector<Step>> by_cycle;
  for (const Step& step : test.at("steps"))
    by_cycle[step.at("cycle").get<Clocks>()].push_back(step);

  std::vector<VectorMismatch> mismatches;
  Via6522 reference;
  ViaInputs pins;
  for (const auto& [cycle, steps] : by_cycle) {
    reference.advance_to(std::max(cycle - 1_clk, 0_clk));
    std::array<Via6522, 2> neighbours = {reference, reference};
    neighbours[1].advance_to(cycle + 1_clk);
    for (const Step& step : steps) {
      if (step.at("op") == "pin") set_pin(step, pins);
    }
    for (ViaCore* each : {&chip, static_cast<ViaCore*>(&reference)}) {
      each->advance_to(cycle);
      each->set_inputs(pins);
    }
    const ViaOutputs early = chip.outputs();
    const int data = make_access(steps, chip);
    make_access(steps, reference);
    chip.advance_to(cycle + 1_clk);
    const ViaOutputs late = chip.outputs_late_in_last_cycle().value_or(early);

    for (const Step& step : steps) {
      if (step.at("op") == "pin" || step.at("op") == "write" ||
          step.value("value", Step{}).is_null())
        continue;
      const int seen = observed(step, late, data);
      if (seen == step.at("value")) continue;
      const auto shows_it = [&](const Via6522& other) {
        return observed(step, other.outputs(), is_access(step) ? other.peek(step.at("reg")) : 0) ==
               seen;
      };
      mismatches.push_back(
          {fmt::format("{} in cycle {}", describe_step(step, step.at("value")), raw(cycle)),
           describe_step(step, seen), shows_it(neighbours[0]) || shows_it(neighbours[1])});
    }
  }
  return mismatches;
}

bool is_disputed(const Step& test) {
  return lower(test.value("note", "")).rfind("disputed", 0) == 0;
}

}  // namespace macirq::tb
