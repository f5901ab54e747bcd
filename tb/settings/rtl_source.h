#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "tb/settings/input_error.h"

namespace macirq::tb {

/// The RTL that takes a part's place, if any does.
struct RtlSource {
  bool builtin = false;
  std::vector<std::filesystem::path> files;
  std::string top;  ///< empty: find it
  std::vector<std::filesystem::path> include_folders;
  std::map<std::string, std::string> parameters;
  Place place;

  bool is_set() const { return builtin || !files.empty(); }
  bool has_options() const {
    return !top.empty() || !include_folders.empty() || !parameters.empty();
  }
};

}  // namespace macirq::tb
