#pragma once

#include <functional>
#include <string>
#include <vector>

namespace macirq::tb {

/// Work for a process of its own. What it returns is all that comes back.
using Job = std::function<std::string()>;

/// Forks a worker for each job, at most `at_once` at a time, and returns their results in the order
/// of the jobs. SystemC elaborates once in a process, so every simulation goes through here and the
/// caller never elaborates. Throws std::runtime_error if a job throws or its worker dies.
std::vector<std::string> run_in_workers(const std::vector<Job>& jobs, unsigned at_once);

/// The number of cores that this process may use.
unsigned usable_cores();

}  // namespace macirq::tb
