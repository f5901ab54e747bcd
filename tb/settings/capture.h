// A card's requests as a logic analyser recorded them. docs/captures.md has the rules.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "models/core/units.h"

namespace macirq::tb {

/// What the user says of a capture that does not say it itself.
struct CaptureHints {
  std::optional<Time> unit;           ///< `replay_unit`: the unit of bare numbers
  std::optional<std::string> column;  ///< `replay_column`: the level's, by name or number from 1
};

/// Request times, ascending, at least one. Two may be equal. Throws InputError that names the file,
/// line and cause.
std::vector<Nanoseconds> read_capture(const std::filesystem::path& path,
                                      const CaptureHints& hints = {});
std::vector<Nanoseconds> parse_capture(std::string bytes, const std::string& file,
                                       const CaptureHints& hints = {});

}  // namespace macirq::tb
