#include "tb/experiments/result.h"

#include <fmt/core.h>

#include "tb/host/workers.h"
#include "tb/measure/distribution.h"
#include "tb/programs/disassemble.h"

namespace macirq::tb {
namespace {

struct ToJson {
  Json operator()(std::monostate /*unset*/) const { return nullptr; }
  template <class T>
  Json operator()(const T& value) const {
    return value;
  }
};

void add_code_state(const std::optional<CodeState>& code, Json& violation) {
  if (!code || code->last.empty()) return;
  Json& registers = violation["registers"];
  for (std::size_t n = 0; n < code->registers.size(); ++n)
    registers[fmt::format("{}{}", n < 8 ? 'd' : 'a', n % 8)] = code->registers[n];
  registers["pc"] = raw(code->last.back().address);
  registers["sr"] = code->sr;
  for (const CodeState::Instruction& instruction : code->last) {
    violation["instructions"].push_back({{"address", raw(instruction.address)},
                                         {"symbol", instruction.symbol},
                                         {"text", disassemble(instruction, code->is_68000)}});
  }
}

}  // namespace

Json new_result(const Scenario& scenario) {
  Json config = Json::object();
  Json basis = Json::object();
  for (const Origin origin : {Origin::fitted, Origin::assumed, Origin::recalled}) {
    basis[std::string(to_string(origin))] = Json::array();
  }
  for (const Setting& setting : scenario.settings) {
    // Keys are unique, and looking each up first would take quadratic time.
    config.get_ref<Json::object_t&>().emplace_back(setting.key,
                                                   std::visit(ToJson{}, setting.value));
    const auto doubtful = basis.find(std::string(to_string(setting.origin)));
    if (doubtful != basis.end()) doubtful->push_back(setting.key);
  }
  return {{"format", result_format}, {"config", config}, {"basis", basis}};
}

Json violations_of(const Outcome& outcome) {
  Json violations = Json::array();
  for (const auto& [first, count] : outcome.violations) {
    violations.push_back({{"rule", first.rule},
                          {"at_ns", since_zero(first.at, outcome.zero).count()},
                          {"detail", first.detail},
                          {"task", first.task},
                          {"calls", first.calls},
                          {"count", count}});
    add_code_state(first.code, violations.back());
  }
  if (outcome.crash) {
    violations.push_back({{"rule", outcome.crash->rule},
                          {"at_ns", since_zero(outcome.crash->at, outcome.zero).count()},
                          {"detail", outcome.crash->detail}});
    add_code_state(outcome.crash->code, violations.back());
  }
  return violations;
}

std::vector<Json> results_of(const std::vector<std::function<Json()>>& jobs, unsigned at_once) {
  std::vector<Job> as_text;
  as_text.reserve(jobs.size());
  for (const auto& job : jobs) as_text.emplace_back([&job] { return file_text(job()); });
  std::vector<Json> results;
  for (const std::string& reply : run_in_workers(as_text, at_once))
    results.push_back(reply.empty() ? Json() : Json::parse(reply));
  return results;
}

std::string file_text(const Json& result) {
  return result.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

}  // namespace macirq::tb
