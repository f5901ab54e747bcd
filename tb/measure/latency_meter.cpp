#include "tb/measure/latency_meter.h"

namespace macirq::tb {
namespace {

// A guest that queues requests and never serves them must not fill the host's memory.
constexpr std::size_t longest_queue = 4096;

}  // namespace

LatencyMeter::LatencyMeter(EventStream& events) {
  events.on<TimeZero>([this](const TimeZero& zero) { zero_ = zero.at; });
  events.on<Request>([this](const Request& event) { request(event); });
  events.on<Enter>([this](const Enter& code) { enter(code); });
  events.on<Leave>([this](const Leave& code) {
    if (zero_ && code.role == Role::handler) serving_.pop_back();
  });
  events.on<Refusal>([this](const Refusal& refusal) {
    if (!zero_) return;
    ++record_of(refusal.source).requests;
    ++record_of(refusal.source).lost;
  });
  // The handler had begun when this request came, and has now wiped it with the one that it serves.
  events.on<Clear>([this](const Clear& clear) {
    SourceRecord* source = find(clear.source);
    if (source == nullptr || source->waiting.empty()) return;
    take_oldest(*source, clear.at);
    ++source->lost;
  });
}

void LatencyMeter::expect(Name source, std::optional<Time> deadline) {
  record_of(source).deadline = deadline;
}

SourceRecord* LatencyMeter::find(Name source) const {
  return raw(source) < by_name_.size() ? by_name_[raw(source)] : nullptr;
}

SourceRecord& LatencyMeter::record_of(Name source) {
  if (SourceRecord* known = find(source)) return *known;
  by_name_.resize(std::max<std::size_t>(by_name_.size(), raw(source) + 1));
  SourceRecord& fresh = sources_.emplace_back();
  fresh.name = source;
  by_name_[raw(source)] = &fresh;
  return fresh;
}

void LatencyMeter::request(const Request& request) {
  if (!zero_) return;
  SourceRecord& source = record_of(request.source);
  ++source.requests;
  if (source.waiting.size() >= (request.kind == Request::Kind::latched ? 1 : longest_queue)) {
    ++source.lost;
    return;
  }
  const bool inherits = request.kind == Request::Kind::inherited && !serving_.empty();
  source.waiting.push_back(inherits ? serving_.back() : since_zero(request.at, *zero_));
  if (on_waiting_) on_waiting_(request.at, source.name, true);
}

void LatencyMeter::enter(const Enter& code) {
  if (!zero_ || (code.role != Role::handler && code.role != Role::task)) return;
  const Nanoseconds now = since_zero(code.at, *zero_);
  Nanoseconds asked = now;
  if (SourceRecord* source = find(code.name); source != nullptr && !source->waiting.empty()) {
    asked = take_oldest(*source, code.at);
    const Nanoseconds latency = now - asked;
    if (source->latency.count() == 0 || latency > source->latency.max()) source->worst_at = asked;
    if (source->deadline && latency > *source->deadline) ++source->deadline_misses;
    source->latency.add(latency);
  }
  if (code.role == Role::handler) serving_.push_back(asked);
}

Nanoseconds LatencyMeter::take_oldest(SourceRecord& source, Time at) {
  const Nanoseconds asked = source.waiting.front();
  source.waiting.pop_front();
  if (on_waiting_ && source.waiting.empty()) on_waiting_(at, source.name, false);
  return asked;
}

}  // namespace macirq::tb
