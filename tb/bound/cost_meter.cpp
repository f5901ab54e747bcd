#include "tb/bound/cost_meter.h"

#include "sw/cursor/cursor.h"
#include "tb/text/text.h"

namespace macirq::tb {

CostMeter::CostMeter(EventStream& events, LatencyMeter& latency, const Scenario& scenario)
    : events_(events),
      cursor_(events.name(sw::cursor_task_name)),
      alarm_(events.name(alarm_handler_name)),
      timer_clock_(events.name(timer_clock_name)) {
  costs_.levels.resize(raw(Level::highest) + 1);
  if (!scenario.defer_cursor) code_[cursor_];
  for (const Source& source : scenario.sources()) {
    if (ends_with(source.name, ".wake")) continue;
    code_[events.name(source.name)].is_deferred = ends_with(source.name, ".deferred");
  }
  const Clock clock(scenario.machine.cpu_clock);
  for (const CardLoad& card : scenario.cards) {
    if (!card.deferred) continue;
    code_[events.name(sw::deferred_name(card.name))].work =
        clock.edge(clock.nearest(std::get<Time>(*card.deferred)));
  }
  for (const MaskLoad& mask : scenario.masks) sections_.insert(events.name(mask.name));
  for (const AppLoad& app : scenario.apps) applications_.insert(events.name(app.name));

  events.on<TimeZero>([this](const TimeZero& zero) {
    zero_ = turn_began_ = zero.at;
    keep(costs_.start_up, zero.at);
  });
  events.on<Enter>([this](const Enter& code) { enter(code); });
  events.on<Leave>([this](const Leave& code) { leave(code); });
  events.on<Poll>([this](const Poll& event) { poll(event.at); });
  events.on<Boundary>([this](const Boundary& event) { boundary(event); });
  events.on<Acknowledge>([this](const Acknowledge& taken) {
    Frame& frame = frames_.back();
    frame.level = taken.level;
    std::fill(frame.open_at.begin() + raw(taken.level) + 1, frame.open_at.end(), Time{});
  });
  events.on<QueueLength>([this](const QueueLength& length) {
    if (length.queue == QueueLength::Queue::deferred) deferred_wait_ = length.tasks > 0;
  });
  events.on<Refusal>([this](const Refusal& refusal) {
    const Code* code = tracked(refusal.source);
    std::vector<Call>& calls = frames_.back().calls;
    if (code != nullptr && code->is_deferred && !calls.empty()) calls.back().was_refused = true;
  });
  events.on<Clear>([this](const Clear& clear) {
    const std::vector<Call>& calls = frames_.back().calls;
    if (!calls.empty() && calls.back().name == clear.source)
      keep(tracked(clear.source)->costs.hold, in_call(clear.at));
  });
  events.on<MaskChange>([this](const MaskChange& change) {
    const std::vector<Call>& calls = frames_.back().calls;
    if (calls.empty() || change.mask != Level::none || frames_.back().open_at[1]) return;
    keep(tracked(calls.back().name)->costs.masked, in_call(change.at));
  });
  latency.on_sample([this](const Sample& sample) {
    Code* code = tracked(sample.source);
    if (code == nullptr || sample.fate != Sample::Fate::served) return;
    keep(code->costs.release, last_quiet_ - *zero_ - sample.asked);
    code->costs.least_latency = std::min(code->costs.least_latency, sample.waited);
  });
}

OsCosts CostMeter::costs() const {
  OsCosts all = costs_;
  for (const auto& [name, code] : code_) {
    if (code.has_run) all.code[events_.text(name)] = code.costs;
  }
  return all;
}

Time CostMeter::in_call(Time at) const {
  const Call& call = frames_.back().calls.back();
  return own(at) - call.began - call.in_tasks;
}

CostMeter::Code* CostMeter::tracked(Name name) {
  const auto code = code_.find(name);
  return code != code_.end() ? &code->second : nullptr;
}

void CostMeter::keep(Nanoseconds& longest, Time span) const {
  if (zero_) longest = std::max(longest, std::chrono::ceil<Nanoseconds>(span));
}

void CostMeter::enter(const Enter& code) {
  if (code.role == Role::interrupt) {
    interrupted_at_.push_back(code.at);
    frames_.emplace_back().lag = code.at;
    frames_.back().returns_to_zero = mask_ == Level::none;
    last_open_ = last_quiet_;
    return;
  }
  Frame& frame = frames_.back();
  if (code.role == Role::foreground) ++foreground_depth_;
  if (sections_.count(code.name) > 0) frame.open_at = {};
  if (applications_.count(code.name) > 0) turn_began_ = own(code.at);
  if (code.name == cursor_) cursor_began_ = own(code.at);
  if (Code* known = tracked(code.name)) {
    keep(known->costs.lead, frame.calls.empty() ? own(code.at) - frame.mark : in_call(code.at));
    if (frame.calls.empty() && frame.follows_handler)
      keep(known->costs.step, own(code.at) - frame.mark);
    frame.calls.push_back({code.name, own(code.at)});
  }
}

void CostMeter::leave(const Leave& code) {
  if (code.role == Role::interrupt) return end_interrupt(code.at);
  Frame& frame = frames_.back();
  if (code.role == Role::foreground) --foreground_depth_;
  if (code.name == cursor_ && on_cursor_)
    on_cursor_(std::chrono::ceil<Nanoseconds>(own(code.at) - cursor_began_));
  if (code.name == alarm_ && frame.served == nullptr) end_idle_alarm(code.at);
  Code* known = tracked(code.name);
  if (known == nullptr) return;
  keep(known->costs.body, in_call(code.at) - known->work);
  known->costs.least_body =
      std::min(known->costs.least_body, std::chrono::floor<Nanoseconds>(in_call(code.at)));
  if (frames_.back().calls.back().was_refused) keep(known->costs.refused, in_call(code.at));
  known->has_run = true;
  const Time whole = own(code.at) - frame.calls.back().began;
  frame.calls.pop_back();
  if (!frame.calls.empty()) {
    frame.calls.back().in_tasks += whole;
    return;
  }
  frame.mark = own(code.at);
  frame.served = known;
  frame.follows_handler = true;
}

void CostMeter::end_idle_alarm(Time at) {
  Frame& frame = frames_.back();
  Code& clock = code_[timer_clock_];
  keep(clock.costs.body, own(at) - std::exchange(frame.mark, own(at)));
  clock.has_run = true;
  frame.served = &clock;
}

void CostMeter::poll(Time at) {
  Frame& frame = frames_.back();
  keep(frame.served != nullptr ? costs_.rescan
       : frame.polls > 0       ? costs_.slot_entry
                               : costs_.levels[raw(frame.level)].entry,
       own(at) - frame.mark);
  ++frame.polls;
  frame.follows_handler = false;
  frame.mark = own(at);
}

void CostMeter::boundary(const Boundary& boundary) {
  mask_ = boundary.mask;
  if (!zero_) return;
  if (boundary.mask == Level::none) last_quiet_ = std::exchange(last_open_, boundary.at);
  if (frames_.size() == 1) {
    const bool is_in_turn = foreground_depth_ > 1 && frames_.back().open_at[1];
    if (!is_in_turn) turn_began_ = own(boundary.at);
    keep(costs_.turn, own(boundary.at) - turn_began_);
  }
  open(boundary.at, boundary.mask);
}

void CostMeter::open(Time at, Level mask) {
  Frame& frame = frames_.back();
  for (std::size_t level = raw(mask) + 1U; level < frame.open_at.size(); ++level) {
    if (frame.open_at[level]) keep(costs_.levels[level].closed, own(at) - *frame.open_at[level]);
    frame.open_at[level] = own(at);
  }
}

void CostMeter::end_interrupt(Time at) {
  open(at, Level::none);
  const Frame& frame = frames_.back();
  if (frame.served != nullptr) {
    LevelCosts& level = costs_.levels[raw(frame.level)];
    keep(frame.served->is_deferred                 ? costs_.deferred_exit
         : deferred_wait_ && frame.returns_to_zero ? level.busy_exit
                                                   : level.exit,
         own(at) - frame.mark);
  } else {
    costs_.trouble = "this machine takes interrupts that serve nothing";
  }
  frames_.pop_back();
  frames_.back().lag += at - interrupted_at_.back();
  interrupted_at_.pop_back();
}

}  // namespace macirq::tb
