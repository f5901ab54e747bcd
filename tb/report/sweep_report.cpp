#include "tb/report/sweep_report.h"

#include <map>
#include <set>

#include <fmt/format.h>

#include "tb/experiments/sweep.h"
#include "tb/report/figures.h"
#include "tb/report/table.h"

namespace macirq::tb {
namespace {

Table::Row settings_row(const Json& point) {
  Table::Row row;
  for (const Json& value : point["settings"]) row.push_back(text(value));
  return row;
}

std::int64_t total_of(const Json& point, const char* count) {
  std::int64_t total = 0;
  for (const Json& source : point["sources"])
    total += std::clamp<std::int64_t>(source[count], 0, INT64_MAX >> 20);
  return total;
}

std::string points_table(const Json& result, const std::vector<std::string>& sources) {
  Table::Row header;
  for (const Json& variation : result["vary"]) header.push_back(text(variation["key"]));
  const std::size_t keys = header.size();
  header.insert(header.end(), {"status", "lost", "late"});
  header.insert(header.end(), sources.begin(), sources.end());
  Table table(header, keys + 1);
  if (!sources.empty()) table.group(keys + 3, header.size() - 1, "max, µs");
  for (const Json& point : result["points"]) {
    Table::Row row = settings_row(point);
    row.push_back(text(point["status"]));
    for (const char* count : {"lost", "deadline_misses"})
      row.push_back(point["sources"].empty() ? "-" : std::to_string(total_of(point, count)));
    for (const std::string& name : sources) row.push_back(longest_wait_text(point, name));
    table.add(row);
  }
  return table.str();
}

}  // namespace

std::vector<std::string> sweep_failures(const Json& result) {
  constexpr std::size_t most = 10;
  std::set<std::string> seen;
  std::vector<std::string> lines;
  for (const Json& point : result["points"]) {
    if (point["status"] == "ok" || seen.size() == most ||
        !seen.insert(text(point["detail"])).second)
      continue;
    lines.push_back(
        fmt::format("At {}: {}", fmt::join(settings_row(point), ", "), text(point["detail"])));
  }
  return lines;
}

std::vector<std::string> sources_of_sweep(const Json& result) {
  std::vector<std::string> names;
  std::set<std::string> seen;
  for (const Json& point : result["points"]) {
    for (const auto& [name, source] : point["sources"].items()) {
      if (source["requests"] != 0 && seen.insert(name).second) names.push_back(name);
    }
  }
  const std::set<std::string> always_there = {"tick", "second", "video", "mouse"};
  std::stable_partition(names.begin(), names.end(),
                        [&](const std::string& name) { return always_there.count(name) == 0; });
  return names;
}

Json longest_wait(const Json& point, const std::string& source) {
  if (!point["sources"].contains(source)) return {};
  const Json& figures = point["sources"][source];
  return is_starved(figures) ? figures["oldest_pending_ns"] : figures["latency_ns"]["max"];
}

std::string longest_wait_text(const Json& point, const std::string& source) {
  const bool goes_on = point["sources"].contains(source) && is_starved(point["sources"][source]);
  return (goes_on ? ">" : "") + microseconds(longest_wait(point, source));
}

std::string sweep_tally(const Json& result) {
  std::map<std::string, std::size_t> counts;
  for (const Json& point : result["points"]) ++counts[text(point["status"])];
  return fmt::format("{} of {} points{}: {} ok, {} failed, {} could not be run",
                     result["points"].size(), size_of_sweep(result),
                     result.contains("shard") ? ", as shard " + text(result["shard"]) : "",
                     counts["ok"], counts["failed"], counts["error"]);
}

std::string sweep_report(const Json& result) {
  std::vector<std::string> sources = sources_of_sweep(result);
  const std::size_t all = sources.size();
  std::size_t width = std::string_view("status  lost  late").size() + 4;
  for (const Json& variation : result["vary"])
    width += std::max<std::size_t>(text(variation["key"]).size(), 8) + 2;
  std::size_t shown = 0;
  while (shown < all &&
         (width += std::max<std::size_t>(sources[shown].size(), 7) + 2) <= page_width)
    ++shown;
  sources.resize(std::min(all, std::max<std::size_t>(shown, 1)));
  std::string failures;
  for (const std::string& failure : sweep_failures(result)) failures += "  " + wrapped(failure, 4);
  return points_table(result, sources) + "\n" + sweep_tally(result) + "\n" + failures + "\n" +
         wrapped(
             "Lost and late count all sources; --csv and --json have every figure of each. A "
             "point is a prediction unless Apple timed its hardware at its depth.") +
         basis_note(result);
}

}  // namespace macirq::tb
