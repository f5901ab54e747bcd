// Structs through a worker's pipe.
#pragma once

#include "tb/host/workers.h"
#include "tb/results/json.h"

namespace macirq::tb {

template <class T>
std::string as_reply(const T& value) {
  return reply_text(json_of(value));
}

template <class T>
T from_reply(const std::string& reply) {
  return read_as<T>(parse_json(reply));
}

/// Runs each job in a worker, as run_in_workers does. One that never began gives nothing.
template <class T>
std::vector<std::optional<T>> results_of(const std::vector<std::function<T()>>& jobs,
                                         unsigned at_once,
                                         const std::string& doing = "simulating") {
  std::vector<Job> as_text;
  as_text.reserve(jobs.size());
  for (const auto& job : jobs) as_text.emplace_back([&job] { return as_reply(job()); });
  std::vector<std::optional<T>> results;
  for (const std::string& reply : run_in_workers(as_text, at_once, doing))
    results.push_back(reply.empty() ? std::nullopt : std::optional(from_reply<T>(reply)));
  return results;
}

}  // namespace macirq::tb
