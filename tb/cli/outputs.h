#pragma once

#include <list>
#include <map>

#include "tb/cli/commands.h"
#include "tb/host/output_file.h"
#include "tb/runs/run_options.h"

namespace macirq::tb {

/// The files that a command is to write. All are checked before the work, and none replaces an
/// earlier file unless all could be written.
class Outputs {
 public:
  /// Throws InputError for a path that cannot be written, is used twice, or is one of `inputs`.
  Outputs(const Options& options, const std::vector<std::string>& inputs);

  /// Whether standard output is free for the tables.
  bool leaves_terminal() const { return !uses_standard_output_; }
  /// For files whose names only the work tells. Both throw InputError, as the constructor does.
  static void make_folder(const std::string& option, const std::string& path);
  const OutputFile* open(const std::string& option, const std::optional<std::string>& path,
                         OutputFile::Writer writer = OutputFile::Writer::any);

  void commit();

  // Null if not asked for.
  const OutputFile* json = nullptr;
  const OutputFile* csv = nullptr;
  const OutputFile* html = nullptr;
  const OutputFile* junit = nullptr;
  /// With the files that the simulation itself writes.
  RunOptions for_run;

 private:
  TraceFile open_trace(const std::string& path);

  std::map<std::filesystem::path, std::string> uses_;
  std::list<OutputFile> files_;
  bool uses_standard_output_ = false;
};

}  // namespace macirq::tb
