#include "tb/experiments/sweep.h"

#include <algorithm>
#include <map>
#include <set>

#include <fmt/format.h>

#include "tb/experiments/latency.h"
#include "tb/experiments/result.h"
#include "tb/host/interruption.h"
#include "tb/results/json.h"
#include "tb/results/result_file.h"
#include "tb/runs/replies.h"
#include "tb/runs/survey.h"
#include "tb/text/text.h"

namespace macirq::tb {
namespace {

using Points = std::map<std::size_t, PointResult>;

PointResult summary_of(const RunResult& run) {
  PointResult point;
  point.status = run.violations.empty() ? PointStatus::ok : PointStatus::failed;
  if (!run.violations.empty())
    point.detail = run.violations.front().rule + ": " + run.violations.front().detail;
  point.prediction = run.prediction;
  for (const auto& [name, source] : run.sources)
    point.sources[name] = static_cast<const SourceSummary&>(source);
  return point;
}

PointResult point_from(const Reply& reply) {
  if (reply.kind == Reply::Kind::done) return from_reply<PointResult>(reply.text);
  PointResult point;
  point.status = PointStatus::error;
  point.detail = reply.text;
  return point;
}

// Each point's index and settings follow from its place.
void add_points(SweepResult& result, Points points, std::size_t expected) {
  result.partial = points.size() < expected;
  const std::vector<Variation> variations = result.variations();
  for (auto& placed : points) {
    PointResult& point = result.points.emplace_back(std::move(placed.second));
    point.index = placed.first;
    point.settings = {};
    for (const Entry& setting : settings_of_point(variations, point.index))
      point.settings[setting.key] = setting.value;
  }
}

Named<Scalar> without_varied(const Named<Scalar>& config,
                             const std::vector<Variation>& variations) {
  std::set<std::string> varied;
  for (const Variation& variation : variations)
    varied.insert({variation.key, lower(variation.key)});
  Named<Scalar> rest;
  for (const auto& [key, value] : config) {
    if (varied.count(key) == 0) rest[key] = value;
  }
  return rest;
}

// What all shards of one sweep have in common.
SweepResult common_part(const SweepResult& shard) {
  SweepResult common;
  common.model_version = shard.model_version;
  common.config = shard.config;
  common.basis = shard.basis;
  common.vary = shard.vary;
  return common;
}

}  // namespace

Sweep::Sweep(std::vector<Variation> variations, Loader load)
    : variations_(std::move(variations)), load_(std::move(load)), base_(find_base()) {}

// Of a large sweep only some points are tried, and a prime stride spreads them over all.
Scenario Sweep::find_base() const {
  constexpr std::size_t most_tried = 500;
  constexpr std::size_t stride = 104'729;
  static_assert(stride > most_points);
  const std::size_t count = count_points(variations_);
  std::string first_error;
  for (std::size_t n = 0; n < std::min(count, most_tried) && !is_interrupted(); ++n) {
    try {
      return made_ready(
          load_(settings_of_point(variations_, count <= most_tried ? n : n * stride % count)),
          RtlSignals::ports);
    } catch (const InputError& error) {
      if (n == 0) first_error = error.what();
    }
  }
  throw InputError(first_error);
}

std::vector<std::string> Sweep::inputs() const {
  std::vector<std::string> files = base_.files;
  std::error_code ignored;
  for (const Variation& variation : variations_) {
    std::copy_if(variation.values.begin(), variation.values.end(), std::back_inserter(files),
                 [&ignored](const std::string& value) {
                   return std::filesystem::is_regular_file(value, ignored);
                 });
  }
  return files;
}

SweepResult Sweep::run(const Shard& shard, unsigned jobs) const {
  std::vector<std::size_t> indices;
  std::vector<Job> runs;
  for (std::size_t index = shard.number - 1; index < count_points(variations_);
       index += shard.count) {
    indices.push_back(index);
    runs.emplace_back([this, index] {
      const Scenario point = load_(settings_of_point(variations_, index));
      return as_reply(summary_of(simulate_latency(made_ready(point, RtlSignals::ports))));
    });
  }
  // Kept as replies until the end: a fork costs more for each page that the parent holds.
  std::map<std::size_t, Reply> replies;
  for_each_reply(
      runs, jobs,
      [&](std::size_t job, Reply reply) {
        if (!is_interrupted()) replies.emplace(indices[job], std::move(reply));
      },
      "sweeping");

  Points points;
  for (const auto& [index, reply] : replies) points[index] = point_from(reply);
  auto result = new_result<SweepResult>(base_);
  result.config = without_varied(result.config, variations_);
  for (const Variation& variation : variations_) result.vary.push_back({variation});
  if (shard.count > 1) result.shard = fmt::format("{}/{}", shard.number, shard.count);
  add_points(result, std::move(points), runs.size());
  return result;
}

SweepResult merge_sweeps(const std::vector<std::string>& paths) {
  SweepResult result;
  Points points;
  for (const std::string& path : paths) {
    const SweepResult shard = read_sweep(path);
    if (result.vary.empty()) result = common_part(shard);
    if (shard.model_version != result.model_version)
      throw InputError({path}, "it comes from another version of the model than " + paths.front());
    if (json_text(result) != json_text(common_part(shard)))
      throw InputError({path},
                       "its settings or what it varies differ from those of " + paths.front());
    const std::size_t count = shard.whole_size();
    if (count == 0 || count > most_points)
      throw InputError({path}, "it varies too little or too much to be a sweep");
    for (const PointResult& point : shard.points) {
      if (point.index >= count)
        throw InputError({path}, fmt::format("this sweep has no point {}", point.index));
      const auto [place, is_new] = points.emplace(point.index, point);
      PointResult& known = place->second;
      if (known.status == PointStatus::error) known = point;  // it was tried again
      if (!is_new && point.status != PointStatus::error && json_text(known) != json_text(point))
        throw InputError(
            {path}, fmt::format("an earlier file has another result for point {}", point.index));
    }
  }
  add_points(result, std::move(points), result.whole_size());
  return result;
}

}  // namespace macirq::tb
