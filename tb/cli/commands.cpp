#include "tb/cli/commands.h"

#include <iostream>

#include <fmt/format.h>

#include "tb/cli/outputs.h"
#include "tb/experiments/compare.h"
#include "tb/experiments/cursor.h"
#include "tb/experiments/latency.h"
#include "tb/experiments/validate.h"
#include "tb/report/csv.h"
#include "tb/report/listings.h"
#include "tb/report/terminal.h"
#include "tb/report/verdicts.h"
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
  Document document;
  if (scenario)
    document = open_document({"", *scenario, {"scenario"}}, {}, builtin_scenarios(), "scenario");
  return load_scenario(std::move(document), overrides, options.additions);
}

// What a command measures, and how it shows that.
struct Experiment {
  std::function<Json(const RunOptions&)> measure;
  std::function<std::string(const Json&)> report;
  std::string (*csv)(const Json&);
};

bool has_failed(const Json& result) {
  return !result.value("violations", Json::array()).empty() || result.value("regressions", 0) > 0 ||
         (result.contains("checks") && count_checks(result, "fail") > 0);
}

ExitStatus perform(const Experiment& experiment, const std::vector<std::string>& inputs,
                   const Options& options) {
  Outputs outputs(options, inputs);
  const auto path = [](const std::optional<OutputFile>& file) { return file ? file->draft() : ""; };
  const Json result =
      experiment.measure({path(outputs.trace), options.jobs, path(outputs.samples)});
  if (outputs.json) outputs.json->write(file_text(result));
  if (outputs.csv) outputs.csv->write(experiment.csv(result));
  if (outputs.junit) outputs.junit->write(junit_report(result));
  outputs.commit();
  if (outputs.leaves_terminal()) print(experiment.report(result));
  if (result.contains("violations")) std::cerr << violations_report(result);
  return has_failed(result) ? ExitStatus::failed : ExitStatus::ok;
}

}  // namespace

ExitStatus run_command(const Options& options) {
  const Scenario scenario = load(options, options.scenario.value_or("desktop"));
  for (const std::string& source : options.explain)
    require_source(scenario, source, {"--explain " + source});
  const auto report = [&options](const Json& result) {
    std::string all = latency_report(result);
    for (const std::string& source : options.explain) all += "\n" + explanation(result, source);
    return all;
  };
  const auto measure = [&](const RunOptions& how) { return measure_latency(scenario, how); };
  return perform({measure, report, latency_csv}, scenario.files, options);
}

ExitStatus cursor_command(const Options& options) {
  const Scenario scenario = load(options, std::nullopt);
  const auto measure = [&](const RunOptions& how) { return measure_cursor(scenario, how); };
  return perform({measure, cursor_report, cursor_csv}, scenario.files, options);
}

ExitStatus validate_command(const Options& options) {
  const Scenario scenario = load(options, options.scenario);
  const auto measure = [&](const RunOptions& how) {
    return validate(scenario, {options.only, options.waveforms}, how);
  };
  const auto report = [&](const Json& result) {
    return validation_report(result, options.waveforms);
  };
  return perform({measure, report, checks_csv}, scenario.files, options);
}

ExitStatus compare_command(const Options& options) {
  const auto measure = [&](const RunOptions& /*how*/) {
    const Json before = read_result(options.results.at(0));
    return compare(before, read_result(options.results.at(1)), parse_tolerance(options.tolerance));
  };
  return perform({measure, comparison_report, comparison_csv}, options.results, options);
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
  std::vector<std::string> parts;
  const auto wanted = [&](const char* topic) {
    return options.topic.empty() || options.topic == topic;
  };
  if (wanted("machines")) parts.push_back(builtins_listing("Machines", builtin_machines()));
  if (wanted("scenarios")) parts.push_back(builtins_listing("Scenarios", builtin_scenarios()));
  if (wanted("checks")) parts.push_back(checks_listing(checks_for(load_scenario({}))));
  print(fmt::format("{}", fmt::join(parts, "\n")));
  return ExitStatus::ok;
}

}  // namespace macirq::tb
