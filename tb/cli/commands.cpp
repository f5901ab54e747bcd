#include "tb/cli/commands.h"

#include <iostream>

#include "tb/cli/outputs.h"
#include "tb/experiments/cursor.h"
#include "tb/experiments/latency.h"
#include "tb/report/csv.h"
#include "tb/report/listings.h"
#include "tb/report/terminal.h"
#include "tb/settings/consistency.h"
#include "tb/settings/load.h"

namespace macirq::tb {
namespace {

Scenario load(const Options& options, const std::optional<std::string>& scenario) {
  std::vector<Entry> overrides;
  for (const std::string& assignment : options.assignments)
    overrides.push_back(parse_override(assignment));
  const auto add = [&overrides](const std::string& key, const std::optional<std::string>& value) {
    if (value) overrides.push_back({key, *value, {"--" + key + " " + *value}});
  };
  add("machine", options.machine);
  add("duration", options.duration);
  add("seed", options.seed);
  if (!scenario) return load_scenario({}, overrides);
  return load_scenario(
      open_document({"", *scenario, {"scenario"}}, {}, builtin_scenarios(), "scenario"), overrides);
}

struct Experiment {
  Json (*measure)(const Scenario&, const RunOptions&);
  std::string (*report)(const Json&);
  std::string (*csv)(const Json&);
};

ExitStatus perform(const Experiment& experiment, const Scenario& scenario, const Options& options) {
  Outputs outputs(options, scenario.files);
  const auto path = [](const std::optional<OutputFile>& file) { return file ? file->draft() : ""; };
  const Json result =
      experiment.measure(scenario, {path(outputs.trace), options.jobs, path(outputs.samples)});
  if (outputs.json) outputs.json->write(file_text(result));
  if (outputs.csv) outputs.csv->write(experiment.csv(result));
  outputs.commit();
  if (outputs.leaves_terminal()) {
    print(experiment.report(result));
    for (const std::string& source : options.explain) print("\n" + explanation(result, source));
  }
  std::cerr << violations_report(result);
  return result["violations"].empty() ? ExitStatus::ok : ExitStatus::failed;
}

}  // namespace

ExitStatus run_command(const Options& options) {
  const Scenario scenario = load(options, options.scenario.value_or("desktop"));
  for (const std::string& source : options.explain)
    require_source(scenario, source, {"--explain " + source});
  return perform({measure_latency, latency_report, latency_csv}, scenario, options);
}

ExitStatus cursor_command(const Options& options) {
  return perform({measure_cursor, cursor_report, cursor_csv}, load(options, std::nullopt), options);
}

ExitStatus show_command(const Options& options) {
  const Scenario scenario = load(options, options.scenario.value_or("desktop"));
  Outputs outputs(options, scenario.files);
  if (outputs.json) {
    Json result = new_result(scenario);
    for (const Setting& setting : scenario.settings) {
      result["origins"][setting.key] = {{"origin", to_string(setting.origin)},
                                        {"source", setting.source}};
    }
    outputs.json->write(file_text(result));
  }
  outputs.commit();
  if (outputs.leaves_terminal()) print(settings_listing(scenario));
  return ExitStatus::ok;
}

ExitStatus list_command(const Options& options) {
  if (options.topic != "scenarios") print(builtins_listing("Machines", builtin_machines()));
  if (options.topic.empty()) print("\n");
  if (options.topic != "machines") print(builtins_listing("Scenarios", builtin_scenarios()));
  return ExitStatus::ok;
}

}  // namespace macirq::tb
