#include "tb/experiments/compare.h"

#include <cmath>
#include <cstdlib>

#include <fmt/format.h>

#include "tb/experiments/result_file.h"
#include "tb/settings/input_error.h"
#include "tb/settings/text.h"

namespace macirq::tb {
namespace {

// One thing that a result says. Of numbers, more is worse.
struct Figure {  // NOLINT(bugprone-exception-escape): it sees a throw in Json's constructor of null
  std::string subject;
  std::string name;
  Json value;
  double per = 1;  ///< what a count is judged against, so that runs may differ in length
};

std::string kind_of(const Json& result) {
  if (result.contains("sources")) return "run";
  if (result.contains("depths")) return "cursor";
  return result.contains("checks") ? "validate" : "";
}

// It throws for anything else.
Json number_or_null(const Json& value) {
  if (!value.is_null()) value.get<double>();
  return value;
}

void add_source(std::vector<Figure>& figures, const std::string& name, const Json& source) {
  for (const char* statistic : {"mean", "p99", "max"}) {
    figures.push_back({name, std::string(statistic) + "_ns",
                       number_or_null(source.at("latency_ns").at(statistic))});
  }
  const double requests = std::max(source.at("requests").get<double>(), 1.0);
  for (const char* count : {"lost", "deadline_misses"})
    figures.push_back({name, count, number_or_null(source.at(count)), requests});
  const bool starved = source.at("served") == 0 && source.at("requests") > 1;
  figures.push_back({name, "starved", starved ? 1 : 0});
}

void add_depth(std::vector<Figure>& figures, const Json& depth) {
  const std::string name = fmt::format("depth {}", depth.at("depth").get<int>());
  for (const char* statistic : {"mean", "max"}) {
    figures.push_back({name, fmt::format("update_{}_ns", statistic),
                       number_or_null(depth.at("update_ns").at(statistic))});
  }
  figures.push_back(
      {name, "framebuffer_accesses", number_or_null(depth.at("framebuffer_accesses"))});
  for (const char* way : {"inline", "deferred"}) {
    figures.push_back({name, fmt::format("slot_{}_ns", way),
                       number_or_null(depth.at("worst_slot_latency_ns").at(way))});
  }
  figures.push_back({name, "starved", depth.at("update_ns").at("mean").is_null() ? 1 : 0});
}

// It throws Json::exception for a result with a part missing.
std::vector<Figure> figures_of(const Json& result) {
  std::vector<Figure> figures;
  const Json sources = result.value("sources", Json::object());
  for (const auto& [name, source] : sources.items()) add_source(figures, name, source);
  for (const Json& depth : result.value("depths", Json::array())) add_depth(figures, depth);
  for (const Json& check : result.value("checks", Json::array())) {
    figures.push_back({check.at("name"), "verdict", check.at("status").get<std::string>()});
  }
  figures.push_back({"the run", "violations", result.value("violations", Json::array()).size()});
  return figures;
}

const char* judge(const Figure& before, const Figure& after, double tolerance) {
  if (after.value == "fail") return "regression";
  if (before.value == "fail" && after.value == "pass") return "better";
  if (!before.value.is_number() || !after.value.is_number()) return "changed";
  const double old = before.value.get<double>() / before.per;
  const double now = after.value.get<double>() / after.per;
  constexpr double rounding = 1e-12;  // 100 * 1.15 is less than 115
  if (std::abs(now - old) <= old * (tolerance + rounding)) return "within tolerance";
  return now > old ? "regression" : "better";
}

Json changed_settings(const Json& before, const Json& after) {
  std::map<std::string, std::array<Json, 2>> both;
  for (const auto& [key, value] : before.items()) both[key][0] = value;
  for (const auto& [key, value] : after.items()) both[key][1] = value;
  Json changes = Json::array();
  for (const auto& [key, values] : both) {
    if (values[0] != values[1])
      changes.push_back({{"key", key}, {"before", values[0]}, {"after", values[1]}});
  }
  return changes;
}

}  // namespace

Json read_result(const std::string& path) {
  return read_result_file(path, [&path](const Json& result) {
    if (kind_of(result).empty() || !result.at("config").is_object()) {
      throw InputError({path}, "it is not a result of run, cursor or validate");
    }
    figures_of(result);
  });
}

Json compare(const Json& before, const Json& after, double tolerance) {
  if (kind_of(before) != kind_of(after)) {
    throw InputError({"compare"}, fmt::format("one result is of {} and the other of {}",
                                              kind_of(before), kind_of(after)));
  }
  std::map<std::pair<std::string, std::string>, Figure> earlier;
  for (const Figure& figure : figures_of(before)) earlier[{figure.subject, figure.name}] = figure;

  Json changes = Json::array();
  int regressions = 0;
  const auto note = [&](const Figure& which, const Figure& old, const Figure& now) {
    const bool is_nothing =
        (old.value.is_null() && now.value == 0) || (old.value == 0 && now.value.is_null());
    if (is_nothing || (old.value == now.value && (old.per == now.per || old.value == 0))) return;
    const std::string verdict = judge(old, now, tolerance);
    regressions += verdict == "regression" ? 1 : 0;
    changes.push_back({{"subject", which.subject},
                       {"figure", which.name},
                       {"before", old.value},
                       {"after", now.value},
                       {"verdict", verdict}});
  };
  for (const Figure& figure : figures_of(after)) {
    const auto old = earlier.extract({figure.subject, figure.name});
    note(figure, old ? old.mapped() : Figure{}, figure);
  }
  for (const auto& [key, gone] : earlier) note(gone, gone, {});

  Json result = {
      {"format", result_format}, {"compared", kind_of(after)},
      {"tolerance", tolerance},  {"settings", changed_settings(before["config"], after["config"])},
      {"changes", changes},      {"regressions", regressions}};
  if (is_partial(before) || is_partial(after)) result["partial"] = true;
  return result;
}

double parse_tolerance(const std::string& text) {
  char* end = nullptr;
  const double percent = std::strtod(text.c_str(), &end);
  const std::string unit = trimmed(end);
  // A bare 0.05 could mean 5 % as well.
  const bool clear = unit == "%" || (unit.empty() && (percent == 0 || percent >= 1));
  if (end == text.c_str() || !clear || !std::isfinite(percent) || percent < 0) {
    throw InputError({"--tolerance " + text}, "write a percentage, such as 5%");
  }
  return percent / 100;
}

}  // namespace macirq::tb
