#include "tb/report/csv.h"

#include "tb/settings/text.h"

namespace macirq::tb {
namespace {

std::string cell(const Json& value) {
  if (value.is_string()) return csv_text(value.get<std::string>());
  return value.is_null() ? "" : value.dump();
}

std::string tabulate(const Json& rows) {
  std::string header;
  std::string body;
  for (const Json& row : rows) {
    header.clear();
    const auto add = [&](const std::string& name, const Json& value) {
      const char* separator = header.empty() ? "" : ",";
      header += separator + name;
      body += separator + cell(value);
    };
    for (const auto& [name, value] : row.items()) {
      if (!value.is_object()) {
        add(name, value);
        continue;
      }
      for (const auto& [part, figure] : value.items()) add(std::string(name) + "_" + part, figure);
    }
    body += '\n';
  }
  return header + '\n' + body;
}

}  // namespace

std::string latency_csv(const Json& result) {
  Json rows = Json::array();
  for (const auto& [name, source] : result["sources"].items()) {
    Json row = {{"source", name}};
    for (const char* field :
         {"requests", "served", "lost", "pending", "deadline_misses", "latency_ns"}) {
      row[field] = source[field];
    }
    row["worst_at_ns"] = source["worst"].is_null() ? Json() : source["worst"]["at_ns"];
    rows.push_back(row);
  }
  return tabulate(rows);
}

std::string checks_csv(const Json& result) {
  Json rows = Json::array();
  for (const Json& check : result["checks"]) {
    rows.push_back(
        {{"name", check["name"]}, {"status", check["status"]}, {"detail", check["detail"]}});
  }
  return tabulate(rows);
}

std::string comparison_csv(const Json& result) {
  const Json& changes = result["changes"];
  return changes.empty() ? "subject,figure,before,after,verdict\n" : tabulate(changes);
}

std::string cursor_csv(const Json& result) { return tabulate(result["depths"]); }

}  // namespace macirq::tb
