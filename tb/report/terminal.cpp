#include "tb/report/terminal.h"

#include <fmt/format.h>

#include "tb/report/table.h"

namespace macirq::tb {
namespace {

std::string microseconds(const Json& nanoseconds, int decimals = 1) {
  return nanoseconds.is_null() ? "-"
                               : fmt::format("{:.{}f}", nanoseconds.get<double>() / 1e3, decimals);
}

std::string text(const Json& value) {
  if (value.is_null()) return "-";
  return value.is_string() ? value.get<std::string>() : value.dump();
}

std::string basis_note(const Json& result) {
  const Json& basis = result["basis"];
  const auto fitted = basis["fitted"].get<std::vector<std::string>>();
  const std::string calibration =
      fitted.empty() ? ""
                     : fmt::format("figures fitted to Apple's cursor times ({}), and on ",
                                   fmt::join(fitted, ", "));
  return wrapped(fmt::format(
      "This rests on {}{} assumed and {} recalled figures. `macirq show` gives the origin of each.",
      calibration, basis["assumed"].size(), basis["recalled"].size()));
}

}  // namespace

std::string latency_report(const Json& result) {
  const Json& config = result["config"];
  Table table({"source", "requests", "lost", "late", "min", "mean", "p50", "p99", "max"});
  table.group(4, 8, "latency, µs");
  for (const auto& [name, source] : result["sources"].items()) {
    if (name == "mouse" && source["requests"] == 0) continue;
    Table::Row row{name, text(source["requests"]), text(source["lost"]),
                   text(source["deadline_misses"])};
    for (const Json& figure : source["latency_ns"]) row.push_back(microseconds(figure));
    table.add(row);
  }
  return fmt::format("Interrupt latency on {} at depth {}: {} simulated, {} ticks\n\n{}\n{}",
                     text(config["machine"]), text(config["video.depth"]),
                     format_time(Nanoseconds{result["simulated_ns"].get<std::int64_t>()}),
                     text(result["ticks"]), table.str(), basis_note(result));
}

std::string cursor_report(const Json& result) {
  Table table({"bits", "min", "mean", "max", "restore", "save", "draw", "rest", "bus", "CPU",
               "load", "inline", "deferred"},
              0);
  table.group(1, 3, "update");
  table.group(4, 7, "by phase");
  table.group(8, 9, "spent on");
  table.group(11, 12, "slot latency");
  for (const Json& depth : result["depths"]) {
    Table::Row row{text(depth["depth"])};
    for (const Json& figure : depth["update_ns"]) row.push_back(microseconds(figure, 0));
    for (const Json& figure : depth["phases_ns"]) row.push_back(microseconds(figure, 0));
    row.push_back(microseconds(depth["bus_ns"], 0));
    row.push_back(microseconds(depth["processor_ns"], 0));
    const Json& share = depth["cpu_share"];
    row.push_back(share.is_null() ? "-" : fmt::format("{:.1f}%", 100 * share.get<double>()));
    for (const Json& figure : depth["worst_slot_latency_ns"])
      row.push_back(microseconds(figure, 0));
    table.add(row);
  }
  const Json& config = result["config"];
  return fmt::format(
      "Cursor cost on {} with {} video, in µs\n\n{}\n{}{}", text(config["machine"]),
      text(config["video.card"]), table.str(),
      wrapped("Load is the share of the processor while the mouse moves. Slot latency is "
              "another card's worst, with the update inline and deferred."),
      basis_note(result));
}

std::string violations_report(const Json& result) {
  std::string report;
  for (const Json& violation : result["violations"]) {
    report += wrapped(fmt::format("{} at {} µs: {}", text(violation["rule"]),
                                  microseconds(violation["at_ns"]), text(violation["detail"])));
  }
  return report;
}

}  // namespace macirq::tb
