#include "tb/measure/latency_meter.h"

namespace macirq::tb {
namespace {

// A guest that queues requests and never serves them must not fill the host's memory.
constexpr std::size_t longest_queue = 4096;
constexpr std::size_t longest_story = 64;

}  // namespace

LatencyMeter::LatencyMeter(EventStream& events, const Machine& machine)
    : log_(events,
           [this](Nanoseconds now) {
             for (Wait& wait : serving_) explain(wait, now);
             for (SourceRecord& source : sources_) {
               for (Wait& wait : source.waiting) explain(wait, now);
             }
           }),
      backlog_(events.name("backlog")),
      others_(events.name("others")),
      earlier_(events.name("earlier")),
      via_clock_(machine.via_clock),
      levels_(machine.irq) {
  events.on<TimeZero>([this](const TimeZero& zero) { zero_ = zero.at; });
  events.on<Request>([this](const Request& event) { request(event); });
  events.on<Due>([this](const Due& due) { schedule(due); });
  events.on<Withdrawal>([this](const Withdrawal& withdrawal) { withdraw(withdrawal); });
  events.on<Enter>([this](const Enter& code) { enter(code); });
  events.on<Leave>([this](const Leave& code) {
    if ((code.role == Role::handler || code.role == Role::task) && !serving_.empty())
      serving_.pop_back();
  });
  events.on<Refusal>([this](const Refusal& refusal) {
    if (!zero_) return;
    ++record_of(refusal.source).requests;
    lose(record_of(refusal.source), since(refusal.at));
  });
  events.on<Restart>([this](const Restart& restart) {
    for (SourceRecord& source : sources_) {
      while (!source.waiting.empty() &&
             (source.waiting.front().record != nil || source.level == Level::none)) {
        withdraw({restart.at, source.name, source.waiting.front().record});
      }
    }
  });
  // The handler had begun when this request came, and has now wiped it with the one that it serves.
  events.on<Clear>([this](const Clear& clear) {
    SourceRecord* source = find(clear.source);
    if (source == nullptr || source->waiting.empty()) return;
    lose(*source, source->waiting.front().asked);
    source->waiting.pop_front();
    report_waiting(*source, clear.at);
  });
}

void LatencyMeter::expect(Name source, Level level, std::optional<Time> deadline) {
  record_of(source).level = level;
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
  const Nanoseconds now = since(request.at);
  const bool latched = request.kind == Request::Kind::latched;
  SourceRecord& source = record_of(request.source);
  ++source.requests;
  if (source.waiting.size() >= (latched ? 1 : longest_queue)) return lose(source, now);

  if (request.kind == Request::Kind::inherited && !serving_.empty()) {
    explain(serving_.back(), now);
    source.waiting.push_back(serving_.back());
  } else {
    source.waiting.push_back({now, source.level.value_or(latched ? levels_.via2 : Level::none)});
  }
  report_waiting(source, request.at);
}

// The OS's clock is the VIA's, whatever its rate. A reading places it only to within a count or
// two, so the first is kept until the clock has plainly lost time.
void LatencyMeter::schedule(const Due& due) {
  if (!zero_) return;
  const auto real = [this](Time by_os) {
    return Time{static_cast<std::int64_t>(__int128_t{by_os.count()} * raw(stock_via_clock) /
                                          raw(via_clock_))};
  };
  const Time start = due.read_at - real(due.reading);
  if (!os_clock_start_ || start - *os_clock_start_ > Clock(via_clock_).edge(1000_clk)) {
    os_clock_start_ = start;
  }
  const Nanoseconds asked = std::max(since(*os_clock_start_ + real(due.due)), 0ns);

  SourceRecord& source = record_of(due.source);
  ++source.requests;
  if (source.waiting.size() >= longest_queue) return lose(source, asked);
  const auto later = std::find_if(source.waiting.begin(), source.waiting.end(),
                                  [asked](const Wait& other) { return other.asked > asked; });
  source.waiting.insert(later, {asked, levels_.via1, Nanoseconds::max(), due.record});
  report_waiting(source, due.at);
}

void LatencyMeter::withdraw(const Withdrawal& withdrawal) {
  SourceRecord* source = find(withdrawal.source);
  if (source == nullptr) return;
  const auto wait = std::find_if(source->waiting.begin(), source->waiting.end(),
                                 [&](const Wait& one) { return one.record == withdrawal.record; });
  if (wait == source->waiting.end()) return;
  if (wait->asked <= since(withdrawal.at)) {
    lose(*source, wait->asked);
  } else {
    --source->requests;  // it never began
  }
  source->waiting.erase(wait);
  report_waiting(*source, withdrawal.at);
}

void LatencyMeter::enter(const Enter& code) {
  if (!zero_ || (code.role != Role::handler && code.role != Role::task)) return;
  const Nanoseconds now = since(code.at);
  Wait wait{now, Level::none};
  if (SourceRecord* source = find(code.name); source != nullptr && !source->waiting.empty()) {
    wait = std::move(source->waiting.front());
    source->waiting.pop_front();
    serve(*source, wait, now);
    report_waiting(*source, code.at);
  }
  wait.queued = now;
  serving_.push_back(std::move(wait));
}

void LatencyMeter::serve(SourceRecord& source, Wait& wait, Nanoseconds now) {
  wait.asked = std::min(wait.asked, now);  // a due time is known only to a count
  const Nanoseconds latency = now - wait.asked;
  const std::vector<Cause>& causes = causes_of(wait, now);
  if (source.latency.count() == 0) source.first_served = now;
  if (source.latency.count() == 0 || latency > source.latency.max()) {
    source.worst_at = wait.asked;
    source.worst_causes = causes;
    source.worst_story = story_of(wait, now);
  }
  source.last_served = now;
  source.latency.add(latency);
  source.causes.add(causes);
  if (source.deadline && latency > *source.deadline) ++source.deadline_misses;
  report({source.name, Sample::Fate::served, wait.asked, latency, causes});
}

void LatencyMeter::lose(SourceRecord& source, Nanoseconds asked) {
  ++source.lost;
  report({source.name, Sample::Fate::lost, asked, 0ns, {}});
}

void LatencyMeter::report(const Sample& sample) const {
  for (const auto& listener : on_sample_) listener(sample);
}

void LatencyMeter::report_waiting(const SourceRecord& source, Time at) const {
  for (const auto& listener : on_waiting_) {
    listener(at, source.name,
             source.waiting.empty() ? std::nullopt : std::optional(source.waiting.front().asked));
  }
}

void LatencyMeter::finish(Time end) {
  const Nanoseconds now = since(end);
  for (SourceRecord& source : sources_) {
    for (; !source.waiting.empty() && source.waiting.back().asked >= now; --source.requests) {
      source.waiting.pop_back();
    }
    for (Wait& wait : source.waiting) {
      const Nanoseconds waited = now - wait.asked;
      if (source.deadline && waited > *source.deadline) ++source.deadline_misses;
      report({source.name, Sample::Fate::pending, wait.asked, waited, causes_of(wait, now)});
    }
  }
}

Name LatencyMeter::cause_of(const ActivityLog::Stretch& stretch, const Wait& wait) const {
  return stretch.mask >= wait.level || stretch.start >= wait.queued ? stretch.activity
                                                                    : log_.hardware;
}

// Only a timer that was primed for a time long past can reach beyond the log.
void LatencyMeter::explain(Wait& wait, Nanoseconds now) const {
  if (wait.explained >= now) return;
  const Nanoseconds reached = log_.look_back(
      wait.explained, now, [&](const ActivityLog::Stretch& stretch, Nanoseconds span) {
        wait.causes.add(cause_of(stretch, wait), span);
        return true;
      });
  if (reached > wait.explained) wait.causes.add(backlog_, reached - wait.explained);
  wait.explained = now;
}

const std::vector<Cause>& LatencyMeter::causes_of(Wait& wait, Nanoseconds now) {
  explain(wait, now);
  scratch_ = wait.causes.named();
  if (wait.causes.others() > 0ns) scratch_.push_back({others_, wait.causes.others()});
  return scratch_;
}

std::vector<Cause> LatencyMeter::story_of(const Wait& wait, Nanoseconds now) const {
  std::vector<Cause> story;
  const Nanoseconds reached =
      log_.look_back(wait.asked, now, [&](const ActivityLog::Stretch& stretch, Nanoseconds span) {
        const Name cause = cause_of(stretch, wait);
        if (story.empty() || story.back().name != cause) {
          if (story.size() == longest_story) return false;
          story.push_back({cause, 0ns});
        }
        story.back().span += span;
        return true;
      });
  if (reached > wait.asked) story.push_back({earlier_, reached - wait.asked});
  std::reverse(story.begin(), story.end());
  return story;
}

}  // namespace macirq::tb
