#include "tb/report/terminal.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "tb/report/figures.h"
#include "tb/report/table.h"

namespace macirq::tb {
namespace {

std::string call_chain(const ViolationResult& violation) {
  if (!violation.calls) return "";
  const std::int64_t count = violation.count.value_or(1);
  const std::string times = count == 1 ? "" : fmt::format(", {} times", count);
  return "  " + wrapped(fmt::format("in {}{}: {}", violation.task.value_or(""), times,
                                    fmt::join(*violation.calls, " > ")),
                        2);
}

std::string code_listing(const ViolationResult& violation) {
  if (violation.registers.empty()) return "";
  constexpr int in_a_line = 4;
  std::string lines;
  int count = 0;
  for (const auto& [name, value] : violation.registers) {
    lines += fmt::format("  {} {:0{}X}{}", name, value, name == "sr" ? 4 : 8,
                         ++count % in_a_line == 0 ? "\n" : "");
  }
  lines += "\n  The last 68k instructions:\n";
  std::size_t width = 0;
  for (const auto& one : violation.instructions) width = std::max(width, one.symbol.size());
  for (const auto& one : violation.instructions) {
    lines += fmt::format("    {:08X}  {:{}}  {}\n", raw(one.address), one.symbol,
                         std::max<std::size_t>(width, 1), one.text);
  }
  return lines;
}

}  // namespace

std::string cursor_report(const CursorResult& result) {
  Table costs({"bits", "min", "mean", "max", "CPU share", "inline", "deferred", "basis"}, 0);
  costs.group(1, 3, "update");
  costs.group(5, 6, "slot latency");
  Table splits({"bits", "restore", "save", "draw", "overhead", "bus", "processor", "accesses"}, 0);
  splits.group(1, 4, "mean by phase");
  splits.group(5, 6, "spent on");
  for (const DepthResult& depth : result.depths) {
    Table::Row cost{std::to_string(raw(depth.depth))};
    Table::Row split = cost;
    for (const auto& figure : depth.update.all()) cost.push_back(microseconds(figure, 0));
    cost.push_back(depth.cpu_share ? percent(*depth.cpu_share, 1) : "-");
    for (const auto& figure : depth.worst_slot_latency.all())
      cost.push_back(microseconds(figure, 0));
    cost.emplace_back(depth.prediction ? "prediction" : "calibrated");
    for (const auto& figure : depth.phases.all()) split.push_back(microseconds(figure, 0));
    split.push_back(microseconds(depth.bus, 0));
    split.push_back(microseconds(depth.processor, 0));
    split.push_back(text(scalar_of(depth.framebuffer_accesses)));
    costs.add(cost);
    splits.add(split);
  }
  const bool assumed = result.setting("video.card") == "mdc824";
  return fmt::format("Cursor cost on {} with {} video{}, in µs\n\n{}\n{}\n{}{}",
                     result.setting("machine"), result.setting("video.card"),
                     assumed ? " (an assumed card)" : "", costs.str(), splits.str(),
                     wrapped("Slot latency is another card's worst, with the update inline and "
                             "deferred. Accesses are to the frame buffer, for one update."),
                     basis_note(result));
}

std::string violations_report(const Heading& result) {
  std::string report;
  for (const ViolationResult& violation : result.violations) {
    report += wrapped(fmt::format("{} at {} µs: {}", violation.rule, microseconds(violation.at),
                                  violation.detail));
    report += call_chain(violation) + code_listing(violation);
  }
  return report;
}

}  // namespace macirq::tb
