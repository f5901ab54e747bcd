#include "tb/experiments/validate.h"

#include <algorithm>
#include <iostream>
#include <list>

#include <fnmatch.h>

#include "tb/checks/bench.h"
#include "tb/experiments/result.h"
#include "tb/host/interruption.h"
#include "tb/host/output_file.h"
#include "tb/rtl/with_rtl.h"
#include "tb/runs/replies.h"
#include "tb/text/text.h"

namespace macirq::tb {
namespace {

constexpr Nanoseconds shown_around_failure = 300us;

bool matches(const std::string& name, const std::string& pattern) {
  if (pattern.find_first_of("*?[") == std::string::npos)
    return lower(name).find(lower(pattern)) != std::string::npos;
  return fnmatch(pattern.c_str(), name.c_str(), FNM_CASEFOLD) == 0;
}

std::vector<Check> selected(const Checks& all, const std::vector<std::string>& patterns) {
  std::vector<Check> checks;
  for (const Check& check : all) {
    const auto selects = [&check](const std::string& pattern) {
      return matches(check.name, pattern);
    };
    if (patterns.empty() || std::any_of(patterns.begin(), patterns.end(), selects))
      checks.push_back(check);
  }
  for (const std::string& pattern : patterns) {
    const auto is_selected = [&pattern](const Check& check) {
      return matches(check.name, pattern);
    };
    if (std::any_of(checks.begin(), checks.end(), is_selected)) continue;
    throw InputError({"--only " + pattern},
                     "no check has such a name; `macirq list checks` gives them");
  }
  return checks;
}

CheckResult run_check(const Check& check, const Scenario& scenario, const RunOptions& options) {
  const Verdict verdict = Bench(check, scenario, options).run();
  CheckResult row{check.name, CheckStatus::pass, verdict.measured, check.relies_on,
                  verdict.simulated / 1ns * 1ns};
  if (verdict.was_stopped) {
    row.status = CheckStatus::skip;
    row.detail = "a module called sc_stop() before it ended";
  }
  if (const std::optional<Failure>& failure = verdict.failure) {
    row.status = CheckStatus::fail;
    row.detail = fmt::format("Expected {}. Saw {}, at {:.3f} µs after power-on.", failure->expected,
                             failure->seen, static_cast<double>(failure->at / 1ns) / 1e3);
    row.expected = failure->expected;
    row.seen = failure->seen;
    row.at = failure->at / 1ns * 1ns;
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

  void run() {
    std::vector<Job> jobs;
    for (std::size_t n = 0; n < checks_.size(); ++n) {
      const Check& check = checks_[n];
      rows.push_back(
          {check.name, CheckStatus::skip,
           check.skipped_because.empty() ? "the run was interrupted" : check.skipped_because,
           check.relies_on});
      if (!check.skipped_because.empty()) continue;
      ran_.push_back(n);
      jobs.push_back(job_for(n, {}));
    }
    for_each_reply(
        jobs, jobs_,
        [this](std::size_t job, const Reply& reply) {
          if (is_interrupted()) return;
          CheckResult& row = rows[ran_[job]];
          if (reply.kind == Reply::Kind::done) {
            row = from_reply<CheckResult>(reply.text);
          } else {
            row.status = CheckStatus::fail;
            row.detail = "The simulation was given up: " + reply.text;
          }
        },
        "checking");
    is_cut_short = is_interrupted();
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
  selected(checks_for(described), what.only);  // a bad pattern need not wait for the compiler
  const Scenario scenario = with_rtl(described, RtlSignals::all, CardDrivers::optional);
  Validation validation(scenario, selected(checks_for(scenario), what.only), options.jobs);
  validation.run();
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
  return result;
}

}  // namespace macirq::tb
