#pragma once

#include "tb/settings/rtl_source.h"

namespace macirq::tb {

/// A design's files by kind, with all that its file lists say.
struct RtlFiles {
  using Paths = std::vector<std::filesystem::path>;
  using Values = std::map<std::string, std::string>;

  Paths verilog;  ///< with Verilator's .vlt files
  Paths vhdl;
  Paths libraries;  ///< whose modules count only where they are used
  Paths include_folders;
  Paths list_folders;
  std::vector<std::string> options;  ///< for Verilator
  Values defines;
  Values parameters;
  std::string top;
  Place place;
  std::string warnings;

  /// Where a design's data may lie, the likeliest first.
  Paths data_folders() const;
};

/// The scenario's own settings win over a list's. Throws InputError.
RtlFiles files_of(const RtlSource& source);

}  // namespace macirq::tb
