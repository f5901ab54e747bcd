#include "tb/report/terminal.h"

#include <fmt/format.h>

#include "tb/report/figures.h"
#include "tb/report/table.h"

namespace macirq::tb {
namespace {

std::string call_chain(const Json& violation) {
  const std::string times =
      violation["count"] == 1 ? "" : fmt::format(", {} times", text(violation["count"]));
  return "  " +
         wrapped(fmt::format("in {}{}: {}", text(violation["task"]), times,
                             fmt::join(violation["calls"].get<std::vector<std::string>>(), " > ")),
                 2);
}

std::string code_listing(const Json& violation) {
  constexpr int in_a_line = 4;
  std::string lines;
  int count = 0;
  for (const auto& [name, value] : violation["registers"].items()) {
    lines += fmt::format("  {} {:0{}X}{}", name, value.get<std::uint32_t>(), name == "sr" ? 4 : 8,
                         ++count % in_a_line == 0 ? "\n" : "");
  }
  lines += "\n  The last 68k instructions:\n";
  std::size_t width = 0;
  for (const Json& one : violation["instructions"])
    width = std::max(width, text(one["symbol"]).size());
  for (const Json& one : violation["instructions"]) {
    lines += fmt::format("    {:08X}  {:{}}  {}\n", one["address"].get<std::uint32_t>(),
                         text(one["symbol"]), std::max<std::size_t>(width, 1), text(one["text"]));
  }
  return lines;
}

}  // namespace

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
    if (violation.contains("calls")) report += call_chain(violation);
    if (violation.contains("registers")) report += code_listing(violation);
  }
  return report;
}

}  // namespace macirq::tb
