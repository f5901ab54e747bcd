// GTKWave's save file, which lays a waveform out so that it opens on the story.
#pragma once

#include "tb/trace/dump.h"

namespace macirq::tb {

/// The wait or the failure to show.
struct Highlight {
  Nanoseconds from;
  Nanoseconds to;
  std::optional<Dump::Signal> signal;  ///< of the source that waited
  Nanoseconds least_margin = 100us;    ///< shown on either side
};

std::string save_file_text(const Dump& dump, const std::string& dump_name,
                           const std::optional<Highlight>& highlight);

/// Where a waveform's save file belongs. Nowhere, if one lies there that GTKWave or the user saved.
std::optional<std::string> save_file_for(const std::string& waveform);

}  // namespace macirq::tb
