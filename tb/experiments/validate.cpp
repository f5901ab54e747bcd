#include "tb/experiments/validate.h"

#include <algorithm>
#include <iostream>
#include <list>
#include <map>

#include "tb/checks/bench.h"
#include "tb/checks/selection.h"
#include "tb/experiments/result.h"
#include "tb/host/interruption.h"
#include "tb/host/output_file.h"
#include "tb/runs/replies.h"
#include "tb/runs/survey.h"
#include "tb/text/input_error.h"
#include "tb/text/text.h"

namespace macirq::tb {
namespace {

constexpr Nanoseconds shown_around_failure = 300us;

CheckResult run_check(const Check& check, const Scenario& scenario, const RunOptions& options) {
  const Verdict verdict = check.without_board ? check.without_board(scenario, options.trace)
                                              : Bench(check, scenario, options).run();
  CheckResult row{check.name, CheckStatus::pass, verdict.measured, check.relies_on,
                  verdict.simulated / 1ns * 1ns};
  if (verdict.skipped_because) {
    row.status = CheckStatus::skip;
    row.detail = *verdict.skipped_because;
  }
  if (const std::optional<Failure>& failure = verdict.failure) {
    row.status = CheckStatus::fail;
    row.symptom = failure->symptom.empty() ? usual_symptom(check.name) : failure->symptom;
    row.detail = fmt::format(
        "Expected {}. Saw {}, at {:.3f} µs after power-on. On a Macintosh, {}.", failure->expected,
        failure->seen, static_cast<double>(failure->at / 1ns) / 1e3, *row.symptom);
    row.expected = failure->expected;
    row.seen = failure->seen;
    row.at = failure->at / 1ns * 1ns;
  }
  row.notes = verdict.notes;
  for (const std::string& note : row.notes) {
    if (!ends_with(row.detail, ".")) row.detail += ".";
    row.detail += fmt::format(" Note: {}{}", note, ends_with(note, ".") ? "" : ".");
  }
  return row;
}

std::string file_name_for(std::string name) {
  const auto awkward = [](unsigned char letter) {
    return std::isalnum(letter) == 0 && letter != '.';
  };
  std::replace_if(name.begin(), name.end(), awkward, '_');
  return name + ".vcd";
}

class Validation {
 public:
  Validation(const Scenario& scenario, std::vector<Check> checks, unsigned jobs)
      : scenario_(scenario), checks_(std::move(checks)), jobs_(jobs) {}

  void run(bool fail_fast) {
    std::vector<Job> jobs;
    std::vector<double> lengths;
    std::optional<std::size_t> stopped_at;  // a worker has it as it was at the fork
    for (std::size_t n = 0; n < checks_.size(); ++n) {
      const Check& check = checks_[n];
      rows.push_back(
          {check.name, CheckStatus::skip,
           check.skipped_because.empty() ? "the run was interrupted" : check.skipped_because,
           check.relies_on});
      if (!check.skipped_because.empty()) continue;
      ran_.push_back(n);
      jobs.emplace_back([&stopped_at, job = job_for(n, {})] { return stopped_at ? "" : job(); });
      lengths.push_back(std::chrono::duration<double>(check.usual_length).count());
    }
    for_each_reply(
        jobs, jobs_,
        [&](std::size_t job, const Reply& reply) {
          if (is_interrupted() || (stopped_at && ran_[job] > *stopped_at)) return;
          CheckResult& row = rows[ran_[job]];
          if (reply.kind == Reply::Kind::done) {
            row = from_reply<CheckResult>(reply.text);
          } else {
            row.status = CheckStatus::fail;
            row.detail = "The simulation was given up: " + reply.text;
          }
          apply_waivers(scenario_.waivers, row);
          if (fail_fast && row.status == CheckStatus::fail) stopped_at = ran_[job];
        },
        "checking", lengths);
    is_cut_short = is_interrupted();
    for (const std::size_t n : ran_) {
      if (stopped_at && n > *stopped_at)
        rows[n] = {rows[n].name, CheckStatus::skip, rows[*stopped_at].name + " had failed",
                   rows[n].relies_on};
    }
  }

  // A failure follows from an earlier one if it goes away once the part that failed there is ours.
  // Among the checks of one part, that cannot be tried.
  void find_causes() {
    struct Question {
      std::size_t row;
      std::size_t cause;
    };
    std::vector<Question> questions;
    std::vector<Job> jobs;
    std::map<Part, std::size_t> first_failure_of;
    for (const std::size_t n : ran_) {
      if (!has_failed(n)) continue;
      const Check& check = checks_[n];
      for (const auto& [part, cause] : first_failure_of) {
        if (part == check.subject) continue;
        questions.push_back({n, cause});
        jobs.emplace_back([this, &check, part = part] {
          Scenario mended = scenario_;
          use_stock(part, mended);
          return as_reply(run_check(check, mended, {}));
        });
      }
      note_likely_cause(n);
      if (!check.subject) continue;
      std::size_t& first = first_failure_of.try_emplace(*check.subject, n).first->second;
      if (rows[first].status == CheckStatus::waived) first = n;
    }
    std::vector<bool> passes(jobs.size());
    const auto take = [&passes](std::size_t job, const Reply& reply) {
      passes[job] = reply.kind == Reply::Kind::done && !is_interrupted() &&
                    from_reply<CheckResult>(reply.text).status == CheckStatus::pass;
    };
    for_each_reply(jobs, jobs_, take, "finding causes");
    for (std::size_t job = 0; job < jobs.size(); ++job) {
      CheckResult& row = rows[questions[job].row];
      const Check& cause = checks_[questions[job].cause];
      if (!passes[job] || row.follows) continue;
      row.follows = cause.name;
      row.detail += fmt::format(
          " It follows from an earlier failure: it passes with the stock {}, in place of the one "
          "that failed {}.",
          title_of(cause.subject.value()), cause.name);
    }
  }

  // A run is the same each time, so a failure's waveform comes from running it again.
  void record_failures(const std::filesystem::path& folder) {
    std::list<OutputFile> files;
    std::vector<Job> jobs;
    for (const std::size_t n : ran_) {
      if (!rows[n].at) continue;
      std::filesystem::create_directories(folder);
      const std::string name = file_name_for(checks_[n].name);
      TraceFile file{files.emplace_back(folder / name).draft(), TraceFormat::vcd, name};
      if (const auto save_file = save_file_for(folder / name))
        file.save_file = files.emplace_back(*save_file).draft();
      jobs.push_back(job_for(n, {{file}}));
    }
    run_in_workers(jobs, jobs_, "tracing");
    if (is_interrupted()) return;
    for (OutputFile& file : files) file.commit();
    for (CheckResult& row : rows) {
      if (row.at) row.waveform = file_name_for(row.name);
    }
  }

  void record_one(const TraceOptions& trace) {
    if (ran_.empty())
      throw InputError({"--trace"}, "every selected check is skipped on this machine");
    const auto failed = std::find_if(ran_.begin(), ran_.end(),
                                     [this](std::size_t n) { return rows[n].at.has_value(); });
    run_in_workers({job_for(failed != ran_.end() ? *failed : ran_.front(), trace)}, 1, "tracing");
  }

  std::vector<CheckResult> rows;
  bool is_cut_short = false;

 private:
  bool has_failed(std::size_t n) const {
    return rows[n].status == CheckStatus::fail || rows[n].status == CheckStatus::waived;
  }

  void note_likely_cause(std::size_t n) {
    const std::vector<std::string>& basis = checks_[n].rests_on;
    for (std::size_t earlier = 0; earlier < n; ++earlier) {
      if (!has_failed(earlier) || std::count(basis.begin(), basis.end(), rows[earlier].name) == 0)
        continue;
      rows[n].follows = rows[earlier].name;
      rows[n].detail +=
          " It may follow from the failure of " + rows[earlier].name + ", which it rests on.";
      return;
    }
  }

  Job job_for(std::size_t n, const TraceOptions& trace) const {
    RunOptions options{trace};
    options.trace.counts_from_power_on = true;
    if (const std::optional<Nanoseconds> at = rows[n].at) {
      options.trace.from = std::max(*at - shown_around_failure, 0ns);
      options.trace.to = *at + shown_around_failure;
      options.trace.failure = at;
    }
    return [this, n, options] { return as_reply(run_check(checks_[n], scenario_, options)); };
  }

  const Scenario& scenario_;
  std::vector<Check> checks_;
  unsigned jobs_;
  std::vector<std::size_t> ran_;
};

}  // namespace

ValidationResult validate(const Scenario& described, const ValidateOptions& what,
                          const RunOptions& options) {
  // A bad pattern need not wait for the compiler, unless that may bring a card's own checks.
  if (described.cards.empty()) select_checks(checks_for(described), what.only, what.skip);
  const Scenario scenario = made_ready(described, RtlSignals::all, Purpose::validating);
  const Checks all = checks_for(scenario);
  Validation validation(scenario, select_checks(all, what.only, what.skip), options.jobs);
  validation.run(what.fail_fast);
  validation.find_causes();
  if (!options.trace.files.empty()) validation.record_one(options.trace);
  try {
    if (!what.waveform_folder.empty()) validation.record_failures(what.waveform_folder);
  } catch (const std::runtime_error& error) {
    std::cerr << "macirq: the failures have no waveforms: " << error.what()
              << '\n';  // the verdicts still stand
  }
  auto result = new_result<ValidationResult>(scenario);
  result.partial = validation.is_cut_short;
  result.checks = std::move(validation.rows);
  if (result.checks.size() < all.size()) result.left_out = all.size() - result.checks.size();
  result.warnings = idle_waivers(scenario.waivers, all, result.checks);
  return result;
}

}  // namespace macirq::tb
