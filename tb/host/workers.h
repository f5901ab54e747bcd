#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

namespace macirq::tb {

/// Work for a process of its own. What it returns is all that comes back.
using Job = std::function<std::string()>;

/// How a job ended.
struct Reply {
  enum class Kind : std::uint8_t { done, failed, bad_input };
  Kind kind;
  std::string text;  ///< what the job returned, or else what went wrong

  /// The job's text, if it was done. Otherwise throws InputError or std::runtime_error.
  std::string value() &&;
};

/// As run_in_workers, but tells `take` of each job as it ends, however it ended. After an
/// interruption no job begins, and those that have begun are cut short. `doing` is for the line
/// that shows progress, and `lengths`, in any unit, for jobs that are not all alike.
void for_each_reply(const std::vector<Job>& jobs, unsigned at_once,
                    const std::function<void(std::size_t job, Reply)>& take,
                    const std::string& doing = "simulating", std::vector<double> lengths = {});

bool is_worker();

/// Tells how much of the calling worker's job is done, from 0 to 1.
void report_done(double share);

/// Ends the calling worker's job as if it had thrown InputError. A signal handler may call it.
[[noreturn]] void abandon_job(std::string_view why);

/// Forks a worker for each job, at most `at_once` at a time, and returns their results in the order
/// of the jobs. SystemC elaborates once in a process, so every simulation goes through here and the
/// caller never elaborates. Throws if a job does or its worker dies. A job that never began, after
/// an interruption, has an empty result.
std::vector<std::string> run_in_workers(const std::vector<Job>& jobs, unsigned at_once,
                                        const std::string& doing = "simulating");

/// The number of cores that this process may use.
unsigned usable_cores();

}  // namespace macirq::tb
