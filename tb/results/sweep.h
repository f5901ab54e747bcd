#pragma once

#include <algorithm>

#include "tb/results/heading.h"
#include "tb/results/run_source.h"
#include "tb/settings/variation.h"

namespace macirq::tb {

struct VariedKey : Variation {
  template <class Archive, class Self>
  static void fields(Archive& archive, Self& self) {
    archive.required("key", self.key);
    archive.required("values", self.values);
  }
};

enum class PointStatus : std::uint8_t { ok, failed, error };
constexpr auto names_of(PointStatus /*any*/) { return std::array{"ok", "failed", "error"}; }

struct PointResult {
  std::size_t index = 0;
  Named<std::string> settings;
  PointStatus status = PointStatus::error;
  std::string detail;  ///< the first violation, or why it could not be run
  bool prediction = true;
  Named<SourceSummary> sources;

  template <class Archive, class Self>
  static void verdict_fields(Archive& archive, Self& self) {
    archive.required("status", self.status);
    archive.required("detail", self.detail);
    archive("prediction", self.prediction);
  }
  template <class Archive, class Self>
  static void fields(Archive& archive, Self& self) {
    archive.required("index", self.index);
    archive("settings", self.settings);
    verdict_fields(archive, self);
    archive("sources", self.sources);
  }
};

/// `macirq sweep` and `macirq merge`
struct SweepResult : Heading {
  std::vector<VariedKey> vary;
  std::optional<std::string> shard;  ///< "K/N"
  std::vector<PointResult> points;

  std::vector<Variation> variations() const { return {vary.begin(), vary.end()}; }
  /// The number of points that the whole sweep has.
  std::size_t whole_size() const { return count_points(variations()); }
  std::size_t count(PointStatus status) const {
    const auto has_it = [status](const PointResult& point) { return point.status == status; };
    return static_cast<std::size_t>(std::count_if(points.begin(), points.end(), has_it));
  }
  bool has_failed() const { return partial || count(PointStatus::ok) < points.size(); }

  template <class Archive, class Self>
  static void fields(Archive& archive, Self& self) {
    Heading::fields(archive, self);
    archive.required("vary", self.vary);
    archive.if_set("shard", self.shard);
    archive.if_set("partial", self.partial);
    archive.required("points", self.points);
  }
};

}  // namespace macirq::tb
