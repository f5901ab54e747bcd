#include "tb/checks/request_lines.h"

#include <fmt/ranges.h>

#include "tb/text/text.h"

namespace macirq::tb {
namespace {

constexpr Clocks longest_lag{4};

// It judges each stretch of time when that has ended, so the order of deltas does not matter.
class IplMonitor {
 public:
  explicit IplMonitor(Bench& bench)
      : bench_(bench), lines_(bench), lag_(bench.board.cpu.clock().edge(longest_lag) + Time{2}) {
    last_right_.fill(-lag_);
    last_right_[0] = bench.now();
  }

  void sample() {
    const Time now = hw::kernel_time();
    if (now > since_) judge(now);
    since_ = now;
    if (const RequestLines::Set asking = lines_.asking(); asking != asking_) {
      if (now > asked_at_) asked_before_ = asking_;
      asked_at_ = now;
      asking_ = asking;
    }
    if (bench_.board.ipl() != shown_) shown_at_ = now;
    shown_ = bench_.board.ipl();
    if (shown_ != lines_.level_for(asking_)) overdue.set(now + lag_ + Time{1});
  }

  const RequestLines& lines() const { return lines_; }
  hw::Alarm overdue{sc_core::sc_gen_unique_name("overdue")};

 private:
  void judge(Time now) {
    const Level right = lines_.level_for(asking_);
    last_right_.at(raw(right)) = now;
    // The Plus's gate takes a moment to withdraw the VIA's line, and its OS allows for that.
    const bool in_passing = !bench_.model.has_encoder() && (asking_ & 3) == 3;
    if (in_passing)
      last_right_.at(raw(right) | 1U) = std::max(last_right_.at(raw(right) | 1U), asked_at_);

    const Time allowed_until = last_right_.at(raw(shown_)) + lag_;
    if (now <= allowed_until) return;
    const Time at = std::max(since_, allowed_until);
    bench_.flag(
        {fmt::format("/IPL to show level {} with {} asking", raw(right), lines_.names(asking_)),
         describe_shown(now) + ", " + describe_moment(at), at,
         lines_.names(asking_) == "NMI" && shown_ == Level::none
             ? "the programmer's switch would do nothing. If the board has none, set irq.nmi = "
               "\"none\""
             : ""},
        now);
  }

  // A late level, a glitch and a wrong level have different causes.
  std::string describe_shown(Time now) const {
    const std::string level = fmt::format("level {}", raw(shown_));
    if (shown_at_ < asked_at_) return "it still at " + level;
    const bool passed = bench_.board.ipl() != shown_ && lines_.asking() == asking_;
    return passed ? fmt::format("a glitch to {} for {}", level, to_text(now - shown_at_)) : level;
  }

  std::string describe_moment(Time at) const {
    if (asking_ == 0 && asked_before_ == 0) return "with no request so far";
    return fmt::format("{} after the change from {}",
                       counted(raw(bench_.board.cpu.clock().nearest(at - asked_at_)), "clock"),
                       lines_.names(asked_before_));
  }

  Bench& bench_;
  RequestLines lines_;
  Time lag_;
  Time since_ = Time::max();
  Level shown_{};
  Time shown_at_{};
  RequestLines::Set asking_ = 0;
  RequestLines::Set asked_before_ = 0;
  Time asked_at_{};
  std::array<Time, 8> last_right_{};
};

}  // namespace

RequestLines::RequestLines(Bench& bench) : has_encoder_(bench.model.has_encoder()) {
  hw::Board& board = bench.board;
  const IrqLevels& levels = bench.model.levels;
  lines_.push_back({"VIA1", &board.via1.irq_n, levels.via1});
  if (bench.model.has_second_via())
    lines_.push_back(
        {bench.model.has_rbv() ? "RBV" : "VIA2", &board.expansion->irq_n(), levels.via2});
  lines_.push_back({"SCC", &board.scc_irq_n, levels.scc});
  if (bench.scenario.machine.has_switch()) lines_.push_back({"NMI", &board.nmi_n, levels.nmi});
}

RequestLines::Set RequestLines::asking() const {
  Set set = 0;
  for (std::size_t n = 0; n < lines_.size(); ++n) set |= lines_[n].wire->read() ? 0U : 1U << n;
  return set;
}

Level RequestLines::level_for(Set asking) const {
  Level highest = Level::none;
  for (std::size_t n = 0; n < lines_.size(); ++n) {
    if ((asking >> n & 1) == 0) continue;
    const bool adds = !has_encoder_ && lines_[n].name == "NMI";  // it has a line of its own
    highest = adds ? static_cast<Level>(raw(highest) + raw(lines_[n].level)) : lines_[n].level;
  }
  return highest;
}

std::string RequestLines::names(Set asking) const {
  std::vector<std::string> all;
  for (std::size_t n = 0; n < lines_.size(); ++n) {
    if ((asking >> n & 1) != 0) all.push_back(lines_[n].name);
  }
  return all.empty() ? "nothing" : fmt::format("{}", fmt::join(all, " + "));
}

void watch_ipl(Bench& bench) {
  const auto monitor = std::make_shared<IplMonitor>(bench);
  sc_core::sc_spawn_options options;
  options.spawn_method();
  options.set_sensitivity(&monitor->overdue);
  options.set_sensitivity(&bench.board.ipl_n.value_changed_event());
  for (const RequestLines::Line& line : monitor->lines().lines()) {
    options.set_sensitivity(&line.wire->value_changed_event());
  }
  sc_core::sc_spawn([monitor] { monitor->sample(); }, "ipl_monitor", &options);
  bench.board.cpu.look_ahead();
}

}  // namespace macirq::tb
