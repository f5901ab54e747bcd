#include "tb/cli/commands.h"

#include <algorithm>
#include <fstream>
#include <iostream>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "tb/checks/rom_inspection.h"
#include "tb/cli/outputs.h"
#include "tb/debug/gdb_link.h"
#include "tb/experiments/compare.h"
#include "tb/experiments/cursor.h"
#include "tb/experiments/largest.h"
#include "tb/experiments/latency.h"
#include "tb/experiments/result.h"
#include "tb/experiments/sweep.h"
#include "tb/experiments/validate.h"
#include "tb/experiments/worst.h"
#include "tb/host/files.h"
#include "tb/host/interruption.h"
#include "tb/html/pages.h"
#include "tb/report/csv.h"
#include "tb/report/listings.h"
#include "tb/report/rom_report.h"
#include "tb/report/sweep_report.h"
#include "tb/report/terminal.h"
#include "tb/report/verdicts.h"
#include "tb/report/worst_report.h"
#include "tb/results/json.h"
#include "tb/results/show.h"
#include "tb/rtl/ports_advice.h"
#include "tb/settings/consistency.h"
#include "tb/settings/keys.h"
#include "tb/settings/load.h"
#include "tb/settings/own_screen.h"
#include "tb/text/text.h"

namespace macirq::tb {
namespace {

std::vector<Entry> overrides_of(const Options& options) {
  std::vector<Entry> overrides;
  for (const std::string& assignment : options.assignments)
    overrides.push_back(parse_override(assignment));
  const auto add = [&overrides](const std::string& key, const std::optional<std::string>& value) {
    if (value) overrides.push_back({key, *value, {"--" + key + " " + *value}});
  };
  add("machine", options.machine);
  add("duration", options.duration);
  add("seed", options.seed);
  return overrides;
}

Document open_scenario(const std::optional<std::string>& name) {
  return name ? open_document({"", *name, {"scenario"}}, {}, builtin_scenarios(), "scenario")
              : Document{};
}

Scenario load(const Options& options, const std::optional<std::string>& scenario) {
  return load_scenario(open_scenario(scenario), overrides_of(options), options.additions);
}

template <class Result>
void write_json_to(const OutputFile* file, const Result& result) {
  if (file == nullptr) return;
  std::ofstream out(file->draft(), std::ios::binary);
  write_json(out, result);
  close_checked(out, file->name());
}

// What a command measures, and how it shows that.
template <class Result>
struct Experiment {
  std::function<Result(Outputs&)> measure;
  std::function<std::string(const Result&)> report;
  std::string (*csv)(const Result&);
  std::string (*page)(const Result&);
  std::string (*junit)(const Result&) = nullptr;  ///< for a command that takes --junit
};

template <class Result>
ExitStatus perform(const Experiment<Result>& experiment, const Options& options,
                   const std::vector<std::string>& inputs,
                   const std::vector<Setting>& settings = {}) {
  Outputs outputs(options, inputs);
  Result result = experiment.measure(outputs);
  if (outputs.html != nullptr && result.origins.empty()) result.origins = origins_of(settings);
  write_json_to(outputs.json, result);
  if (outputs.csv != nullptr) outputs.csv->write(experiment.csv(result));
  if (outputs.html != nullptr) outputs.html->write(experiment.page(result));
  if (outputs.junit != nullptr) outputs.junit->write(experiment.junit(result));
  outputs.commit();
  if (outputs.leaves_terminal()) print(experiment.report(result));
  if constexpr (std::is_same_v<Result, RunResult> || std::is_same_v<Result, ValidationResult>)
    std::cerr << warnings_report(result.warnings);
  std::cerr << violations_report(result);
  if (result.partial)
    std::cerr << "macirq: this result is partial, as "
              << (is_interrupted() ? "the work was interrupted\n" : "parts of it are missing\n");
  if (is_interrupted()) return ExitStatus::interrupted;
  return result.has_failed() ? ExitStatus::failed : ExitStatus::ok;
}

void require_window(const RunOptions& how, const Scenario& scenario, const Options& options) {
  if (how.trace.from < scenario.duration) return;
  throw InputError({"--trace-from " + options.trace_from.value_or("")},
                   "the run ends at " + format_time(scenario.duration));
}

void settle(const Scenario& scenario, const std::string& option, std::string& source) {
  const Place place{option + " " + source};
  require_source(scenario, source = scenario.source_meant_by(source), place);
}

void require_folder(const std::string& option, const std::string& folder) {
  if (std::error_code ignored; folder.empty() || (std::filesystem::exists(folder, ignored) &&
                                                  !std::filesystem::is_directory(folder, ignored)))
    throw InputError({option + " " + folder}, "that is not a folder");
}

// The scenario's file is read once, so that editing it during long work changes nothing.
Sweep::Loader loader_for(const Options& options) {
  return [&options, document = open_scenario(options.scenario.value_or("desktop"))](
             const std::vector<Entry>& further) {
    std::vector<Entry> overrides = overrides_of(options);
    overrides.insert(overrides.end(), further.begin(), further.end());
    return load_scenario(document, overrides, options.additions);
  };
}

}  // namespace

ExitStatus run_command(const Options& typed) {
  const Scenario scenario = load(typed, typed.scenario.value_or("desktop"));
  Options options = typed;
  for (std::string& source : options.explain) settle(scenario, "--explain", source);
  if (options.trace_worst) settle(scenario, "--trace-worst", *options.trace_worst);
  const auto report = [&options](const RunResult& result) {
    std::string all = latency_report(result);
    for (const std::string& source : options.explain) all += "\n" + explanation(result, source);
    return all;
  };
  std::optional<GdbLink> gdb;
  const auto measure = [&](Outputs& outputs) {
    require_window(outputs.for_run, scenario, options);
    if (options.gdb) outputs.for_run.gdb = &gdb.emplace();
    return measure_latency(scenario, outputs.for_run);
  };
  const ExitStatus status = perform<RunResult>({measure, report, latency_csv, latency_page},
                                               options, scenario.files, scenario.settings);
  // Only now, so that the files are there when GDB says that the program has exited.
  if (gdb) gdb->send_exit(raw(status));
  return status;
}

ExitStatus worst_command(const Options& options) {
  const Sweep::Loader load_with = loader_for(options);
  const Scenario given = load_with({});
  WorstOptions what{options.sources, options.witness.value_or("."), options.jobs};
  for (std::string& source : what.sources) settle(given, "--source", source);
  if (options.witness) require_folder("--witness", *options.witness);
  const auto measure = [&](Outputs& outputs) {
    if (options.witness) Outputs::make_folder("--witness", *options.witness);
    std::optional<Largest> largest;
    if (options.largest) largest = find_largest(*options.largest, load_with, options.jobs);
    const Scenario scenario = largest && largest->value
                                  ? load_with({{largest->key, *largest->value, {"--largest"}}})
                                  : given;
    Witnesses witnesses;
    WorstResult result = find_worst(scenario, what, options.witness ? &witnesses : nullptr);
    for (const auto& [name, text] : witnesses)
      outputs.open("--witness", what.witness_folder / name)->write(text);
    result.largest = largest;
    result.origins = origins_of(scenario.settings);
    return result;
  };
  const auto report = [&options](const WorstResult& result) {
    return worst_report(result, options.witness);
  };
  return perform<WorstResult>({measure, report, worst_csv, worst_page}, options, given.files);
}

ExitStatus cursor_command(const Options& options) {
  Document document = open_scenario(options.scenario);
  keep_main_screen(document, load(options, options.scenario));
  const Scenario scenario = load_scenario(document, overrides_of(options), options.additions);
  const auto measure = [&](Outputs& outputs) {
    require_window(outputs.for_run, scenario, options);
    return measure_cursor(scenario, outputs.for_run);
  };
  return perform<CursorResult>({measure, cursor_report, cursor_csv, cursor_page}, options,
                               scenario.files, scenario.settings);
}

ExitStatus validate_command(const Options& options) {
  const Scenario scenario = load(options, options.scenario);
  if (!options.waveforms.empty()) require_folder("--waveforms", options.waveforms);
  const auto measure = [&](Outputs& outputs) {
    return validate(scenario, {options.only, options.waveforms, options.skip, options.fail_fast},
                    outputs.for_run);
  };
  const auto report = [&](const ValidationResult& result) {
    return validation_report(result, options.waveforms);
  };
  return perform<ValidationResult>({measure, report, checks_csv, validation_page, junit_report},
                                   options, scenario.files, scenario.settings);
}

// Its options are read by the rules of the keys that they stand for.
ExitStatus ports_command(const Options& options) {
  RtlSource source;
  const Place place{"ports"};
  const std::map<std::string, Entry> given = {
      {"rtl", {"", "", place, options.rtl_files}},
      {"rtl_include", {"", "", place, options.include_folders}},
      {"rtl_defines", {"", "", place, options.defines}},
      {options.top ? "rtl_top" : "", {"", options.top.value_or(""), place}}};
  try {
    for (const Key& key : keys_of(source, "rtl")) {
      if (const auto entry = given.find(key.name); entry != given.end()) key.set(entry->second);
    }
  } catch (const BadValue& bad) {
    throw InputError(place, bad.what());
  }
  print(ports_advice(source, options.block));
  return ExitStatus::ok;
}

ExitStatus rom_command(const Options& options) {
  const RomFile file(read_file(options.rom, largest_rom_file));
  Outputs outputs(options, {options.rom});
  const RomResult result = inspect_rom(file);
  write_json_to(outputs.json, result);
  outputs.commit();
  if (outputs.leaves_terminal()) print(rom_report(result));
  return result.errors.empty() ? ExitStatus::ok : ExitStatus::failed;
}

ExitStatus compare_command(const Options& options) {
  const auto measure = [&](Outputs& /*outputs*/) {
    const Comparable before = read_comparable(options.results.at(0));
    return compare(before, read_comparable(options.results.at(1)),
                   parse_tolerance(options.tolerance));
  };
  return perform<Comparison>({measure, comparison_report, comparison_csv, comparison_page}, options,
                             options.results);
}

ExitStatus sweep_command(const Options& options) {
  const Shard shard = parse_shard(options.shard);
  const std::vector<Variation> variations = parse_variations(options.variations);
  for (const Entry& given : overrides_of(options)) {
    const auto varies_it = [&given](const Variation& variation) {
      return lower(variation.key) == lower(given.key);
    };
    if (std::any_of(variations.begin(), variations.end(), varies_it))
      throw InputError(given.place, "this would do nothing, as the key is varied");
  }
  const Sweep sweep(variations, loader_for(options));
  const auto measure = [&](Outputs& /*outputs*/) { return sweep.run(shard, options.jobs); };
  return perform<SweepResult>({measure, sweep_report, sweep_csv, sweep_page}, options,
                              sweep.inputs(), sweep.base().settings);
}

ExitStatus merge_command(const Options& options) {
  const auto measure = [&](Outputs& /*outputs*/) { return merge_sweeps(options.results); };
  return perform<SweepResult>({measure, sweep_report, sweep_csv, sweep_page}, options,
                              options.results);
}

ExitStatus show_command(const Options& options) {
  const Scenario scenario = load(options, options.scenario.value_or("desktop"));
  Outputs outputs(options, scenario.files);
  auto result = new_result<ShowResult>(scenario);
  result.origins = origins_of(scenario.settings);
  write_json_to(outputs.json, result);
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
