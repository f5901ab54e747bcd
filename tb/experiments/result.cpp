#include "tb/experiments/result.h"

#include <fmt/format.h>

#include "tb/measure/distribution.h"
#include "tb/programs/disassemble.h"

namespace macirq::tb {
namespace {

void add_code_state(const std::optional<CodeState>& code, ViolationResult& violation) {
  if (!code || code->last.empty()) return;
  for (std::size_t n = 0; n < code->registers.size(); ++n)
    violation.registers[fmt::format("{}{}", n < 8 ? 'd' : 'a', n % 8)] = code->registers[n];
  violation.registers["pc"] = raw(code->last.back().address);
  violation.registers["sr"] = code->sr;
  for (const CodeState::Instruction& instruction : code->last) {
    violation.instructions.push_back(
        {instruction.address, instruction.symbol, disassemble(instruction, code->is_68000)});
  }
}

}  // namespace

Heading heading_of(const Scenario& scenario) {
  Heading heading;
  heading.model_version = current_model;
  for (const Setting& setting : scenario.settings) {
    heading.config[setting.key] =
        std::visit([](const auto& value) { return Scalar{value}; }, setting.value);
    if (setting.origin == Origin::fitted) heading.basis.fitted.push_back(setting.key);
    if (setting.origin == Origin::assumed) heading.basis.assumed.push_back(setting.key);
    if (setting.origin == Origin::recalled) heading.basis.recalled.push_back(setting.key);
  }
  return heading;
}

Named<Provenance> origins_of(const std::vector<Setting>& settings) {
  Named<Provenance> origins;
  for (const Setting& setting : settings) origins[setting.key] = {setting.origin, setting.source};
  return origins;
}

std::vector<ViolationResult> violations_of(const Outcome& outcome) {
  std::vector<ViolationResult> violations;
  for (const auto& [first, count] : outcome.violations) {
    violations.push_back({first.rule, since_zero(first.at, outcome.zero), first.detail, first.task,
                          first.calls, count});
    add_code_state(first.code, violations.back());
  }
  if (const std::optional<Crash>& crash = outcome.crash) {
    violations.push_back({crash->rule, since_zero(crash->at, outcome.zero), crash->detail});
    add_code_state(crash->code, violations.back());
  }
  return violations;
}

}  // namespace macirq::tb
