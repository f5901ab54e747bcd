#include "tb/report/csv.h"

#include "tb/report/sweep_report.h"
#include "tb/settings/text.h"

namespace macirq::tb {
namespace {

std::string cell(const Json& value) {
  if (value.is_string()) return csv_text(value.get<std::string>());
  return value.is_null() ? "" : value.dump();
}

// Without rows, the names come from `header`.
std::string tabulate(const Json& rows, const Json& result, std::string header) {
  std::string body;
  for (const Json& row : rows) {
    const bool is_first = body.empty();
    if (is_first) header.clear();
    const char* separator = "";
    const auto add = [&](const std::string& name, const Json& value) {
      if (is_first) header += separator + csv_text(name);
      body += separator + cell(value);
      separator = ",";
    };
    for (const auto& [name, value] : row.items()) {
      if (!value.is_object()) {
        add(name, value);
        continue;
      }
      for (const auto& [part, figure] : value.items()) add(std::string(name) + "_" + part, figure);
    }
    body += is_partial(result) ? ",true\n" : "\n";
  }
  return header + (is_partial(result) ? ",partial\n" : "\n") + body;
}

void add_figures(Json& row, const std::string& prefix, const Json& source) {
  for (const char* count : {"requests", "served", "lost", "pending", "deadline_misses"})
    row[prefix + count] = source.value(count, Json());
  for (const char* statistic : {"min", "mean", "p50", "p99", "max"}) {
    row[prefix + "latency_ns"][statistic] =
        source.empty() ? Json() : source["latency_ns"][statistic];
  }
  row[prefix + "oldest_pending_ns"] = source.value("oldest_pending_ns", Json());
}

}  // namespace

std::string latency_csv(const Json& result) {
  Json rows = Json::array();
  for (const auto& [name, source] : result["sources"].items()) {
    Json row = {{"source", name}};
    add_figures(row, "", source);
    row["worst_at_ns"] = source["worst"].is_null() ? Json() : source["worst"]["at_ns"];
    rows.push_back(row);
  }
  return tabulate(rows, result, "source");
}

std::string checks_csv(const Json& result) {
  Json rows = Json::array();
  for (const Json& check : result["checks"]) {
    rows.push_back(
        {{"name", check["name"]}, {"status", check["status"]}, {"detail", check["detail"]}});
  }
  return tabulate(rows, result, "name");
}

std::string comparison_csv(const Json& result) {
  return tabulate(result["changes"], result, "subject,figure,before,after,verdict");
}

std::string cursor_csv(const Json& result) { return tabulate(result["depths"], result, "depth"); }

std::string sweep_csv(const Json& result) {
  const std::vector<std::string> sources = sources_of_sweep(result);
  Json rows = Json::array();
  for (const Json& point : result["points"]) {
    Json row = {{"index", point["index"]}};
    row.update(point["settings"]);
    for (const char* field : {"status", "detail", "prediction"}) row[field] = point[field];
    for (const std::string& name : sources)
      add_figures(row, name + "_", point["sources"].value(name, Json::object()));
    rows.push_back(std::move(row));
  }
  return tabulate(rows, result, "index");
}

}  // namespace macirq::tb
