#pragma once

#include <optional>

#include "tb/cli/commands.h"
#include "tb/host/output_file.h"

namespace macirq::tb {

/// The files that a command is to write. All are checked before the work, and none replaces an
/// earlier file unless all could be written.
class Outputs {
 public:
  /// Throws InputError for a path that cannot be written, is used twice, or is one of `inputs`.
  Outputs(const Options& options, const std::vector<std::string>& inputs);

  /// Whether standard output is free for the tables.
  bool leaves_terminal() const { return !uses_standard_output_; }
  void commit();

  std::optional<OutputFile> json;
  std::optional<OutputFile> csv;
  std::optional<OutputFile> trace;
  std::optional<OutputFile> samples;
  std::optional<OutputFile> junit;

 private:
  bool uses_standard_output_ = false;
};

}  // namespace macirq::tb
