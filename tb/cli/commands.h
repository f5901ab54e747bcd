#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace macirq::api {
struct Additions;
}

namespace macirq::tb {

enum class ExitStatus : std::uint8_t {
  ok = 0,
  failed = 1,  ///< a check or budget failed, a rule was broken or the guest crashed
  bad_input = 2,
  host_error = 3,  ///< the work could not be done or saved
  interrupted = 130,
};

/// The command line, as it was typed.
struct Options {
  std::optional<std::string> scenario;
  std::optional<std::string> machine;
  std::optional<std::string> duration;
  std::optional<std::string> seed;
  std::vector<std::string> assignments;
  std::optional<std::string> json;
  std::optional<std::string> csv;
  std::optional<std::string> html;
  std::vector<std::string> traces;
  std::optional<std::string> trace_from;
  std::optional<std::string> trace_to;
  std::optional<std::string> trace_worst;
  std::vector<std::string> trace_filter;
  std::optional<std::string> screenshot;
  std::optional<std::string> samples;
  std::vector<std::string> explain;
  bool gdb = false;
  std::vector<std::string> sources;
  std::optional<std::string> witness;
  std::optional<std::string> largest;

  std::optional<std::string> junit;
  std::vector<std::string> only;
  std::vector<std::string> skip;
  bool fail_fast = false;
  std::string waveforms = "macirq-failures";
  std::vector<std::string> results;
  std::string tolerance = "5%";
  std::vector<std::string> variations;
  std::string shard = "1/1";
  unsigned jobs = 1;
  std::string topic;
  std::vector<std::string> rtl_files;
  std::vector<std::string> include_folders;
  std::vector<std::string> defines;
  std::optional<std::string> top;
  std::string block;
  std::string rom;
  const api::Additions* additions = nullptr;  ///< from the program itself
};

/// These throw InputError for bad input.
ExitStatus run_command(const Options& typed);
ExitStatus worst_command(const Options& options);
ExitStatus cursor_command(const Options& options);
ExitStatus validate_command(const Options& options);
ExitStatus ports_command(const Options& options);
ExitStatus rom_command(const Options& options);
ExitStatus compare_command(const Options& options);
ExitStatus sweep_command(const Options& options);
ExitStatus merge_command(const Options& options);
ExitStatus show_command(const Options& options);
ExitStatus list_command(const Options& options);

}  // namespace macirq::tb
