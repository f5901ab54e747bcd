#include "tb/search/trial.h"

#include <algorithm>

#include "tb/bound/os_costs.h"
#include "tb/runs/observed_run.h"

namespace macirq::tb {
namespace {

// Notes the marks of a run, and works out whose they are.
class MarkRecorder {
 public:
  MarkRecorder(Processor& cpu, LatencyMeter& meter, const Freedom& freedom)
      : cpu_(cpu), events_(cpu.events()), freedom_(freedom), served_(freedom.streams.size()) {
    EventStream& events = events_;
    frames_.push_back({freedom.applications});
    events.on<TimeZero>([this](const TimeZero& zero) { zero_ = zero.at; });
    events.on<Enter>([this](const Enter& code) { enter(code); });
    events.on<Leave>([this](const Leave& code) { leave(code); });
    events.on<Poll>([this](const Poll& poll) { begin(Mark::Kind::poll, poll.at); });
    events.on<MaskChange>([this](const MaskChange& change) {
      change.mask == Level::highest ? begin(Mark::Kind::closing, change.at)
                                    : end(Mark::Kind::closing, change.at);
    });
    meter.on_sample([this](const Sample& sample) {
      const std::optional<std::size_t> stream = owner_of(sample.source);
      if (!stream || freedom_.streams[*stream].name != events_.text(sample.source)) return;
      marks.push_back({Mark::Kind::request, *stream, sample.asked, {}, served_[*stream]});
    });
  }

  std::vector<Mark> marks;

 private:
  struct Frame {
    std::optional<std::size_t> owner{};
    Nanoseconds began{};
    std::vector<std::size_t> open{};     // marks whose length is not known yet
    std::vector<std::size_t> unowned{};  // and those that come before any handler
  };

  std::optional<std::size_t> owner_of(Name name) {
    while (owners_.size() <= raw(name))
      owners_.push_back(freedom_.stream_of(events_.text(static_cast<Name>(owners_.size()))));
    return owners_[raw(name)];
  }

  Nanoseconds since(Time at) const { return since_zero(at, zero_.value_or(at)); }

  void begin(Mark::Kind kind, Time at) {
    if (!zero_ || (frames_.size() == 1 && !frames_.back().owner)) return;
    Frame& frame = frames_.back();
    if (kind == Mark::Kind::poll) end(kind, at);
    frame.open.push_back(marks.size());
    if (!frame.owner) frame.unowned.push_back(marks.size());
    marks.push_back({kind, frame.owner.value_or(freedom_.timer_clock), since(at)});
  }

  void end(Mark::Kind kind, Time at) {
    std::vector<std::size_t>& open = frames_.back().open;
    const auto ends = [&](std::size_t mark) {
      if (marks[mark].kind == kind) marks[mark].length = since(at) - marks[mark].at;
      return marks[mark].kind == kind;
    };
    open.erase(std::remove_if(open.begin(), open.end(), ends), open.end());
  }

  void enter(const Enter& code) {
    if (code.role == Role::interrupt) return frames_.push_back({std::nullopt, since(code.at)});
    if (!zero_) return;
    const std::optional<std::size_t> stream = owner_of(code.name);
    if (!stream) {
      if (code.role == Role::foreground) begin(Mark::Kind::turn, code.at);
      if (frames_.size() == 1 && code.role == Role::service && !odd_trap_ &&
          raw(cpu_.regs.sp()) % 4 != 0) {
        odd_trap_ = code.name;
        begin(Mark::Kind::odd_stack, code.at);
      }
      return;
    }
    const bool is_its_own = freedom_.streams[*stream].name == events_.text(code.name);
    if (is_its_own) ++served_[*stream];
    // The meter knows no requests of a masked section.
    if (code.role == Role::foreground && stream != freedom_.applications) {
      marks.push_back({Mark::Kind::request, *stream, since(code.at)});
      frames_.front().owner.reset();
    }
    if (frames_.size() == 1) return;
    Frame& frame = frames_.back();
    frame.owner = stream;
    for (const std::size_t mark : std::exchange(frame.unowned, {})) marks[mark].stream = *stream;
  }

  void leave(const Leave& code) {
    if (frames_.size() == 1 && odd_trap_ == code.name) {
      odd_trap_.reset();
      end(Mark::Kind::odd_stack, code.at);
    }
    if (code.role == Role::foreground) {
      end(Mark::Kind::turn, code.at);
      frames_.front().owner = freedom_.applications;
    }
    if (zero_ && code.name == alarm_ && !frames_.back().owner)
      marks.push_back({Mark::Kind::request, freedom_.timer_clock, frames_.back().began});
    if (code.role != Role::interrupt) return;
    for (const Mark::Kind kind : {Mark::Kind::poll, Mark::Kind::closing}) end(kind, code.at);
    frames_.pop_back();
  }

  Processor& cpu_;
  EventStream& events_;
  const Freedom& freedom_;
  Name alarm_ = events_.name(alarm_handler_name);
  std::optional<Time> zero_;
  std::vector<std::optional<std::size_t>> owners_;  // by Name
  std::vector<std::int64_t> served_;                // by stream
  std::vector<Frame> frames_;
  std::optional<Name> odd_trap_;
};

// Of each stream and kind, those nearest to either end of the peak, and the longest that are near.
// What applications do may be far away, and the peak can be moved there.
std::vector<Mark> around(const Peak& peak, std::vector<Mark> marks, const Freedom& freedom) {
  constexpr std::ptrdiff_t each_side = 4;
  constexpr std::ptrdiff_t longest = 2;
  const auto key = [](const Mark& mark) { return std::tuple(mark.stream, mark.kind); };
  std::stable_sort(marks.begin(), marks.end(), [&](const Mark& a, const Mark& b) {
    return std::pair(key(a), a.at) < std::pair(key(b), b.at);
  });
  std::vector<Mark> kept;
  for (auto first = marks.begin(); first != marks.end();) {
    const auto last = std::find_if(first, marks.end(),
                                   [&](const Mark& mark) { return key(mark) != key(*first); });
    const auto from = [&](Nanoseconds at) {
      return std::partition_point(first, last, [at](const Mark& mark) { return mark.at < at; });
    };
    const std::ptrdiff_t reach = first->kind == Mark::Kind::request ? each_side : 1;
    for (const Nanoseconds at : {peak.asked, peak.asked + peak.span})
      kept.insert(kept.end(), from(at) - std::min(reach, from(at) - first),
                  from(at) + std::min(reach, last - from(at)));
    if (first->kind == Mark::Kind::odd_stack) {
      std::copy_if(first, last, std::back_inserter(kept),
                   [](const Mark& mark) { return mark.length > 100us; });
    } else if (first->kind != Mark::Kind::request) {
      const bool anywhere = first->stream == freedom.applications;
      std::vector<Mark> near(anywhere ? first : from(peak.asked - 20ms),
                             anywhere ? last : from(peak.asked + peak.span + 20ms));
      // Of those that are as long as each other, the nearest.
      const auto rank = [&peak](const Mark& mark) {
        return std::tuple(-(mark.length / 2us), std::chrono::abs(mark.at - peak.asked), mark.at);
      };
      std::sort(near.begin(), near.end(),
                [&](const Mark& a, const Mark& b) { return rank(a) < rank(b); });
      const auto unlike = std::unique(near.begin(), near.end(), [](const Mark& a, const Mark& b) {
        return a.length / 2us == b.length / 2us;
      });
      kept.insert(kept.end(), near.begin(),
                  near.begin() + std::min(unlike - near.begin(), anywhere ? 3 * longest : longest));
    }
    first = last;
  }
  const auto whole = [&](const Mark& mark) { return std::tuple(mark.at, key(mark), mark.number); };
  std::sort(kept.begin(), kept.end(),
            [&](const Mark& a, const Mark& b) { return whole(a) < whole(b); });
  kept.erase(std::unique(kept.begin(), kept.end(),
                         [&](const Mark& a, const Mark& b) { return whole(a) == whole(b); }),
             kept.end());
  return kept;
}

Peaks peaks_of(const SourceRecord& source, Nanoseconds end) {
  Peaks peaks{{}, {}, source.lost, source.late};
  const auto keep = [](Peak& peak, const Peak& other) {
    peak = other.span > peak.span ? other : peak;
  };
  if (source.latency.count() > 0) peaks.latency = {source.latency.max(), source.worst_at};
  if (!source.waiting.empty())
    keep(peaks.latency, {end - source.waiting.front().asked, source.waiting.front().asked});
  if (source.response.count() > 0) peaks.response = {source.response.max(), source.slowest_at};
  if (source.oldest_unfinished)
    keep(peaks.response, {*source.oldest_unfinished, end - *source.oldest_unfinished});
  return peaks;
}

}  // namespace

Trial run_trial(const Freedom& freedom, const Phasing& phasing, const Goal& goal,
                Nanoseconds otherwise) {
  // The worker ends with this trial, and taking the machine apart first would only cost time.
  static std::optional<ObservedRun> kept;
  ObservedRun& observed = kept.emplace(freedom.for_trial(phasing));
  EventStream& events = observed.platform.events;
  std::optional<MarkRecorder> recorder;
  if (!goal.source.empty() || otherwise > 0ns)
    recorder.emplace(observed.platform.cpu, observed.latency, freedom);
  const Outcome outcome = observed.run();
  Trial trial;
  if (outcome.is_partial) return trial;
  for (const SourceRecord& source : observed.latency.sources())
    trial.sources[events.text(source.name)] =
        peaks_of(source, since_zero(outcome.end, outcome.zero));
  if (const Peaks* peaks = trial.sources.find(goal.source)) trial.peak = peaks->of(goal.measure);
  if (recorder)
    trial.marks = around(trial.peak.span >= 0ns ? trial.peak : Peak{0ns, otherwise},
                         std::move(recorder->marks), freedom);
  const std::vector<CardLoad>& cards = freedom.scenario.cards;
  if (std::any_of(cards.begin(), cards.end(), [](const CardLoad& card) { return card.custom; }))
    kept.reset();  // the user's destructors are to run
  return trial;
}

}  // namespace macirq::tb
