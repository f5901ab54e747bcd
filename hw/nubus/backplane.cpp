#include "hw/nubus/backplane.h"

#include <algorithm>

namespace macirq::hw {

Backplane::Backplane(const sc_core::sc_module_name& name, Hertz rate, bool may_sleep)
    : sc_module(name), quarters_(Hertz{4 * raw(rate)}), may_sleep_(may_sleep) {
  go_to_edge(1);
  SC_METHOD(update);
  sensitive << due_;
}

void Backplane::add(nubus::Agent& agent, std::optional<Slot> slot) {
  agents_.push_back(&agent);
  if (slot) slaves_ |= 1U << raw(*slot);
}

void Backplane::go_to_edge(std::int64_t edge) {
  next_edge_ = edge;
  next_edge_at_ = nubus::time_of_edge(quarters_, edge);
}

Time Backplane::next_time() const {
  Time next = next_edge_at_;
  for (const nubus::Agent* agent : agents_) next = std::min(next, agent->next_own_edge);
  return next;
}

bool Backplane::has_news() const {
  return std::any_of(agents_.begin(), agents_.end(),
                     [](const nubus::Agent* agent) { return agent->has_news; });
}

void Backplane::wake_for(nubus::Agent& agent, Clocks cycle) {
  const std::int64_t edge = 2 * raw(cycle);
  if (has_run_ended_) return;
  if (is_asleep_ && (next_edge_at_ == Time::max() || edge < next_edge_)) {
    go_to_edge(edge);
    due_.set(next_edge_at_);
  } else if (!is_asleep_ && edge < next_edge_) {
    agent.rise(bus_, kernel_time());
    settle_lines(kernel_time());
    due_.set(kernel_time());
  }
}

void Backplane::update() {
  if (!is_in_use()) return;
  const Time now = kernel_time();
  due_.cancel();
  if (!std::exchange(was_reset_, true)) {
    for (nubus::Agent* agent : agents_) agent->reset();
    settle_lines({});
  }
  while (next_time() <= now) step(next_time());
  if (has_news()) {
    for (nubus::Agent* agent : agents_) {
      if (std::exchange(agent->has_news, false)) agent->tell();
    }
  } else {
    const Time limit = next_event();
    for (Time at = next_time(); at < limit; at = next_time()) {
      const std::optional<Time> coasted_to = coast(limit);
      if (!coasted_to) step(at);
      if (has_news()) return due_.set(coasted_to.value_or(at));
    }
  }
  if (next_time() != Time::max()) due_.set(next_time());
}

// A card that only counts needs none of the bus's bookkeeping. Returns when its last edge was, if
// it made any.
std::optional<Time> Backplane::coast(Time limit) {
  if (!may_sleep_ || is_asleep_ || bus_.is_busy() || !(bus_.lines == nubus::Levels{}) ||
      !(bus_.before == nubus::Levels{}))
    return std::nullopt;
  nubus::Agent* lone = nullptr;
  for (nubus::Agent* agent : agents_) {
    if (agent->next_own_edge != Time::max() || (!agent->is_at_rest() && lone != nullptr))
      return std::nullopt;
    if (!agent->is_at_rest()) lone = agent;
  }
  const std::int64_t end = nubus::first_edge_from(quarters_, limit);
  const std::int64_t next = lone != nullptr ? lone->coast(quarters_, next_edge_, end) : next_edge_;
  if (next == next_edge_) return std::nullopt;
  bus_.cycle = Clocks{(next - 1) / 2};
  go_to_edge(next);
  const Time last = nubus::time_of_edge(quarters_, next - 1);
  for (nubus::Agent* agent : agents_) {
    if (agent == lone) continue;
    agent->rise(bus_, last);  // so that it knows the cycle
    if (next % 2 == 0) agent->fall(bus_, last);
  }
  settle_lines(last);
  return last;
}

// An edge sees the lines as they were just before it.
void Backplane::step(Time at) {
  for (nubus::Agent* agent : agents_) {
    if (agent->next_own_edge == at) agent->make_own_edge(at);
  }
  if (at == next_edge_at_ && next_edge_ % 2 == 0) {
    is_asleep_ = false;
    bus_.cycle = Clocks{next_edge_ / 2};
    for (nubus::Agent* agent : agents_) agent->rise(bus_, at);
    go_to_edge(next_edge_ + 1);
  } else if (at == next_edge_at_) {
    sample(at);
  }
  settle_lines(at);
}

void Backplane::sample(Time at) {
  const nubus::Levels& lines = bus_.lines;
  for (const nubus::Agent* agent : agents_) {
    const nubus::Levels& its = agent->asserted;
    if ((its.start || its.rqst) && agent->cause) last_contender_ = *agent->cause;
    if (its.start && !lines.ack && !bus_.is_busy()) bus_.latest = {bus_.cycle, lines, agent};
  }
  if (lines.is_attention()) {
    bus_.last_attention = bus_.cycle;
  } else if (lines.ack && bus_.is_busy()) {
    bus_.latest.ack = bus_.cycle;
    bus_.latest.status = static_cast<nubus::Status>(lines.tm);
    bus_.latest.data = lines.ad;
    for (const auto& listener : listeners_) listener(bus_.latest);
  }
  for (nubus::Agent* agent : agents_) agent->fall(bus_, at);
  bus_.before = lines;
  go_to_edge(next_edge_ + 1);
  is_asleep_ = may_sleep_ && !bus_.is_busy() && lines == nubus::Levels{} &&
               std::all_of(agents_.begin(), agents_.end(),
                           [](const nubus::Agent* agent) { return agent->is_at_rest(); });
  if (is_asleep_) next_edge_at_ = Time::max();
}

// Arbitration has no clock, and takes a round for each line at most.
void Backplane::settle_lines(Time at) {
  constexpr int most_rounds = 8;
  for (int round = 0; round < most_rounds; ++round) {
    nubus::Levels lines;
    for (const nubus::Agent* agent : agents_) lines |= agent->asserted;
    if (lines == bus_.lines) return;
    bus_.lines = lines;
    for (nubus::Agent* agent : agents_) agent->see(lines, at);
  }
}

void Backplane::step_after_run() {
  if (!std::exchange(has_run_ended_, true)) {
    for (nubus::Agent* agent : agents_) agent->outlast_run();
    may_sleep_ = false;
    go_to_edge(next_edge_);
  }
  step(next_time());
}

}  // namespace macirq::hw
