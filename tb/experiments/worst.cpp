#include "tb/experiments/worst.h"

#include <algorithm>
#include <cstring>
#include <set>

#include <fmt/format.h>

#include "tb/bound/calibration.h"
#include "tb/experiments/budgets.h"
#include "tb/experiments/latency.h"
#include "tb/experiments/result.h"
#include "tb/host/interruption.h"
#include "tb/runs/replies.h"
#include "tb/runs/survey.h"
#include "tb/search/search.h"
#include "tb/settings/scenario_text.h"
#include "tb/text/text.h"

namespace macirq::tb {
namespace {

// Every limit that the scenario sets, with no verdict yet.
std::vector<LimitVerdict> limits_of_budgets(const Scenario& scenario) {
  std::vector<LimitVerdict> limits;
  for (const Budget& budget : scenario.budgets) {
    for (const auto& [limit, allowed] : limits_of(budget))
      limits.push_back({budget.name, limit, allowed});
  }
  return limits;
}

std::vector<LimitVerdict> deadlines_of(const Scenario& scenario) {
  std::vector<LimitVerdict> limits;
  for (const Source& source : scenario.sources()) {
    if (source.deadline)
      limits.push_back({source.name, BudgetLimit::deadline, *source.deadline / 1ns});
    if (source.complete_by)
      limits.push_back({source.name, BudgetLimit::complete_by, *source.complete_by / 1ns});
  }
  return limits;
}

bool is_proved(const LimitVerdict& limit, const Named<SourceBounds>& all,
               const std::vector<LimitVerdict>& deadlines) {
  const SourceBounds* bounds = all.find(limit.source);
  if (bounds == nullptr) return false;
  if (limit.limit == BudgetLimit::lost) return bounds->never_loses;
  if (limit.limit == BudgetLimit::late) {
    return std::all_of(deadlines.begin(), deadlines.end(), [&](const LimitVerdict& deadline) {
      return deadline.source != limit.source || is_proved(deadline, all, {});
    });
  }
  const std::optional<Nanoseconds> bound =
      (is_of_response(limit.limit) ? bounds->response : bounds->latency).span;
  return bound && bound->count() <= limit.allowed;
}

// A percentile is of a whole run, so only the scenario as it was given can break that.
bool is_broken(const LimitVerdict& limit, const Findings& findings, const RunResult& as_given) {
  const SourceFindings* found = findings.sources.find(limit.source);
  if (found == nullptr) return false;
  switch (limit.limit) {
    case BudgetLimit::lost: return found->lost.most > limit.allowed;
    case BudgetLimit::late: return found->late.most > limit.allowed;
    case BudgetLimit::p99:
      return std::any_of(as_given.budgets.begin(), as_given.budgets.end(),
                         [&limit](const BudgetResult& run) {
                           return run.source == limit.source && run.limit == limit.limit &&
                                  run.measured > run.allowed;
                         });
    default:
      return (is_of_response(limit.limit) ? found->response : found->latency).most > limit.allowed;
  }
}

Findings findings_of(const RunResult& run) {
  Trial trial;
  for (const auto& [name, source] : run.sources) {
    Peaks& peaks = trial.sources[name];
    peaks = {{}, {source.longest_response().value_or(Peak{}.span)}, source.lost, source.late};
    if (const auto& request = source.oldest ? source.oldest : source.worst)
      peaks.latency = {source.longest_wait().value(), request->at};
    if (source.oldest_unfinished > source.response.max)
      peaks.response.asked = run.simulated - peaks.response.span;
  }
  Findings findings;
  findings.add(trial, {});
  return findings;
}

// Only what a file name can hold everywhere, and no two alike in any letter case.
class FileNames {
 public:
  std::string next(std::string stem) {
    const auto is_awkward = [](unsigned char letter) {
      return letter < 0x20 || std::strchr("/\\:*?\"<>|", letter) != nullptr;
    };
    std::replace_if(stem.begin(), stem.end(), is_awkward, '_');
    if (stem.front() == '.' || stem.front() == '-') stem.front() = '_';
    std::string name = stem;
    for (int n = 2; !taken_.insert(lower(name)).second; ++n) name = fmt::format("{}-{}", stem, n);
    return name + ".toml";
  }

 private:
  std::set<std::string> taken_;
};

class WorstCase {
 public:
  WorstCase(const Scenario& scenario, const WorstOptions& options)
      : scenario_(scenario), options_(options) {}

  WorstResult run(Witnesses* witnesses) {
    as_given_ = measure_latency(scenario_);
    result_ = new_result<WorstResult>(scenario_);
    result_.prediction = as_given_.prediction;
    std::copy_if(as_given_.violations.begin(), as_given_.violations.end(),
                 std::back_inserter(result_.violations),
                 [](const ViolationResult& violation) { return violation.rule != "budget"; });
    std::vector<std::string> names;
    for (const auto& [name, source] : as_given_.sources) names.push_back(name);
    const Freedom freedom(scenario_, names);

    const OsCosts costs = measure_costs(
        why_unknowable(scenario_).empty() ? scenario_ : bare_machine(), options_.jobs);
    bounds_ = bounds_of(scenario_, costs);
    found_ = search(freedom, findings_of(as_given_), wanted(), bounds_, costs.cursor_offset,
                    options_.jobs);
    result_.trials = found_.trials;
    describe_sources();
    name_witnesses(freedom);
    tell_causes();
    judge(result_.budgets = limits_of_budgets(scenario_));
    judge(result_.deadlines = deadlines_of(scenario_));
    result_.partial = is_interrupted();
    for (const auto& [name, witness] : witnesses_) {
      if (witnesses != nullptr)
        (*witnesses)[name] =
            scenario_text(witness.scenario, witness.description, options_.witness_folder);
    }
    return result_;
  }

 private:
  struct Witness {
    Scenario scenario;
    std::string description;
  };

  // Where there can be no bound, the search still wants to know where the cursor is slowest.
  Scenario bare_machine() const {
    Scenario bare = scenario_;
    bare.remove_loads();
    bare.machine.mouse.moving = scenario_.machine.mouse.moving;
    bare.parts = {};
    return bare;
  }

  bool is_selected(const std::string& name) const {
    const std::vector<std::string>& chosen = options_.sources;
    return chosen.empty() || std::find(chosen.begin(), chosen.end(), name) != chosen.end();
  }

  // Those with a limit come first, for when there are too many to search for all.
  std::vector<std::string> wanted() const {
    std::set<std::string> limited;
    for (const auto& limits : {limits_of_budgets(scenario_), deadlines_of(scenario_)}) {
      for (const LimitVerdict& limit : limits) limited.insert(limit.source);
    }
    std::vector<std::string> names;
    for (const auto& [name, source] : as_given_.sources) {
      if (is_selected(name) && (bounds_.find(name) != nullptr || source.requests > 0))
        names.push_back(name);
    }
    std::stable_partition(names.begin(), names.end(),
                          [&](const std::string& name) { return limited.count(name) > 0; });
    return names;
  }

  // A run that passes a bound disproves it.
  static WorstFigure figure_of(const Finding& found, Bound& bound) {
    if (bound.span && found.most > bound.span->count())
      bound = {std::nullopt,
               fmt::format("a run passed the bound of {}, so the analysis misses something here",
                           format_time(*bound.span))};
    return {found.most >= 0 ? std::optional(Nanoseconds{found.most}) : std::nullopt,
            bound.span,
            bound.why_not,
            {}};
  }

  void describe_sources() {
    const Bound unknown{std::nullopt, why_unknowable(scenario_)};
    for (const auto& [name, found] : found_.sources) {
      if (bounds_.find(name) == nullptr && found.latency.most < 0) continue;
      if (bounds_.find(name) == nullptr) bounds_[name] = {unknown, unknown};
      SourceBounds& bounds = bounds_[name];
      bounds.never_loses &= found.lost.most <= 0;
      WorstSource source;
      source.latency = figure_of(found.latency, bounds.latency);
      source.response = figure_of(found.response, bounds.response);
      source.loses = found.lost.most > 0  ? Loses::yes
                     : bounds.never_loses ? Loses::no
                                          : Loses::unknown;
      if (is_selected(name)) result_.sources[name] = source;
    }
  }

  // It ends soon after the request, and has the budgets of that source alone.
  std::string add_witness(const Freedom& freedom, const std::string& source, const char* ending,
                          const Finding& found, const std::string& shows) {
    Scenario witness = freedom.applied(found_.phasings[found.phasing]);
    if (found.asked > 0ns)
      witness.duration = std::min<Time>(
          witness.duration,
          std::chrono::ceil<std::chrono::milliseconds>(found.asked + 2ns * found.most + 1ms));
    const auto is_anothers = [&source](const Budget& budget) { return budget.name != source; };
    witness.budgets.erase(
        std::remove_if(witness.budgets.begin(), witness.budgets.end(), is_anothers),
        witness.budgets.end());
    return witnesses_.emplace(file_names_.next(source + ending), Witness{witness, source + shows})
        .first->first;
  }

  void name_witnesses(const Freedom& freedom) {
    std::vector<std::string> names;
    for (const auto& [name, source] : result_.sources) names.push_back(name);
    for (const std::string& name : names) {
      WorstFigure& latency = result_.sources[name].latency;
      if (latency.found)
        latency.witness = add_witness(freedom, name, "", found_.sources.at(name).latency,
                                      " waits " + format_time(*latency.found));
    }
    for (const std::string& name : names) {
      WorstSource& source = result_.sources[name];
      const SourceFindings& found = found_.sources.at(name);
      if (source.response.found)
        source.response.witness =
            add_witness(freedom, name, ".response", found.response,
                        " takes " + format_time(*source.response.found) + " to respond");
      if (source.loses == Loses::yes)
        source.loss_witness = add_witness(freedom, name, ".lost", found.lost, " loses requests");
    }
  }

  void tell_causes() {
    std::vector<std::string> names;
    std::vector<std::function<WorstRequest()>> runs;
    for (const auto& [name, source] : result_.sources) {
      if (!source.latency.found) continue;
      names.push_back(name);
      runs.emplace_back([&name = name, &witness = witnesses_.at(source.latency.witness).scenario] {
        const RunResult run = simulate_latency(witness);
        const SourceResult* seen = run.sources.find(name);
        return seen == nullptr
                   ? WorstRequest{}
                   : (seen->oldest ? seen->oldest : seen->worst).value_or(WorstRequest{});
      });
    }
    const auto requests = results_of(runs, options_.jobs, "explaining");
    for (std::size_t n = 0; n < names.size() && !is_interrupted(); ++n) {
      WorstSource& source = result_.sources[names[n]];
      const WorstRequest request = requests[n].value_or(WorstRequest{});
      source.at = request.at;
      source.causes = request.causes;
      source.story = request.story;
    }
  }

  void judge(std::vector<LimitVerdict>& limits) const {
    const std::vector<LimitVerdict> deadlines = deadlines_of(scenario_);
    for (LimitVerdict& limit : limits) {
      limit.verdict = is_broken(limit, found_, as_given_)    ? Proof::broken
                      : is_proved(limit, bounds_, deadlines) ? Proof::proved
                                                             : Proof::open;
    }
  }

  const Scenario& scenario_;
  const WorstOptions& options_;
  RunResult as_given_;
  Named<SourceBounds> bounds_;
  Findings found_;
  FileNames file_names_;
  std::map<std::string, Witness> witnesses_;
  WorstResult result_;
};

}  // namespace

WorstResult find_worst(const Scenario& described, const WorstOptions& options,
                       Witnesses* witnesses) {
  const Scenario scenario = made_ready(described, RtlSignals::ports);
  return WorstCase(scenario, options).run(witnesses);
}

Named<SourceBounds> find_bounds(const Scenario& scenario, unsigned jobs) {
  return bounds_of(scenario,
                   why_unknowable(scenario).empty() ? measure_costs(scenario, jobs) : OsCosts{});
}

bool proves_all(const Scenario& scenario, const Named<SourceBounds>& bounds) {
  const std::vector<LimitVerdict> deadlines = deadlines_of(scenario);
  const auto holds = [&](const LimitVerdict& limit) { return is_proved(limit, bounds, deadlines); };
  const std::vector<LimitVerdict> budgets = limits_of_budgets(scenario);
  return std::all_of(budgets.begin(), budgets.end(), holds) &&
         std::all_of(deadlines.begin(), deadlines.end(), holds);
}

}  // namespace macirq::tb
