#include "tb/report/terminal.h"

#include <fmt/format.h>

#include "tb/report/figures.h"
#include "tb/report/table.h"

namespace macirq::tb {

std::string cursor_report(const Json& result) {
  Table costs({"bits", "min", "mean", "max", "CPU share", "inline", "deferred", "basis"}, 0);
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
    cost.push_back(share.is_null() ? "-" : percent(share, 1));
    for (const Json& figure : depth["worst_slot_latency_ns"]) {
      cost.push_back(microseconds(figure, 0));
    }
    cost.emplace_back(depth["prediction"] == true ? "prediction" : "calibrated");
    for (const Json& figure : depth["phases_ns"]) split.push_back(microseconds(figure, 0));
    split.push_back(microseconds(depth["bus_ns"], 0));
    split.push_back(microseconds(depth["processor_ns"], 0));
    split.push_back(text(depth["framebuffer_accesses"]));
    costs.add(cost);
    splits.add(split);
  }
  const Json& config = result["config"];
  const bool assumed = config["video.card"] == "mdc824";
  return fmt::format("Cursor cost on {} with {} video{}, in µs\n\n{}\n{}\n{}{}",
                     text(config["machine"]), text(config["video.card"]),
                     assumed ? " (an assumed card)" : "", costs.str(), splits.str(),
                     wrapped("Slot latency is another card's worst, with the update inline and "
                             "deferred. Accesses are to the frame buffer, for one update."),
                     basis_note(result));
}

std::string violations_report(const Json& result) {
  std::string report;
  for (const Json& violation : result["violations"]) {
    report += wrapped(fmt::format("{} at {} µs: {}", text(violation["rule"]),
                                  microseconds(violation["at_ns"]), text(violation["detail"])));
    if (!violation.contains("calls")) continue;
    const std::string times =
        violation["count"] == 1 ? "" : fmt::format(", {} times", text(violation["count"]));
    report +=
        "  " +
        wrapped(fmt::format("in {}{}: {}", text(violation["task"]), times,
                            fmt::join(violation["calls"].get<std::vector<std::string>>(), " > ")),
                2);
  }
  return report;
}

}  // namespace macirq::tb
