#include "tb/cli/outputs.h"

#include <algorithm>
#include <iostream>

#include "tb/text/input_error.h"
#include "tb/text/quantities.h"
#include "tb/text/text.h"
#include "tb/trace/save_file.h"

namespace macirq::tb {
namespace {

std::filesystem::path identity(const std::string& path) {
  std::error_code ignored;
  const auto absolute = std::filesystem::absolute(path, ignored);
  const auto resolved = std::filesystem::weakly_canonical(absolute, ignored);
  return resolved.empty() ? absolute : resolved;
}

TraceFormat format_of_trace(const std::string& path) {
  const std::string extension = lower(std::filesystem::path(path).extension().string());
  // A pipe or a device seldom has an extension.
  std::error_code ignored;
  const bool is_stream =
      path == "-" || starts_with(path, "/dev/") || std::filesystem::is_other(path, ignored);
  if (extension == ".vcd" || (extension.empty() && is_stream)) return TraceFormat::vcd;
  if (extension == ".json") return TraceFormat::timeline;
  if (extension != ".fst")
    throw InputError({"--trace " + path},
                     "the format goes by the extension, which must be .vcd, .fst or .json");
  if (has_fst()) return TraceFormat::fst;
  throw InputError({"--trace " + path},
                   "FST needs a library that comes with Verilator; install verilator and build "
                   "macirq again, or use .vcd");
}

Nanoseconds instant_of(const std::string& option, const std::string& text) {
  try {
    return parse_time(text) / 1ns * 1ns;
  } catch (const BadValue& bad) {
    throw InputError({option + " " + text}, bad.what());
  }
}

void cut_window(TraceOptions& trace, const Options& options) {
  if (options.trace_from) trace.from = instant_of("--trace-from", *options.trace_from);
  if (options.trace_to) trace.to = instant_of("--trace-to", *options.trace_to);
  if (trace.to <= trace.from)
    throw InputError({"--trace-to " + options.trace_to.value_or("")},
                     "the window must end after it begins");
  trace.worst = options.trace_worst;
  trace.filter = options.trace_filter;
  const auto is_timeline = [](const TraceFile& file) {
    return file.format == TraceFormat::timeline;
  };
  if (!trace.filter.empty() && std::all_of(trace.files.begin(), trace.files.end(), is_timeline)) {
    throw InputError({"--trace-filter"},
                     "it picks the signals of a .vcd or .fst file, and there is none");
  }
}

}  // namespace

Outputs::Outputs(const Options& options, const std::vector<std::string>& inputs) {
  for (const std::string& input : inputs) uses_[identity(input)] = "an input";
  json = open("--json", options.json);
  csv = open("--csv", options.csv);
  html = open("--html", options.html);
  junit = open("--junit", options.junit);
  for_run.jobs = options.jobs;
  if (options.samples)
    for_run.samples = open("--samples", options.samples, OutputFile::Writer::sequential)->draft();
  const std::string picture =
      lower(std::filesystem::path(options.screenshot.value_or("")).extension().string());
  if (!picture.empty() && picture != ".png")
    throw InputError({"--screenshot " + *options.screenshot},
                     "it is written as PNG, so name it .png");
  if (options.screenshot) for_run.screenshot = open("--screenshot", options.screenshot)->draft();
  for (const std::string& path : options.traces) for_run.trace.files.push_back(open_trace(path));
  cut_window(for_run.trace, options);
  if (options.gdb && uses_standard_output_)
    throw InputError({"--gdb"}, "it takes standard output, so no file may be named '-'");
}

const OutputFile* Outputs::open(const std::string& option, const std::optional<std::string>& path,
                                OutputFile::Writer writer) {
  if (!path) return nullptr;
  if (path->empty()) throw InputError({option}, "the file name is empty");
  const OutputFile& file = files_.emplace_back(*path, writer);
  uses_standard_output_ |= file.is_standard_output();
  if (!file.is_standard_output() && identity(*path) == "/dev/null") return &file;
  const auto [use, unused] =
      uses_.emplace(file.is_standard_output() ? "-" : identity(*path), "taken by " + option);
  if (!unused) throw InputError({option + " " + *path}, "that file is " + use->second);
  return &file;
}

void Outputs::make_folder(const std::string& option, const std::string& path) {
  std::error_code error;
  std::filesystem::create_directories(path, error);
  if (error) throw InputError({option + " " + path}, "cannot make the folder: " + error.message());
}

// Of two waveforms with one stem, the first has the save file.
TraceFile Outputs::open_trace(const std::string& path) {
  const TraceFormat format = format_of_trace(path);
  using Writer = OutputFile::Writer;
  const OutputFile* output =
      open("--trace", path, format == TraceFormat::fst ? Writer::any : Writer::sequential);
  TraceFile file{output->draft(), format, std::filesystem::path(path).filename()};
  if (format == TraceFormat::timeline || !output->is_plain()) return file;
  if (const std::optional<std::string> save_file = save_file_for(path); !save_file) {
    std::cerr << "macirq: the save file beside " << path << " is your own, and is left as it is\n";
  } else if (uses_.count(identity(*save_file)) == 0) {
    file.save_file = open("--trace", save_file)->draft();
  }
  return file;
}

// Streams go first, as they can still fail.
void Outputs::commit() {
  files_.sort(
      [](const OutputFile& a, const OutputFile& b) { return !a.is_plain() && b.is_plain(); });
  for (OutputFile& file : files_) {
    if (!file.commit())
      std::cerr << "macirq: the work ended before " << file.name() << " was begun\n";
  }
}

}  // namespace macirq::tb
