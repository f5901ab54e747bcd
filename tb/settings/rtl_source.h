#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "tb/text/input_error.h"

namespace macirq::tb {

/// What a compiled design keeps by name. Inner signals serve only a waveform, and slow it down.
enum class RtlSignals : std::uint8_t { ports, all };

/// What a port map says of one of a design's ports.
struct PortEntry {
  std::string port;
  std::string value;
  Place place;
};

/// The RTL that takes a part's place, if any does.
struct RtlSource {
  bool builtin = false;
  std::vector<std::filesystem::path> files;
  std::string top;  ///< empty: find it
  std::vector<std::filesystem::path> include_folders;
  std::map<std::string, std::string> parameters;
  std::map<std::string, std::string> defines;
  std::vector<PortEntry> ports;
  std::filesystem::path folder;  ///< of the file that names it
  Place place;
  RtlSignals signals = RtlSignals::all;
  /// These are known once it is built.
  std::vector<std::string> still_clocks;  ///< its clock inputs that are given a constant
  bool can_ask = true;                    ///< whether anything drives /NMRQ

  bool may_be_master = false;

  bool is_set() const { return builtin || !files.empty(); }
  bool has_options() const {
    return !top.empty() || !include_folders.empty() || !parameters.empty() || !defines.empty() ||
           !ports.empty();
  }
};

}  // namespace macirq::tb
