#include "tb/report/worst_report.h"

#include <map>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "tb/report/figures.h"
#include "tb/report/table.h"

namespace macirq::tb {
namespace {

std::string bounds_table(const WorstResult& result) {
  Table table({"source", "found", "bound", "found", "bound", "loses"});
  table.group(1, 2, "latency, µs");
  table.group(3, 4, "response, µs");
  for (const auto& [name, source] : result.sources) {
    table.add({name, microseconds(source.latency.found), microseconds(source.latency.bound),
               microseconds(source.response.found), microseconds(source.response.bound),
               name_of(source.loses)});
  }
  std::string notes;
  for (const std::string& note : missing_bounds(result)) notes += wrapped(note);
  return table.str() + notes;
}

std::string limits_table(const WorstResult& result) {
  Table table({"source", "limit", "allowed", "found", "bound", "verdict"}, 2);
  for (const auto& limits : {result.budgets, result.deadlines}) {
    for (const LimitVerdict& limit : limits) table.add(cells_of_limit(result, limit));
  }
  return result.budgets.empty() && result.deadlines.empty()
             ? ""
             : "\nBudgets and deadlines, in µs or requests\n" + table.str();
}

std::string causes_found(const WorstResult& result) {
  constexpr std::size_t most = 12;
  std::string lines;
  std::size_t shown = 0;
  for (const auto& [name, source] : result.sources) {
    if (source.causes.empty() || shown++ >= most) continue;
    lines += "  " + wrapped(fmt::format("{} {}: {}", name, microseconds(source.latency.found),
                                        main_causes_of(source.causes)),
                            4);
  }
  if (shown > most) lines += fmt::format("  and {} more, which --json has\n", shown - most);
  return lines.empty() ? "" : "\nCauses of each latency that was found, in µs\n" + lines;
}

}  // namespace

std::vector<std::string> cells_of_limit(const WorstResult& result, const LimitVerdict& limit) {
  const WorstSource* source = result.sources.find(limit.source);
  const WorstFigure figure = source == nullptr || is_count(limit.limit) ? WorstFigure{}
                             : is_of_response(limit.limit)              ? source->response
                                                                        : source->latency;
  return {limit.source,
          name_of(limit.limit),
          is_count(limit.limit) ? text(limit.allowed) : microseconds(limit.allowed * 1ns),
          microseconds(limit.limit == BudgetLimit::p99 ? std::nullopt : figure.found),
          microseconds(figure.bound),
          name_of(limit.verdict)};
}

std::vector<std::string> missing_bounds(const WorstResult& result) {
  constexpr std::size_t most_named = 8;
  std::map<std::string, std::vector<std::string>> by_reason;
  for (const auto& [name, source] : result.sources) {
    if (!source.latency.bound) {
      by_reason[source.latency.why].push_back(name);
    } else if (!source.response.bound) {
      by_reason[source.response.why].push_back("the response of " + name);
    }
  }
  std::vector<std::string> notes;
  for (auto& [why, names] : by_reason) {
    if (const std::size_t count = names.size(); count > most_named) {
      names.resize(most_named);
      names.push_back(fmt::format("and {} more", count - most_named));
    }
    notes.push_back(fmt::format("No bound for {}: {}.", fmt::join(names, ", "), why));
  }
  return notes;
}

std::string largest_note(const WorstResult& result) {
  if (!result.largest) return "";
  const auto& [key, value, is_limit] = *result.largest;
  if (!value)
    return fmt::format(
        "No value of {} has every budget and deadline proved. The figures are for the scenario as "
        "it is.",
        key);
  return fmt::format(
      "The largest {} with every budget and deadline proved is {}{}. The figures are for that "
      "value.",
      key, *value, is_limit ? ", which is the most that it can be" : "");
}

std::string method_note(const WorstResult& result) {
  return fmt::format(
      "Found is the worst of {} runs that were aimed at it. The bound is from response-time "
      "analysis, and holds at any phase. Both are of the model and not of a real Macintosh: they "
      "rest on its assumed costs, and --set cost.scale=1.5 shows how much those matter.",
      result.trials);
}

std::string worst_report(const WorstResult& result,
                         const std::optional<std::string>& witness_folder) {
  const std::string largest = largest_note(result);
  const std::string witnesses =
      witness_folder ? "The scenarios in " + *witness_folder +
                           " give each figure that was found, under `macirq run`."
                     : "--witness FOLDER writes a scenario that gives each figure that was found.";
  return fmt::format(
      "Worst case on {} at depth {}\n\n{}{}{}{}\n{}{}{}{}", result.setting("machine"),
      result.setting("video.depth"), largest.empty() ? "" : wrapped(largest) + "\n",
      bounds_table(result), limits_table(result), causes_found(result), wrapped(witnesses),
      wrapped(method_note(result)), prediction_note(result, result.prediction), basis_note(result));
}

}  // namespace macirq::tb
