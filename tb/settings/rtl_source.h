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

/// The RTL that takes a part's place, if any does.
struct RtlSource {
  bool builtin = false;
  std::vector<std::filesystem::path> files;
  std::string top;  ///< empty: find it
  std::vector<std::filesystem::path> include_folders;
  std::map<std::string, std::string> parameters;
  Place place;
  RtlSignals signals = RtlSignals::all;

  bool is_set() const { return builtin || !files.empty(); }
  bool has_options() const {
    return !top.empty() || !include_folders.empty() || !parameters.empty();
  }
};

}  // namespace macirq::tb
