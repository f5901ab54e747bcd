#include "tb/measure/latency_meter.h"

#include <algorithm>
#include <map>
#include <utility>

namespace macirq::tb {
namespace {

// A guest that queues requests and never serves them must not fill the host's memory.
constexpr std::size_t longest_queue = 4096;

bool serves_requests(Role role) { return role == Role::handler || role == Role::task; }

void judge_completion(const Errand& errand, Nanoseconds response) {
  SourceRecord& source = *errand.source;
  if (!source.complete_by || response <= *source.complete_by) return;
  ++source.completion_misses;
  if (!errand.is_late) ++source.late;
}

Errand judge_latency(SourceRecord& source, Nanoseconds asked, Nanoseconds latency) {
  const bool is_late = source.deadline && latency > *source.deadline;
  source.deadline_misses += is_late ? 1 : 0;
  source.late += is_late ? 1 : 0;
  return {&source, asked, is_late};
}

void complete(const Errand& errand, Nanoseconds now) {
  if (errand.source == nullptr) return;
  Distribution& responses = errand.source->response;
  const Nanoseconds response = now - errand.asked;
  if (response > responses.max()) errand.source->slowest_at = errand.asked;
  responses.add(response);
  judge_completion(errand, response);
}

void leave_unfinished(const Errand& errand, Nanoseconds end) {
  if (errand.source == nullptr) return;
  std::optional<Nanoseconds>& oldest = errand.source->oldest_unfinished;
  oldest = std::max(oldest.value_or(0ns), end - errand.asked);
  judge_completion(errand, end - errand.asked);
}

}  // namespace

LatencyMeter::LatencyMeter(EventStream& events, const Machine& machine)
    : log_(events, [this](Nanoseconds now) { explain_all(now); }),
      explainer_(events, log_),
      vbl_calendar_(events, machine,
                    [this](Time at, const VblCalendar::Task& task) {
                      call_off(at, task.source, task.record);
                    }),
      via_clock_(machine.via_clock),
      levels_(machine.irq) {
  events.on<TimeZero>([this](const TimeZero& zero) {
    zero_ = zero.at;
    for (const SourceRecord& source : sources_) {
      if (source.is_unprimed) report_waiting(source, zero.at);
    }
  });
  events.on<Request>([this](const Request& event) { request(event); });
  events.on<Due>([this](const Due& due) { schedule(due); });
  events.on<Withdrawal>([this](const Withdrawal& withdrawal) { withdraw(withdrawal); });
  events.on<Enter>([this](const Enter& code) {
    if (serves_requests(code.role) && zero_) enter(code);
  });
  events.on<Leave>([this](const Leave& code) {
    if (serves_requests(code.role) && !calls_.empty()) leave(code);
  });
  events.on<Refusal>([this](const Refusal& refusal) { refuse(refusal); });
  // The tick's own work ends where it lowers the mask. The tasks that follow are sources too.
  events.on<MaskChange>([this, tick = events.name("tick")](const MaskChange& change) {
    if (change.mask != Level::none || calls_.empty()) return;
    const SourceRecord* source = calls_.back().errand.source;
    if (source != nullptr && source->name == tick) finish_work(calls_.back(), since(change.at));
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

void LatencyMeter::expect(Name name, const Source& source) {
  SourceRecord& record = record_of(name);
  record.level = source.level;
  record.deadline = source.deadline;
  record.complete_by = source.complete_by;
  record.defers = source.defers;
}

void LatencyMeter::expect_timer(Name name, Time due) {
  SourceRecord& source = record_of(name);
  ++source.requests;
  source.is_unprimed = true;
  source.waiting.push_back({due / 1ns * 1ns, levels_.via1});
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
  if (request.record != nil && claim_vbl_wait(source, request)) return;
  if (latched) count_retrace(request.source, request.at, !source.waiting.empty());
  ++source.requests;
  if (source.waiting.size() >= (latched ? 1 : longest_queue)) return lose(source, now);
  if (request.kind == Request::Kind::deferred) {
    source.is_deferred = true;
    if (!calls_.empty()) calls_.back().heir = &source;
  }

  if (request.kind == Request::Kind::inherited && !calls_.empty()) {
    source.waiting.push_front(inherit(now));
  } else {
    source.waiting.push_back({now, source.level.value_or(latched ? levels_.via2 : Level::none)});
  }
  report_waiting(source, request.at);
}

Wait LatencyMeter::inherit(Nanoseconds now) {
  explainer_.explain(calls_.back().wait, now);
  Wait wait = calls_.back().wait;
  wait.taken_over = {};
  return wait;
}

void LatencyMeter::refuse(const Refusal& refusal) {
  if (!zero_) return;
  SourceRecord& source = record_of(refusal.source);
  ++source.requests;
  lose(source, since(refusal.at));
  if (source.is_deferred && !calls_.empty()) calls_.back().was_refused = true;
}

// A task that is due while it still waits has lost that frame. But a card keeps a retrace that
// comes during its handler, where a tick that comes during the system's tasks runs none.
void LatencyMeter::count_retrace(Name retrace, Time at, bool is_lost) {
  vbl_calendar_.count(retrace, [&](const VblCalendar::Task& task, bool is_in_slot) {
    SourceRecord& source = record_of(task.source);
    ++source.requests;
    const auto waits =
        std::count_if(source.waiting.begin(), source.waiting.end(),
                      [&task](const Wait& wait) { return wait.record == task.record; });
    if (waits > (is_in_slot && !is_lost ? 1 : 0)) return lose(source, since(at));
    source.waiting.push_back({since(at), Level::none, Nanoseconds::max(), task.record});
    report_waiting(source, at);
  });
}

// The OS is about to run a VBL task. Returns whether the calendar had it due; if so, that wait is
// put first. Any other that is no newer than the retrace being served will have no run of its own.
bool LatencyMeter::claim_vbl_wait(SourceRecord& source, const Request& request) {
  std::deque<Wait>& waiting = source.waiting;
  const auto is_its = [&request](const Wait& wait) { return wait.record == request.record; };
  const auto oldest = std::find_if(waiting.begin(), waiting.end(), is_its);
  const Nanoseconds retrace = calls_.empty() ? since(request.at) : calls_.back().wait.asked;
  if (oldest == waiting.end() || oldest->asked > retrace) {
    if (oldest == waiting.end()) vbl_calendar_.restart(request.record);
    return false;
  }
  std::rotate(waiting.begin(), oldest, oldest + 1);
  if (waiting.front().asked == retrace && !calls_.empty())
    waiting.front() = inherit(since(request.at));
  const auto next = std::find_if(waiting.begin() + 1, waiting.end(), is_its);
  if (next != waiting.end() && next->asked > retrace) return true;
  vbl_calendar_.restart(request.record);
  if (next == waiting.end()) return true;
  lose(source, next->asked);
  waiting.erase(next);
  return true;
}

void LatencyMeter::call_off(Time at, Name name, Address record) {
  SourceRecord* source = find(name);
  if (source == nullptr) return;
  const auto gone = std::remove_if(source->waiting.begin(), source->waiting.end(),
                                   [record](const Wait& wait) { return wait.record == record; });
  if (gone == source->waiting.end()) return;
  source->requests -= source->waiting.end() - gone;
  source->waiting.erase(gone, source->waiting.end());
  report_waiting(*source, at);
}

// The OS's clock is the VIA's, whatever its rate. A reading places it only to within a count or
// two, so the first is kept until the clock has plainly lost time.
void LatencyMeter::schedule(const Due& due) {
  if (!zero_) return;
  const auto real = [this](Time by_os) {
    return Time{static_cast<std::int64_t>(__int128_t{by_os.count()} * raw(stock_via_clock) /
                                          raw(via_clock_.rate()))};
  };
  const Time start = due.read_at - real(due.reading);
  if (!os_clock_start_ || start - *os_clock_start_ > via_clock_.edge(1000_clk)) {
    os_clock_start_ = start;
  }
  const Nanoseconds asked = std::max(since(*os_clock_start_ + real(due.due)), 0ns);

  SourceRecord& source = record_of(due.source);
  if (std::exchange(source.is_unprimed, false)) {
    source.waiting.front().record = due.record;
    if (since(due.at) - source.waiting.front().asked > priming_grace) return;
    source.waiting.pop_front();
    --source.requests;
  }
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
  const Nanoseconds now = since(code.at);
  SourceRecord* source = find(code.name);
  if (source == nullptr || source->waiting.empty()) {
    calls_.emplace_back(Wait{now, Level::none, now}, now);
    return;
  }
  Call& call = calls_.emplace_back(std::move(source->waiting.front()), now);
  source->waiting.pop_front();
  call.wait.causes.reuse(spent_causes_);
  serve(*source, call.wait, now);
  call.errand = judge_latency(*source, call.wait.asked, now - call.wait.asked);
  report_waiting(*source, code.at);
  call.wait.queued = std::min(call.wait.queued, now);
}

void LatencyMeter::leave(const Leave& code) {
  finish_work(calls_.back(), since(code.at));
  complete(calls_.back().wait.taken_over, since(code.at));
  spent_causes_.reuse(calls_.back().wait.causes);
  calls_.pop_back();
}

// A card's work whose deferred task was refused is lost with that, and has no response.
void LatencyMeter::finish_work(Call& call, Nanoseconds now) {
  const Errand errand = std::exchange(call.errand, {});
  SourceRecord* source = errand.source;
  if (source == nullptr) return;
  source->longest_service = std::max(source->longest_service, now - call.began);
  if (source->defers && call.heir != nullptr && !call.heir->waiting.empty()) {
    call.heir->waiting.back().taken_over = errand;
  } else if (!source->defers || !call.was_refused) {
    complete(errand, now);
  }
}

void LatencyMeter::serve(SourceRecord& source, Wait& wait, Nanoseconds now) {
  wait.asked = std::min(wait.asked, now);  // a due time is known only to a count
  const Nanoseconds latency = now - wait.asked;
  const std::vector<Cause>& causes = explainer_.causes_of(wait, now);
  if (source.latency.count() == 0) source.first_served = now;
  if (source.latency.count() == 0 || latency > source.latency.max()) {
    source.worst_at = wait.asked;
    source.worst_causes = causes;
    source.worst_story = explainer_.story_of(wait, now, causes);
  }
  source.last_served = now;
  source.latency.add(latency);
  source.causes.add(causes);
  report({source.name, Sample::Fate::served, wait.asked, latency, causes});
}

void LatencyMeter::lose(SourceRecord& source, Nanoseconds asked) {
  ++source.lost;
  report({source.name, Sample::Fate::lost, asked, 0ns, {}});
}

void LatencyMeter::report(const Sample& sample) const {
  for (const auto& listener : on_sample_) listener(sample);
}

inline void LatencyMeter::report_waiting(const SourceRecord& source, Time at) const {
  if (on_waiting_.empty()) return;
  std::optional<Time> from;
  if (zero_ && !source.waiting.empty()) from = *zero_ + source.waiting.front().asked;
  for (const auto& listener : on_waiting_) listener(at, source.name, from);
}

void LatencyMeter::finish(Time end) {
  const Nanoseconds now = since(end);
  for (const Call& call : calls_) {
    leave_unfinished(call.errand, now);
    leave_unfinished(call.wait.taken_over, now);
  }
  for (SourceRecord& source : sources_) {
    for (; !source.waiting.empty() && source.waiting.back().asked >= now; --source.requests) {
      source.waiting.pop_back();
    }
    if (!source.waiting.empty()) {
      source.oldest_causes = explainer_.causes_of(source.waiting.front(), now);
      source.oldest_story = explainer_.story_of(source.waiting.front(), now, source.oldest_causes);
    }
    for (Wait& wait : source.waiting) {
      const Nanoseconds waited = now - wait.asked;
      leave_unfinished(judge_latency(source, wait.asked, waited), now);
      leave_unfinished(wait.taken_over, now);
      report({source.name, Sample::Fate::pending, wait.asked, waited,
              explainer_.causes_of(wait, now)});
    }
  }
}

void LatencyMeter::forget_causes(Name name) {
  SourceRecord& source = record_of(name);
  source.causes = {};
  source.worst_causes = std::vector<Cause>();
  source.worst_story = {};
  source.oldest_story = {};
}

// The VBL tasks of one retrace have waited alike, and there may be thousands.
void LatencyMeter::explain_all(Nanoseconds now) {
  for (Call& call : calls_) explainer_.explain(call.wait, now);
  const auto history = [](const Wait& wait) {
    return std::tuple(wait.asked, wait.level, wait.queued, wait.explained);
  };
  std::map<decltype(history({})), const Wait*> done;
  for (SourceRecord& source : sources_) {
    for (Wait& wait : source.waiting) {
      if (wait.explained >= now) continue;
      const auto [like, is_first] = done.try_emplace(history(wait), &wait);
      if (is_first) explainer_.explain(wait, now);
      wait.causes = like->second->causes;
      wait.explained = now;
    }
  }
}

}  // namespace macirq::tb
