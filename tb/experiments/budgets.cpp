#include "tb/experiments/budgets.h"

#include <fmt/format.h>

#include "tb/text/text.h"

namespace macirq::tb {
namespace {

struct Measured {
  std::int64_t figure;
  Nanoseconds at;
};

// Requests that still wait are the slowest of all, once there are enough of them to matter. A
// timer has only one, which stands for every period that it has missed.
Nanoseconds p99_with_pending(const SourceRecord& record, const SourceResult& source,
                             Nanoseconds end) {
  const Nanoseconds of_served = source.latency.p99.value_or(0ns);
  std::int64_t slower = 0;
  for (const Wait& wait : record.waiting) {
    if (end - wait.asked > of_served)
      slower += 1 + (source.timer ? (end - wait.asked) / source.timer->period : 0);
  }
  return slower * 100 > source.served + slower ? source.oldest_pending.value_or(0ns) : of_served;
}

// A request that is never served must not pass for a quick one.
Measured measure(BudgetLimit limit, const SourceRecord& record, const SourceResult& source,
                 Nanoseconds end) {
  switch (limit) {
    case BudgetLimit::lost: return {source.lost, end};
    case BudgetLimit::late: return {source.late, end};
    case BudgetLimit::p99: return {p99_with_pending(record, source, end).count(), end};
    case BudgetLimit::response: {
      const Nanoseconds longest = source.longest_response().value_or(0ns);
      return {longest.count(), longest > source.response.max ? end - longest : record.slowest_at};
    }
    default: {
      const Nanoseconds longest = source.longest_wait().value_or(0ns);
      return {longest.count(), source.is_starved() ? end - longest : record.worst_at};
    }
  }
}

std::string excess(BudgetLimit limit, std::int64_t measured, std::int64_t allowed) {
  if (limit == BudgetLimit::lost)
    return fmt::format("lost {} requests, and may lose {}", measured, allowed);
  if (limit == BudgetLimit::late)
    return fmt::format("had {} late requests, and may have {}", measured, allowed);
  return fmt::format("has a {} of {}, and may have {}", name_of(limit), format_time(measured * 1ns),
                     format_time(allowed * 1ns));
}

}  // namespace

std::vector<std::pair<BudgetLimit, std::int64_t>> limits_of(const Budget& budget) {
  std::vector<std::pair<BudgetLimit, std::int64_t>> limits;
  if (budget.max) limits.emplace_back(BudgetLimit::max, *budget.max / 1ns);
  if (budget.p99) limits.emplace_back(BudgetLimit::p99, *budget.p99 / 1ns);
  if (budget.response) limits.emplace_back(BudgetLimit::response, *budget.response / 1ns);
  if (budget.lost) limits.emplace_back(BudgetLimit::lost, *budget.lost);
  if (budget.late) limits.emplace_back(BudgetLimit::late, *budget.late);
  return limits;
}

void judge(const Budget& budget, const SourceRecord& record, RunResult& result) {
  const SourceResult& source = result.sources.at(budget.name);
  for (const auto& [limit, allowed] : limits_of(budget)) {
    const auto [measured, at] = measure(limit, record, source, result.simulated);
    const bool was_tried =
        limit == BudgetLimit::response ? source.response.max.has_value() : source.served > 0;
    result.budgets.push_back(
        {budget.name, limit, allowed, measured, was_tried && measured <= allowed});
    if (result.budgets.back().kept) continue;
    result.violations.push_back(
        {"budget", measured > allowed ? at : result.simulated,
         in_quotes(budget.name) + " " +
             (measured > allowed
                  ? excess(limit, measured, allowed)
                  : fmt::format("{} in this run, so its budget for '{}' is not kept",
                                source.served > 0 ? "never finished its work" : "never ran",
                                name_of(limit)))});
  }
}

}  // namespace macirq::tb
