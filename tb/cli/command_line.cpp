#include <csignal>
#include <iostream>

#include <CLI/CLI.hpp>

#include "tb/api/macirq.h"
#include "tb/cli/commands.h"
#include "tb/host/interruption.h"
#include "tb/host/kernel_main.h"
#include "tb/host/workers.h"
#include "tb/text/input_error.h"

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
  command.add_option("--html", options.html, "Write a page that needs no network")
      ->type_name("FILE");
}

void add_jobs(CLI::App& command, Options& options) {
  command.add_option("--jobs", options.jobs, "Simulations at once; all cores if left out")
      ->check(CLI::Range(1, 1024).description(""))
      ->type_name("N");
}

void add_outputs(CLI::App& command, Options& options) {
  add_files(command, options);
  add_jobs(command, options);
  command
      .add_option("--trace", options.traces, "Write a .vcd or .fst waveform, or a .json timeline")
      ->type_name("FILE")
      ->allow_extra_args(false);
  command
      .add_option("--trace-filter", options.trace_filter, "Signals to keep, or with ! to leave out")
      ->type_name("PATTERN")
      ->delimiter(',')
      ->allow_extra_args(false)
      ->needs("--trace");
}

void add_window(CLI::App& command, Options& options) {
  command.add_option("--trace-from", options.trace_from, "Where the trace begins")
      ->type_name("TIME")
      ->needs("--trace");
  command.add_option("--trace-to", options.trace_to, "Where it ends")
      ->type_name("TIME")
      ->needs("--trace");
}

void describe_run(CLI::App& run, Options& options) {
  add_scenario(run, options);
  add_settings(run, options);
  add_outputs(run, options);
  add_window(run, options);
  run.add_option("--trace-worst", options.trace_worst,
                 "Trace only around this source's worst request")
      ->type_name("SOURCE")
      ->needs("--trace")
      ->excludes("--trace-from", "--trace-to");
  run.add_option("--samples", options.samples, "Write every request as CSV")->type_name("FILE");
  run.add_option("--screenshot", options.screenshot, "Write the screen at the end as PNG")
      ->type_name("FILE");
  run.add_flag("--gdb", options.gdb, "Serve GDB on standard input and output");
  run.add_option("--explain", options.explain, "Tell why a source waited; repeat for more")
      ->type_name("SOURCE")
      ->allow_extra_args(false);
}

void describe_worst(CLI::App& worst, Options& options) {
  add_scenario(worst, options);
  worst.add_option("--source", options.sources, "Search for this source alone; repeat for more")
      ->type_name("NAME")
      ->allow_extra_args(false);
  worst.add_option("--witness", options.witness, "Write a scenario that gives each figure found")
      ->type_name("FOLDER");
  worst
      .add_option("--largest", options.largest, "Find how large a setting may be, with all proved")
      ->type_name("KEY");
  add_settings(worst, options);
  add_files(worst, options);
  add_jobs(worst, options);
}

void describe_cursor(CLI::App& cursor, Options& options) {
  cursor.add_option("scenario", options.scenario, "A file with the machine and the main screen")
      ->type_name("");
  add_settings(cursor, options);
  add_outputs(cursor, options);
  add_window(cursor, options);
}

void describe_validate(CLI::App& validate, Options& options) {
  validate.add_option("scenario", options.scenario, "A file with the hardware and cards to check")
      ->type_name("");
  add_settings(validate, options);
  add_outputs(validate, options);
  validate.add_option("--only", options.only, "Checks to run: a glob, or part of a name")
      ->type_name("PATTERN")
      ->delimiter(',')
      ->allow_extra_args(false);
  validate.add_option("--skip", options.skip, "Checks to leave out, likewise")
      ->type_name("PATTERN")
      ->delimiter(',')
      ->allow_extra_args(false);
  validate.add_flag("--fail-fast", options.fail_fast, "Stop at the first failure");
  validate.add_option("--junit", options.junit, "Write the verdicts as JUnit XML")
      ->type_name("FILE");
  validate.add_option("--waveforms", options.waveforms, "Where failures leave theirs")
      ->type_name("FOLDER")
      ->capture_default_str();
}

void describe_ports(CLI::App& ports, Options& options) {
  ports.add_option("files", options.rtl_files, "Verilog, SystemVerilog, VHDL, or .f lists of them")
      ->required()
      ->type_name("");
  ports.add_option("--top", options.top, "The top module; found if left out")->type_name("NAME");
  ports.add_option("--block", options.block, "What it is; guessed if left out")
      ->transform(
          CLI::IsMember({"encoder", "via", "rbv", "card"}, CLI::ignore_case).description(""))
      ->type_name("encoder|via|rbv|card");
  ports.add_option("--include", options.include_folders, "A folder to search; repeat for more")
      ->type_name("FOLDER")
      ->allow_extra_args(false);
  ports.add_option("--define", options.defines, "A macro; repeat for more")
      ->type_name("NAME[=VALUE]")
      ->allow_extra_args(false);
}

void describe_rom(CLI::App& rom, Options& options) {
  rom.add_option("file", options.rom, "Its image, on any byte lanes")->required()->type_name("");
  add_json(rom, options);
}

void describe_compare(CLI::App& compare, Options& options) {
  compare.add_option("results", options.results, "Two files from --json: before and after")
      ->expected(2)
      ->required()
      ->type_name("");
  compare.add_option("--tolerance", options.tolerance, "How much worse is not yet a regression")
      ->type_name("N%")
      ->capture_default_str();
  add_files(compare, options);
}

void describe_sweep(CLI::App& sweep, Options& options) {
  add_scenario(sweep, options);
  sweep
      .add_option("--vary", options.variations,
                  "Values, or ranges as FROM..TO:STEP; repeat for more keys")
      ->type_name("KEY=A,B,...")
      ->allow_extra_args(false)
      ->required();
  sweep.add_option("--shard", options.shard, "Do only the Kth of N parts, for merge")
      ->type_name("K/N");
  add_settings(sweep, options);
  add_files(sweep, options);
  add_jobs(sweep, options);
}

void describe_merge(CLI::App& merge, Options& options) {
  merge.add_option("results", options.results, "The shards' files from --json")
      ->required()
      ->type_name("");
  add_files(merge, options);
}

void describe_show(CLI::App& show, Options& options) {
  add_scenario(show, options);
  add_settings(show, options);
  add_json(show, options);
}

void describe_list(CLI::App& list, Options& options) {
  list.add_option("topic", options.topic)
      ->transform(CLI::IsMember({"machines", "scenarios", "checks"}, CLI::ignore_case));
}

struct Command {
  const char* name;
  const char* summary;
  const char* examples;
  void (*describe)(CLI::App&, Options&);
  ExitStatus (*perform)(const Options&);
};

constexpr std::array<Command, 11> commands = {{
    {"worst", "Find and bound the worst case of every interrupt source",
     "  macirq worst acquisition --witness worst --html worst.html\n"
     "  macirq worst my_card.toml --set cursor.deferred=true --largest card.adc.handler",
     describe_worst, worst_command},
    {"run", "Measure the latency of every interrupt source in one run",
     "  macirq run --set video.depth=1\n"
     "  macirq run acquisition --explain adc --html report.html\n"
     "  macirq run acquisition --trace wave.vcd --trace-worst adc\n"
     "  gdb-multiarch -ex 'target remote | macirq run driver.toml --gdb'",
     describe_run, run_command},
    {"cursor", "Measure the cursor's cost at each screen depth",
     "  macirq cursor --set video.wait_states=8 --csv cursor.csv\n"
     "  macirq cursor video_card.toml",
     describe_cursor, cursor_command},
    {"validate", "Check that the OS can rely on this hardware",
     "  macirq validate --set rtl.encoder=my.sv --junit report.xml\n"
     "  macirq validate --machine my_board.toml --only 'via1.*'",
     describe_validate, validate_command},
    {"ports", "Say what some RTL looks like, and guess its port map",
     "  macirq ports via6522.v > via.toml\n"
     "  macirq ports card.f --top nubus_slave",
     describe_ports, ports_command},
    {"rom", "Check a card's declaration ROM, and list what it holds", "  macirq rom video_card.rom",
     describe_rom, rom_command},
    {"compare", "Show what changed between two results",
     "  macirq compare before.json after.json --tolerance 10%", describe_compare, compare_command},
    {"sweep", "Run every combination of some settings",
     "  macirq sweep acquisition --vary video.depth=1,2,4,8 --vary machine=macii,iici\n"
     "  macirq sweep busy --vary seed=1..100 --shard 1/4 --json part1.json",
     describe_sweep, sweep_command},
    {"merge", "Join the shards of a sweep", "  macirq merge part*.json --csv all.csv",
     describe_merge, merge_command},
    {"show", "Give every setting, with its origin",
     "  macirq show my_card.toml --set cpu.clock=25MHz", describe_show, show_command},
    {"list", "Name the built-in machines, scenarios and checks", "  macirq list scenarios",
     describe_list, list_command},
}};

ExitStatus dispatch(int argc, char** argv, const api::Additions& additions) {
  Options options;
  options.additions = &additions;
  options.jobs = usable_cores();
  ExitStatus status = ExitStatus::ok;
  CLI::App app("Simulates a 68k Macintosh's interrupt hardware, with its OS on it.", "macirq");
  app.set_version_flag("--version", "macirq " MACIRQ_VERSION);
  app.require_subcommand(0, 1);
  for (const Command& command : commands) {
    CLI::App& subcommand = *app.add_subcommand(command.name, command.summary);
    subcommand.footer(std::string("Examples:\n") + command.examples);
    subcommand.callback([&] { status = command.perform(options); });
    command.describe(subcommand, options);
  }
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
  const auto fail = [](const std::exception& error, ExitStatus status) {
    // What an interruption breaks, such as a compiler, is not the user's fault.
    std::cerr << "macirq: " << (is_interrupted() ? GivenUp().what() : error.what()) << '\n';
    return static_cast<int>(is_interrupted() ? ExitStatus::interrupted : status);
  };
  try {
    catch_interruption();
    return static_cast<int>(dispatch(argc, argv, additions));
  } catch (const InputError& error) {
    return fail(error, ExitStatus::bad_input);
  } catch (const std::exception& error) {
    return fail(error, ExitStatus::host_error);
  }
}

}  // namespace
}  // namespace macirq::tb

int macirq::api::main(int argc, char** argv, const Additions& additions) {
  return tb::kernel_main(argc, argv, [&additions](int count, char** arguments) {
    return tb::report_errors(count, arguments, additions);
  });
}
