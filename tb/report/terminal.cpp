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
  Table costs({"bits", "min", "mean", "max", "CPU share", "inline", "deferred"}, 0);
  costs.group(1, 3, "update");
  costs.group(5, 6, "slot latency");
  Table splits({"bits", "restore", "save", "draw", "overhead", "bus", "processor", "accesses"}, 0);
  splits.group(1, 4, "mean by phase");
  splits.group(5, 6, "spent on");
  for (const Json& depth : result["depths"]) {
    Table::Row cost{text(depth["depth"])};
    Table::Row split = cost;
    for (const Json& figure : depth["update_ns"]) cost.push_back(microseconds(figure, 0));
    const Json& share = depth["cpu_share"];
    cost.push_back(share.is_null() ? "-" : fmt::format("{:.1f}%", 100 * share.get<double>()));
    for (const Json& figure : depth["worst_slot_latency_ns"]) {
      cost.push_back(microseconds(figure, 0));
    }
    for (const Json& figure : depth["phases_ns"]) split.push_back(microseconds(figure, 0));
    split.push_back(microseconds(depth["bus_ns"], 0));
    split.push_back(microseconds(depth["processor_ns"], 0));
    split.push_back(text(depth["framebuffer_accesses"]));
    costs.add(cost);
    splits.add(split);
  }
  const Json& config = result["config"];
  return fmt::format("Cursor cost on {} with {} video, in µs\n\n{}\n{}\n{}{}",
                     text(config["machine"]), text(config["video.card"]), costs.str(), splits.str(),
                     wrapped("Slot latency is another card's worst, with the update inline and "
                             "deferred. Accesses are to the frame buffer, for one update."),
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
