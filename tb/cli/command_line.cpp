#include <csignal>
#include <iostream>

#include <CLI/CLI.hpp>

#include "tb/api/macirq.h"
#include "tb/cli/commands.h"
#include "tb/host/kernel_main.h"
#include "tb/host/workers.h"
#include "tb/settings/input_error.h"

namespace macirq::tb {
namespace {

void add_scenario(CLI::App& command, Options& options) {
  command
      .add_option("scenario", options.scenario, "A file or a built-in name; desktop if left out")
      ->type_name("");
}

void add_settings(CLI::App& command, Options& options) {
  command.add_option("--machine", options.machine, "A built-in machine or a machine file")
      ->type_name("NAME|FILE");
  command.add_option("--set", options.assignments, "Change a setting; repeat for more")
      ->type_name("KEY=VALUE")
      ->allow_extra_args(false);
  command.add_option("--duration", options.duration, "Simulated time, such as 500ms")
      ->type_name("TIME");
  command.add_option("--seed", options.seed, "For jitter and the mouse's path")->type_name("N");
}

void add_json(CLI::App& command, Options& options) {
  command.add_option("--json", options.json, "Write the result as JSON; - is standard output")
      ->type_name("FILE");
}

void add_files(CLI::App& command, Options& options) {
  add_json(command, options);
  command.add_option("--csv", options.csv, "Write the table as CSV")->type_name("FILE");
}

void add_outputs(CLI::App& command, Options& options) {
  add_files(command, options);
  command.add_option("--trace", options.trace, "Write a waveform")->type_name("FILE.vcd");
  command.add_option("--jobs", options.jobs, "Simulations at once; all cores if left out")
      ->check(CLI::Range(1, 1024).description(""))
      ->type_name("N");
}

ExitStatus dispatch(int argc, char** argv, const api::Additions& additions) {
  Options options;
  options.additions = &additions;
  options.jobs = usable_cores();
  ExitStatus status = ExitStatus::ok;
  CLI::App app("Simulates a 68k Macintosh's interrupt hardware, with its OS on it.", "macirq");
  app.set_version_flag("--version", "macirq " MACIRQ_VERSION);
  app.require_subcommand(0, 1);
  const auto add_command = [&](const char* name, const char* summary, const std::string& examples,
                               ExitStatus (*perform)(const Options&)) -> CLI::App& {
    return *app.add_subcommand(name, summary)
                ->footer("Examples:\n" + examples)
                ->callback([&, perform] { status = perform(options); });
  };

  CLI::App& run = add_command("run", "Measure the latency of every interrupt source",
                              "  macirq run --set video.depth=1\n"
                              "  macirq run acquisition --explain adc\n"
                              "  macirq run my_card.toml --json result.json --trace wave.vcd",
                              run_command);
  add_scenario(run, options);
  add_settings(run, options);
  add_outputs(run, options);
  run.add_option("--samples", options.samples, "Write every request as CSV")->type_name("FILE");
  run.add_option("--explain", options.explain, "Tell why a source waited; repeat for more")
      ->type_name("SOURCE")
      ->allow_extra_args(false);

  CLI::App& cursor =
      add_command("cursor", "Measure the cursor's cost at each screen depth",
                  "  macirq cursor --set video.wait_states=8 --csv cursor.csv", cursor_command);
  add_settings(cursor, options);
  add_outputs(cursor, options);

  CLI::App& validate = add_command("validate", "Check that the OS can rely on this hardware",
                                   "  macirq validate --set rtl.encoder=my.sv --junit report.xml\n"
                                   "  macirq validate --machine my_board.toml --only 'via1.*'",
                                   validate_command);
  validate.add_option("scenario", options.scenario, "A file with the hardware and cards to check")
      ->type_name("");
  add_settings(validate, options);
  add_outputs(validate, options);
  validate.add_option("--only", options.only, "Checks to run: a glob, or part of a name")
      ->type_name("PATTERN")
      ->delimiter(',')
      ->allow_extra_args(false);
  validate.add_option("--junit", options.junit, "Write the verdicts as JUnit XML")
      ->type_name("FILE");
  validate.add_option("--waveforms", options.waveforms, "Where failures leave theirs")
      ->type_name("FOLDER")
      ->capture_default_str();

  CLI::App& compare =
      add_command("compare", "Show what changed between two results",
                  "  macirq compare before.json after.json --tolerance 10%", compare_command);
  compare.add_option("results", options.results, "Two files from --json: before and after")
      ->expected(2)
      ->required()
      ->type_name("");
  compare.add_option("--tolerance", options.tolerance, "How much worse is not yet a regression")
      ->type_name("N%")
      ->capture_default_str();
  add_files(compare, options);

  CLI::App& show = add_command("show", "Give every setting, with its origin",
                               "  macirq show my_card.toml --set cpu.clock=25MHz", show_command);
  add_scenario(show, options);
  add_settings(show, options);
  add_json(show, options);

  add_command("list", "Name the built-in machines, scenarios and checks", "  macirq list scenarios",
              list_command)
      .add_option("topic", options.topic)
      ->transform(CLI::IsMember({"machines", "scenarios", "checks"}, CLI::ignore_case));

  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? ExitStatus::ok : ExitStatus::bad_input;
  }
  if (!app.get_subcommands().empty()) return status;
  std::cerr << app.help();
  return ExitStatus::bad_input;
}

int report_errors(int argc, char** argv, const api::Additions& additions) {
  // So that a closed pipe or a file size limit is an error to report, and not a silent death.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  try {
    return static_cast<int>(dispatch(argc, argv, additions));
  } catch (const InputError& error) {
    std::cerr << "macirq: " << error.what() << '\n';
    return static_cast<int>(ExitStatus::bad_input);
  } catch (const std::exception& error) {
    std::cerr << "macirq: " << error.what() << '\n';
    return static_cast<int>(ExitStatus::host_error);
  }
}

}  // namespace
}  // namespace macirq::tb

int macirq::api::main(int argc, char** argv, const Additions& additions) {
  return tb::kernel_main(argc, argv, [&additions](int count, char** arguments) {
    return tb::report_errors(count, arguments, additions);
  });
}
