#include "tb/trace/sample_writer.h"

#include <fmt/format.h>

#include "tb/host/output_file.h"
#include "tb/text/text.h"

namespace macirq::tb {
namespace {

std::string row_for(const Sample& sample, const ActivityLog& log, const EventStream& events) {
  constexpr std::array<std::string_view, 3> fates = {"served", "lost", "pending"};
  const std::string start = fmt::format("{},{},{},", csv_text(events.text(sample.source)),
                                        sample.asked.count(), fates.at(raw(sample.fate)));
  if (sample.fate == Sample::Fate::lost) return start + ",,,,,\n";

  Nanoseconds hardware{};
  Nanoseconds dispatch{};
  Nanoseconds blocked{};
  Cause main{};
  for (const Cause& cause : sample.causes) {
    const bool blocker = cause.name != log.hardware && cause.name != log.dispatch;
    (blocker ? blocked : cause.name == log.hardware ? hardware : dispatch) += cause.span;
    if (blocker && cause.span > main.span) main = cause;
  }
  return start + fmt::format("{},{},{},{},{},{}\n", sample.waited.count(), hardware.count(),
                             dispatch.count(), blocked.count(),
                             main.span > 0ns ? csv_text(events.text(main.name)) : "",
                             main.span.count());
}

}  // namespace

SampleWriter::SampleWriter(const std::string& path, LatencyMeter& meter, const EventStream& events)
    : out_(path, std::ios::binary) {
  out_ << "source,at_ns,fate,latency_ns,hardware_ns,dispatch_ns,blocked_ns,main_blocker,"
          "main_blocker_ns\n";
  meter.on_sample([this, &meter, &events](const Sample& sample) {
    out_ << row_for(sample, meter.log(), events);
  });
}

void SampleWriter::finish(const Outcome& outcome) {
  if (outcome.is_partial)
    out_ << fmt::format(",{},partial,,,,,,\n", since_zero(outcome.end, outcome.zero).count());
  close_checked(out_, "the samples");
}

}  // namespace macirq::tb
