#include "tb/experiments/sweep.h"

#include <map>

#include <fmt/core.h>

#include "tb/experiments/latency.h"
#include "tb/experiments/result_file.h"
#include "tb/host/interruption.h"
#include "tb/host/workers.h"
#include "tb/rtl/with_rtl.h"
#include "tb/settings/text.h"

namespace macirq::tb {
namespace {

using Points = std::map<std::size_t, Json>;

Json time_or_null(const Json& figure) {
  return figure.is_null() ? Json() : Json(figure.get<std::int64_t>());
}

// It throws Json::exception for a source with a part missing.
Json summary_of(const Json& sources) {
  Json all = Json::object();
  for (const auto& [name, source] : sources.items()) {
    Json& summary = all[name];
    for (const char* count : {"requests", "served", "lost", "pending", "deadline_misses"})
      summary[count] = source.at(count).get<std::int64_t>();
    for (const char* statistic : {"min", "mean", "p50", "p99", "max"})
      summary["latency_ns"][statistic] = time_or_null(source.at("latency_ns").at(statistic));
    summary["oldest_pending_ns"] = time_or_null(source.at("oldest_pending_ns"));
  }
  return all;
}

Json outcome_of(const Json& run) {
  const Json& violations = run["violations"];
  const std::string detail = violations.empty() ? ""
                                                : violations[0]["rule"].get<std::string>() + ": " +
                                                      violations[0]["detail"].get<std::string>();
  return {{"status", violations.empty() ? "ok" : "failed"},
          {"detail", detail},
          {"prediction", run["prediction"]},
          {"sources", summary_of(run["sources"])}};
}

Json point_of(const std::vector<Variation>& variations, std::size_t index, const Json& outcome) {
  Json point = {{"index", index}};
  for (const Entry& setting : settings_of_point(variations, index))
    point["settings"][setting.key] = setting.value;
  point["status"] = outcome.at("status").get<std::string>();
  point["detail"] = outcome.at("detail").get<std::string>();
  point["prediction"] = outcome.value("prediction", true);
  point["sources"] = summary_of(outcome.value("sources", Json::object()));
  return point;
}

void add_points(Json& result, Points points, std::size_t expected) {
  if (points.size() < expected) result["partial"] = true;
  Json& list = result["points"] = Json::array();
  for (auto& point : points) list.push_back(std::move(point.second));
}

std::vector<Variation> variations_of(const Json& result) {
  std::vector<Variation> variations;
  for (const Json& variation : result.at("vary"))
    variations.push_back({variation.at("key"), variation.at("values")});
  return variations;
}

// What all shards of one sweep have in common.
Json heading_of(const Json& shard) {
  Json heading = {{"format", result_format}, {"config", shard.at("config")}};
  for (const char* origin : {"fitted", "assumed", "recalled"})
    heading["basis"][origin] = shard.at("basis").at(origin).get<std::vector<std::string>>();
  for (const Variation& variation : variations_of(shard))
    heading["vary"].push_back({{"key", variation.key}, {"values", variation.values}});
  return heading;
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
      return with_rtl(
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

Json Sweep::run(const Shard& shard, unsigned jobs) const {
  std::vector<std::size_t> indices;
  std::vector<Job> runs;
  for (std::size_t index = shard.number - 1; index < count_points(variations_);
       index += shard.count) {
    indices.push_back(index);
    runs.emplace_back([this, index] {
      const Scenario point = load_(settings_of_point(variations_, index));
      return file_text(outcome_of(simulate_latency(with_rtl(point, RtlSignals::ports))));
    });
  }
  // Kept as text until the end: a fork costs more for each page that the parent holds.
  std::map<std::size_t, Reply> replies;
  for_each_reply(
      runs, jobs,
      [&](std::size_t job, Reply reply) {
        if (!is_interrupted()) replies.emplace(indices[job], std::move(reply));
      },
      "sweeping");

  Points points;
  for (const auto& [index, reply] : replies) {
    points[index] = point_of(variations_, index,
                             reply.kind == Reply::Kind::done
                                 ? Json::parse(reply.text)
                                 : Json{{"status", "error"}, {"detail", reply.text}});
  }
  Json result = new_result(base_);
  for (const Variation& variation : variations_) {
    result["config"].erase(lower(variation.key));
    result["config"].erase(variation.key);
    result["vary"].push_back({{"key", variation.key}, {"values", variation.values}});
  }
  if (shard.count > 1) result["shard"] = fmt::format("{}/{}", shard.number, shard.count);
  add_points(result, std::move(points), runs.size());
  return result;
}

Json merge_sweeps(const std::vector<std::string>& paths) {
  Json result;
  Points points;
  for (const std::string& path : paths) {
    read_result_file(path, [&](const Json& shard) {
      if (!shard.contains("vary") || shard["vary"].empty())
        throw InputError({path}, "it is not a result of sweep");
      if (result.is_null()) result = heading_of(shard);
      if (result != heading_of(shard))
        throw InputError({path},
                         "its settings or what it varies differ from those of " + paths.front());
      const std::vector<Variation> variations = variations_of(shard);
      const std::size_t count = count_points(variations);
      if (count == 0 || count > most_points)
        throw InputError({path}, "it varies too little or too much to be a sweep");
      for (const Json& given : shard.at("points")) {
        const auto index = given.at("index").get<std::size_t>();
        if (index >= count)
          throw InputError({path}, fmt::format("this sweep has no point {}", index));
        const Json point = point_of(variations, index, given);
        Json& known = points.emplace(index, point).first->second;
        if (known["status"] == "error") known = point;  // it was tried again
        if (known != point && point["status"] != "error")
          throw InputError({path},
                           fmt::format("an earlier file has another result for point {}", index));
      }
    });
  }
  add_points(result, std::move(points), size_of_sweep(result));
  return result;
}

std::size_t size_of_sweep(const Json& result) { return count_points(variations_of(result)); }

}  // namespace macirq::tb
