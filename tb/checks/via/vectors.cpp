#include "tb/checks/via/vectors.h"

#include <deque>
#include <map>
#include <set>

#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

#include "models/chips/via6522.h"
#include "tb/checks/via/programs.h"
#include "tb/settings/builtin.h"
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

// The cases of what a Macintosh does with its VIAs.
bool is_relied_on(const std::string& vector) {
  static const std::set<std::string> relied_on = {"t1_free_run_period",
                                                  "t1_only_counter_low_read_clears_flag",
                                                  "t2_flag_clearing_accesses",
                                                  "t2_one_shot_irq_once_across_wrap",
                                                  "ier_set_and_clear",
                                                  "ifr_bit7_follows_enabled_flags",
                                                  "ca1_cleared_by_port_a_read_not_register_15",
                                                  "pb7_free_run_square_wave"};
  return relied_on.count(vector) > 0;
}

}  // namespace

// Within a cycle, pins change first, outputs are sampled next, and the access comes last.
std::vector<VectorMismatch> run_via_vector(const Step& test, ViaCore& chip) {
  std::map<Clocks, std::vector<Step>> by_cycle;
  for (const Step& step : test.at("steps"))
    by_cycle[step.at("cycle").get<Clocks>()].push_back(step);

  std::vector<VectorMismatch> mismatches;
  constexpr Clocks near{3};
  Via6522 reference;
  std::deque<Via6522> earlier(1);
  Clocks reached{};
  ViaInputs pins;
  for (const auto& [cycle, steps] : by_cycle) {
    for (Clocks past = std::max(cycle - near, reached); past < cycle; past += 1_clk) {
      reference.advance_to(past);
      earlier.push_back(reference);
    }
    reached = cycle;
    while (earlier.size() > raw(near)) earlier.pop_front();
    std::vector<Via6522> neighbours(earlier.begin(), earlier.end());
    for (Clocks ahead = 1_clk; ahead <= near; ahead += 1_clk)
      neighbours.emplace_back(reference).advance_to(cycle + ahead);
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
      mismatches.push_back({describe_step(step, step.at("value")), describe_step(step, seen), cycle,
                            std::any_of(neighbours.begin(), neighbours.end(), shows_it)});
    }
  }
  return mismatches;
}

bool is_disputed(const Step& test) {
  return lower(test.value("note", "")).rfind("disputed", 0) == 0;
}

// Each case needs a chip that is just reset. One that fails is run again on the jig's own, for the
// waveform.
std::string try_vectors(ViaJig& jig) {
  const auto tests = nlohmann::json::parse(builtin_file("tb/checks/via/vectors.json"));
  std::vector<std::string> differences;
  for (const nlohmann::json& test : tests) {
    const std::string name = test.at("name");
    const std::vector<VectorMismatch> mismatches = run_via_vector(test, *jig.spare(name));
    for (const VectorMismatch& mismatch : mismatches) {
      if (mismatch.is_near || !is_relied_on(name)) continue;
      run_via_vector(test, jig.chip());
      jig.skip_to(test.at("steps").back().at("cycle").get<Clocks>() + 1_clk);
      jig.symptom = "interrupts would be lost, or come at the wrong time";
      jig.fail(fmt::format("{} in case {}", mismatch.expected, name), mismatch.seen,
               mismatch.cycle);
    }
    if (!mismatches.empty() && !is_disputed(test)) differences.push_back(name);
  }
  if (differences.empty()) return fmt::format("{} cases", tests.size());
  return fmt::format(
      "Note: it differs from a real 6522 in {} of {} cases, in ways that a Macintosh would not "
      "feel: {}",
      differences.size(), tests.size(), fmt::join(differences, ", "));
}

}  // namespace macirq::tb
