#include "tb/trace/timeline.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "tb/host/output_file.h"

namespace macirq::tb {
namespace {

std::string json_string(const std::string& text) {
  return nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

// The format's unit, with every nanosecond kept.
std::string in_microseconds(Nanoseconds time) {
  return fmt::format("{}.{:03}", time / 1us, time.count() % 1000);
}

}  // namespace

Timeline::Timeline(const TraceFile& file, const TraceOptions& options, EventStream& events,
                   LatencyMeter& meter)
    : out_(file.path, std::ios::binary), events_(events), from_(options.from), to_(options.to) {
  if (options.counts_from_power_on) origin_ = Time{};
  out_ << R"({"displayTimeUnit":"ns","traceEvents":[)" << '\n'
       << R"({"ph":"M","pid":1,"name":"process_name","args":{"name":"Macintosh"}})";
  write_track_name(Track::processor, "processor");

  events.on<TimeZero>([this](const TimeZero& zero) {
    origin_ = origin_.value_or(zero.at);
    zero_ = since_zero(zero.at, *origin_);
  });
  events.on<Enter>([this](const Enter& code) {
    if (advance(code.at)) write_begin(code);
    stack_.push_back(code);
  });
  events.on<Leave>([this](const Leave& code) {
    if (advance(code.at)) {
      write_event('E', Track::processor, now_);
      --open_slices_;
    }
    stack_.pop_back();
  });
  events.on<MaskChange>(
      [this](const MaskChange& change) { count(change.at, Counter::mask, raw(change.mask)); });
  events.on<QueueLength>([this](const QueueLength& length) {
    count(length.at, static_cast<Counter>(length.queue), length.tasks);
  });
  events.on<Note>([this](const Note& note) {
    if (advance(note.at))
      write_event('i', Track::processor, now_,
                  fmt::format(R"(,"s":"t","name":{},"args":{{"text":{}}})", json_string(note.kind),
                              json_string(note.text)));
  });
  meter.on_sample([this](const Sample& sample) { show(sample); });
}

bool Timeline::advance(Time at) {
  if (!origin_) return false;
  const Nanoseconds now = since_zero(at, *origin_);
  if (now < from_) return false;
  if (!std::exchange(has_begun_, true)) {
    now_ = from_;
    const bool arrow_waits = std::exchange(arrow_waits_, false);
    for (const Enter& code : stack_) write_begin(code);
    arrow_waits_ = arrow_waits;
    for (const Counter counter : {Counter::mask, Counter::deferred, Counter::timers})
      write_counter(counter);
  }
  now_ = std::min(now, to_);
  return now <= to_;
}

void Timeline::count(Time at, Counter counter, std::size_t value) {
  const bool is_shown = advance(at);
  counters_.at(raw(counter)) = value;
  if (is_shown) write_counter(counter);
}

// A wait that the window cuts keeps its whole length in its arguments.
void Timeline::show(const Sample& sample) {
  const Nanoseconds asked = zero_ + sample.asked;
  const Nanoseconds ended = asked + sample.waited;
  if (ended < from_ || asked > to_) return;
  if (sample.fate == Sample::Fate::lost)
    return write_event('i', track_for(sample.source, Nanoseconds::max(), {}), asked,
                       R"(,"s":"t","name":"lost")");

  const Nanoseconds from = std::max(asked, from_);
  const Nanoseconds to = std::min(ended, to_);
  const Track track = track_for(sample.source, from, to);
  const bool is_served = sample.fate == Sample::Fate::served;
  std::string causes;
  for (const Cause& cause : sample.causes)
    causes += fmt::format("{}{}:{}", causes.empty() ? "" : ",",
                          json_string(events_.text(cause.name)), cause.span.count());
  write_event(
      'X', track, from,
      fmt::format(R"(,"dur":{},"cat":"{}","name":{},"args":{{"latency_ns":{},"causes_ns":{{{}}}}})",
                  in_microseconds(to - from), is_served ? "wait" : "pending",
                  json_string(events_.text(sample.source)), sample.waited.count(), causes));
  arrow_waits_ = is_served && ended <= to_;
  if (arrow_waits_)
    write_event('s', track, from,
                fmt::format(R"(,"cat":"request","name":"request","id":{})", ++arrows_));
}

Timeline::Track Timeline::track_for(Name source, Nanoseconds from, Nanoseconds to) {
  std::vector<Lane>& lanes = lanes_[source];
  for (Lane& lane : lanes) {
    if (lane.free_from > from) continue;
    lane.free_from = std::max(lane.free_from, to);
    return lane.track;
  }
  lanes.push_back({Track{++tracks_}, to});
  write_track_name(lanes.back().track,
                   events_.text(source) +
                       (lanes.size() == 1 ? " waits" : fmt::format(" waits ({})", lanes.size())));
  return lanes.back().track;
}

void Timeline::write_begin(const Enter& code) {
  write_event('B', Track::processor, now_,
              fmt::format(R"(,"cat":"{}","name":{})", role_names.at(raw(code.role)),
                          json_string(events_.text(code.name))));
  ++open_slices_;
  if (std::exchange(arrow_waits_, false))
    write_event('f', Track::processor, now_,
                fmt::format(R"(,"cat":"request","name":"request","bp":"e","id":{})", arrows_));
}

void Timeline::write_counter(Counter counter) {
  constexpr std::array<const char*, 3> names = {"deferred", "primed", "interrupt"};
  write_event('C', Track::processor, now_,
              fmt::format(R"(,"name":"{}","args":{{"{}":{}}})", names.at(raw(counter)),
                          counter == Counter::mask ? "mask" : "tasks", counters_.at(raw(counter))));
}

void Timeline::write_event(char phase, Track track, Nanoseconds at, const std::string& fields) {
  out_ << fmt::format(",\n{{\"ph\":\"{}\",\"pid\":1,\"tid\":{},\"ts\":{}{}}}", phase, raw(track),
                      in_microseconds(at), fields);
}

void Timeline::write_track_name(Track track, const std::string& name) {
  write_event('M', track, 0ns,
              fmt::format(R"(,"name":"thread_name","args":{{"name":{}}})", json_string(name)));
}

void Timeline::finish(const Outcome& outcome) {
  advance(outcome.end);
  for (; open_slices_ > 0; --open_slices_) write_event('E', Track::processor, now_);
  out_ << "\n]" << (outcome.is_partial ? R"(,"metadata":{"partial":true})" : "") << "}\n";
  close_checked(out_, "the timeline");
}

}  // namespace macirq::tb
