#pragma once

#include "tb/measure/source_record.h"
#include "tb/results/run.h"
#include "tb/settings/scenario.h"

namespace macirq::tb {

/// Each limit that a budget sets, with the requests or nanoseconds that it allows.
std::vector<std::pair<BudgetLimit, std::int64_t>> limits_of(const Budget& budget);

/// Holds a source of `result` to its budget, and adds the verdicts and violations.
void judge(const Budget& budget, const SourceRecord& record, RunResult& result);

}  // namespace macirq::tb
