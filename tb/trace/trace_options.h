#pragma once

#include <optional>
#include <string>
#include <vector>

#include "models/core/units.h"

namespace macirq::tb {

enum class TraceFormat : std::uint8_t { vcd, fst, timeline };

struct TraceFile {
  std::string path;  ///< to write to
  TraceFormat format = TraceFormat::vcd;
  std::string name{};       ///< that it will have, for the save file to call it by
  std::string save_file{};  ///< where GTKWave's goes; empty for nowhere
};

/// What to record of a run.
struct TraceOptions {
  std::vector<TraceFile> files{};
  Nanoseconds from{};
  Nanoseconds to = Nanoseconds::max();
  bool counts_from_power_on = false;  ///< and not from time zero
  /// Patterns for a waveform's signals. One that begins with '!' leaves its signals out.
  std::vector<std::string> filter{};
  std::optional<std::string> worst{};    ///< the source whose worst request is the window
  std::optional<Nanoseconds> failure{};  ///< to mark
  std::vector<std::string> sources{};    ///< that will appear only as the run goes on
};

}  // namespace macirq::tb
