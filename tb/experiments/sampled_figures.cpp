// The figures of a run, each with whether it may be noise. docs/validation.md has the method.
#include <algorithm>
#include <cstdlib>
#include <limits>
#include <set>

#include "sw/cursor/cursor.h"
#include "tb/experiments/compared_figures.h"
#include "tb/experiments/indexed_run.h"
#include "tb/experiments/sampling.h"

namespace macirq::tb {
namespace {

bool has_seed(const std::vector<ChangedSetting>& settings) {
  return std::any_of(settings.begin(), settings.end(),
                     [](const ChangedSetting& setting) { return setting.key == "seed"; });
}

// The NAME of each LIST.NAME.KEY.
std::set<std::string> items_of(const std::vector<ChangedSetting>& settings) {
  std::set<std::string> names;
  for (const ChangedSetting& setting : settings) {
    const std::size_t first = setting.key.find('.');
    const std::size_t last = setting.key.rfind('.');
    if (first != last) names.insert(setting.key.substr(first + 1, last - first - 1));
  }
  return names;
}

class SampledFigures {
 public:
  SampledFigures(const RunResult& result, const RunResult& other, const Comparison& comparison)
      : run_(result),
        other_(other),
        tolerance_(comparison.tolerance),
        // The same settings draw the same sample, so then it is the code that has changed.
        is_another_sample_(!comparison.settings.empty()),
        is_another_seed_(has_seed(comparison.settings)),
        is_one_draw_(is_another_seed_ && (run_.has_timer_in_step() || other_.has_timer_in_step())) {
    find_grown_activities(items_of(comparison.settings));
    for (const auto& [name, source] : result.sources) {
      add_source(name, source);
      add_work(name);
    }
    add_work(std::string(sw::cursor_task_name));
    for (const BudgetResult& budget : result.budgets) {
      figures.push_back(verdict_figure(budget.source, name_of(budget.limit) + "_budget",
                                       budget.kept ? "kept" : "broken", budget.kept ? 0 : 1));
    }
  }

  Figures figures;

 private:
  // Whether its work is longer by more than `margin`, and than chance allows.
  bool is_slower(const std::string& routine, double margin) const {
    const std::optional<Nanoseconds> work = run_.work_of(routine);
    const std::optional<Nanoseconds> others = other_.work_of(routine);
    if (!work || !others) return false;
    const std::int64_t runs = run_.runs_of(routine);
    const std::int64_t other_runs = other_.runs_of(routine);
    double noise = noise_of_work(runs, other_runs);
    // The calls are then the same, but for any that the end of the run has cut off.
    if (!is_another_seed_ && run_.length() == other_.length())
      noise = std::min(
          noise, number_of(std::abs(runs - other_runs)) / number_of(std::min(runs, other_runs)));
    return number_of(work) > number_of(others) * (1 + std::max(noise, margin));
  }

  // The seed moves the shares a little, and a longer run may meet what a shorter one did not. So a
  // share that no setting accounts for must double, between runs of one length.
  void find_grown_activities(const std::set<std::string>& changed_items) {
    for (const auto& [name, span] : run_.result.cpu) {
      const bool has_changed_setting =
          changed_items.count(name) + changed_items.count(name.substr(0, name.rfind('.'))) > 0;
      const double expected = number_of(other_.time_of(name)) * run_.length() / other_.length();
      const bool has_grown =
          has_changed_setting ? number_of(span) > 1.1 * expected
                              : number_of(span) > 2 * expected && run_.length() == other_.length();
      if (name == "idle" || !(has_grown || is_slower(name, tolerance_))) continue;
      grown_.insert(name);
      growth_ += number_of(span) - expected;
    }
  }

  // Whether its longest wait is the doing of something that has changed, however rare that is.
  bool has_new_cause(const SourceResult& source, const SourceResult& other) const {
    const double margin = tolerance_ * number_of(other.longest_wait());
    if (source.is_starved()) {  // a result has no causes for it
      const double longer = other.is_starved() ? std::max(run_.length() / other_.length(), 1.0) : 1;
      return growth_ > margin ||
             number_of(source.oldest_pending) > 2 * longer * other_.longest_wait();
    }
    return time_of_grown(source) - time_of_grown(other) > margin;
  }

  double time_of_grown(const SourceResult& source) const {
    if (!source.worst) return 0;
    double sum = 0;
    for (const CauseTime& cause : source.worst->causes)
      sum += grown_.count(cause.name) > 0 ? number_of(cause.span) : 0;
    return sum;
  }

  // Nothing if the tolerance alone is to decide.
  std::optional<SamplingTest> test_for(const SourceResult& source,
                                       const SourceResult& other) const {
    const auto is_known = [](const SourceResult& one) {
      return one.served == 0 || !one.histogram.empty();
    };
    if (!is_another_sample_ || !is_known(source) || !is_known(other) ||
        has_new_cause(source, other))
      return std::nullopt;
    if (is_one_draw_) return SamplingTest(std::numeric_limits<double>::infinity());
    // The longer run knows best how long a wait can be.
    const double own = run_.clump_of(source);
    const double others = other_.clump_of(other);
    if (run_.length() == other_.length()) return SamplingTest(std::min(own, others));
    return SamplingTest(run_.length() > other_.length() ? own : others);
  }

  void add_source(const std::string& name, const SourceResult& source) {
    const SourceResult* known = other_.result.sources.find(name);
    const SourceResult& other = known != nullptr ? *known : source;
    const std::optional<SamplingTest> test = test_for(source, other);
    add_spans(name, "", test, {source.served, source.latency, source.histogram},
              {other.served, other.latency, other.histogram}, source.longest_wait());
    const double requests = std::max(number_of(source.requests), 1.0);
    const auto add_count = [&](const char* figure, std::int64_t SourceSummary::*count) {
      const bool may_be_noise =
          test && !test->has_greater_share({number_of(source.*count), requests},
                                           {number_of(other.*count), number_of(other.requests)});
      figures.push_back({name, figure, source.*count, may_be_noise, requests});
    };
    add_count("lost", &SourceSummary::lost);
    add_count("deadline_misses", &SourceSummary::deadline_misses);
    add_count("completion_misses", &SourceSummary::completion_misses);
    const bool starved = source.served == 0 && source.requests > 1;
    figures.push_back({name, "starved", std::int64_t{starved ? 1 : 0}});
  }

  // `longest` may be of a request that is still waiting.
  void add_spans(const std::string& name, const std::string& prefix,
                 const std::optional<SamplingTest>& test, const SpanSample& sample,
                 const SpanSample& other, std::optional<Nanoseconds> longest) {
    const Statistics& own = sample.statistics;
    const Statistics& others = other.statistics;
    const auto add_rank = [&](const char* figure, std::optional<Nanoseconds> span, double from) {
      figures.push_back({name, prefix + figure, scalar_of(span),
                         test && !test->has_more_long_spans(sample, other, from, number_of(span))});
    };
    figures.push_back({name, prefix + "mean_ns", scalar_of(own.mean),
                       test && !test->has_greater_mean(sample, other)});
    add_rank("p50_ns", own.p50, number_of(others.p50));
    // A slight shift of all, with one unlucky wait on top, is no evidence about the tail.
    add_rank("p99_ns", own.p99, number_of(others.p99) * (1 + tolerance_));
    add_rank("max_ns", longest, number_of(others.max) * (1 + tolerance_));
  }

  // A slower handler delays few requests of a short run, but shows at once in its own time.
  void add_work(const std::string& routine) {
    figures.push_back({routine, "work_ns", scalar_of(run_.work_of(routine)),
                       is_another_sample_ && !is_slower(routine, 0)});
  }

  IndexedRun run_;
  IndexedRun other_;
  double tolerance_;
  bool is_another_sample_;
  bool is_another_seed_;
  /// The seed can decide once, for a whole run, which of two sources in step goes first.
  bool is_one_draw_;
  std::set<std::string> grown_;  ///< activities that take clearly more of the processor
  double growth_ = 0;            ///< how much more time they took between them
};

}  // namespace

Figures figures_of(const RunResult& result, const RunResult& other, const Comparison& comparison) {
  return SampledFigures(result, other, comparison).figures;
}

}  // namespace macirq::tb
