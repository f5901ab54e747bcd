#pragma once

#include "tb/platform/platform.h"
#include "tb/trace/save_file.h"
#include "tb/trace/software_signals.h"

namespace macirq::tb {

/// Records a run as VCD or FST, with a save file that marks the longest wait. Make it before the
/// run.
class Waveform : public sc_core::sc_module {
 public:
  Waveform(const TraceFile& file, const TraceOptions& options, const VideoConfig& screen,
           Platform& platform, LatencyMeter& meter,
           const sc_core::sc_module_name& name = sc_core::sc_gen_unique_name("waveform"));

  /// Throws std::system_error if any of it could not be written.
  void finish(const Outcome& outcome);

 private:
  void consider(const Sample& sample);

  TraceFile file_;
  TraceOptions options_;
  std::optional<Name> wanted_;
  Dump dump_;
  SoftwareSignals software_;
  Time zero_{};
  std::optional<Highlight> highlight_;
};

}  // namespace macirq::tb
