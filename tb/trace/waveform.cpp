#include "tb/trace/waveform.h"

#include "tb/host/files.h"
#include "tb/trace/hardware_signals.h"

namespace macirq::tb {

Waveform::Waveform(const TraceFile& file, const TraceOptions& options, const VideoConfig& screen,
                   Platform& platform, LatencyMeter& meter, const sc_core::sc_module_name& name)
    : sc_module(name),
      file_(file),
      options_(options),
      dump_(file, options),
      software_(dump_, platform.cpu, meter, options.sources) {
  add_hardware_signals(dump_, platform, screen);
  platform.events.on<TimeZero>([this](const TimeZero& zero) { dump_.count_from(zero_ = zero.at); });
  if (options.worst) wanted_ = platform.events.name(*options.worst);
  if (options.failure) {
    highlight_ = {*options.failure, *options.failure, std::nullopt};
  } else {
    meter.on_sample([this](const Sample& sample) { consider(sample); });
  }
}

void Waveform::consider(const Sample& sample) {
  if (sample.fate != Sample::Fate::served || sample.source != wanted_.value_or(sample.source))
    return;
  if (highlight_ && sample.waited <= highlight_->to - highlight_->from) return;
  const Nanoseconds asked = dump_.stamp_of(zero_ + sample.asked);
  if (asked < options_.from || asked + sample.waited > options_.to) return;
  if (const auto signal = software_.waiting_signal(sample.source))
    highlight_ = {asked, asked + sample.waited, signal};
}

void Waveform::finish(const Outcome& outcome) {
  dump_.finish(outcome.end, outcome.is_partial);
  if (!file_.save_file.empty())
    write_file(file_.save_file, save_file_text(dump_, file_.name, highlight_));
}

}  // namespace macirq::tb
