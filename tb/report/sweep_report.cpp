#include "tb/report/sweep_report.h"

#include <algorithm>
#include <functional>
#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "tb/report/figures.h"
#include "tb/report/table.h"
#include "tb/settings/sources.h"

namespace macirq::tb {
namespace {

Table::Row settings_row(const PointResult& point) {
  Table::Row row;
  for (const auto& [key, value] : point.settings) row.push_back(value);
  return row;
}

template <class Count>
std::int64_t total_of(const PointResult& point, Count count) {
  std::int64_t total = 0;
  for (const auto& [name, source] : point.sources)
    total += std::clamp<std::int64_t>(std::invoke(count, source), 0, INT64_MAX >> 20);
  return total;
}

std::string points_table(const SweepResult& result, const std::vector<std::string>& sources) {
  Table::Row header;
  for (const Variation& variation : result.vary) header.push_back(variation.key);
  const std::size_t keys = header.size();
  header.insert(header.end(), {"status", "lost", "late"});
  header.insert(header.end(), sources.begin(), sources.end());
  Table table(header, keys + 1);
  if (!sources.empty()) table.group(keys + 3, header.size() - 1, "max, µs");
  for (const PointResult& point : result.points) {
    Table::Row row = settings_row(point);
    row.push_back(name_of(point.status));
    for (const std::int64_t total :
         {total_of(point, &SourceSummary::lost), total_of(point, &SourceSummary::late_requests)})
      row.push_back(point.sources.empty() ? "-" : std::to_string(total));
    for (const std::string& name : sources) row.push_back(longest_wait_text(point, name));
    table.add(row);
  }
  return table.str();
}

}  // namespace

std::vector<std::string> sweep_failures(const SweepResult& result) {
  constexpr std::size_t most = 10;
  std::set<std::string> seen;
  std::vector<std::string> lines;
  for (const PointResult& point : result.points) {
    if (point.status == PointStatus::ok || seen.size() == most || !seen.insert(point.detail).second)
      continue;
    lines.push_back(fmt::format("At {}: {}", fmt::join(settings_row(point), ", "), point.detail));
  }
  return lines;
}

std::vector<std::string> sources_of_sweep(const SweepResult& result) {
  std::vector<std::string> names;
  std::set<std::string> seen;
  for (const PointResult& point : result.points) {
    for (const auto& [name, source] : point.sources) {
      if (source.requests != 0 && seen.insert(name).second) names.push_back(name);
    }
  }
  std::stable_partition(names.begin(), names.end(), std::not_fn(is_always_at_work));
  return names;
}

std::optional<Nanoseconds> longest_wait(const PointResult& point, const std::string& source) {
  const SourceSummary* figures = point.sources.find(source);
  return figures != nullptr ? figures->longest_wait() : std::nullopt;
}

std::string longest_wait_text(const PointResult& point, const std::string& source) {
  const SourceSummary* figures = point.sources.find(source);
  const bool goes_on = figures != nullptr && figures->is_starved();
  return (goes_on ? ">" : "") + microseconds(longest_wait(point, source));
}

std::string sweep_tally(const SweepResult& result) {
  return fmt::format("{} of {} points{}: {} ok, {} failed, {} could not be run",
                     result.points.size(), result.whole_size(),
                     result.shard ? ", as shard " + *result.shard : "",
                     result.count(PointStatus::ok), result.count(PointStatus::failed),
                     result.count(PointStatus::error));
}

std::string sweep_report(const SweepResult& result) {
  std::vector<std::string> sources = sources_of_sweep(result);
  const std::size_t all = sources.size();
  std::size_t width = std::string_view("status  lost  late").size() + 4;
  for (const Variation& variation : result.vary)
    width += std::max<std::size_t>(variation.key.size(), 8) + 2;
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
