#include "tb/report/rom_report.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "tb/report/table.h"
#include "tb/text/text.h"

namespace macirq::tb {
namespace {

std::string lanes_in(int mask) {
  std::vector<int> lanes;
  for (int lane = 0; lane < 4; ++lane) {
    if ((mask >> lane & 1) != 0) lanes.push_back(lane);
  }
  return fmt::format("byte lane{} {}", lanes.size() == 1 ? "" : "s", fmt::join(lanes, ", "));
}

std::string resource_lines(const RomResult::Resource& resource) {
  std::string lines = fmt::format(
      "{:>3}  {}", resource.id,
      wrapped(fmt::format("{} (type ${:X})", resource.name, fmt::join(resource.type, ", $")), 5));
  const auto add = [&lines](const std::string& line) { lines += "     " + wrapped(line, 5); };
  if (resource.board_id) add(fmt::format("board id ${:04X}", *resource.board_id));
  for (const auto& [name, size] : resource.code) add(fmt::format("{} of {} bytes", name, size));
  for (const RomResult::Driver& driver : resource.drivers)
    add(fmt::format("driver {} for the {}, of {} bytes", driver.name, driver.processor,
                    driver.size));
  for (const RomResult::Mode& mode : resource.modes) {
    add(fmt::format("mode {}: {} by {} at {}, {} bytes a row, from ${:X}", mode.id, mode.width,
                    mode.height, counted(mode.depth, "bit"), mode.row_bytes, mode.base_offset));
  }
  return lines;
}

}  // namespace

std::string rom_report(const RomResult& result) {
  std::string report;
  if (result.byte_lanes && result.length) {
    report = fmt::format("A declaration ROM of {} bytes, on {}\n\n", *result.length,
                         lanes_in(*result.byte_lanes));
  }
  for (const RomResult::Resource& resource : result.resources) report += resource_lines(resource);
  if (!result.resources.empty()) report += "\n";
  for (const std::string& note : result.notes) report += "note: " + wrapped(note, 6);
  for (const RomResult::Error& error : result.errors) {
    report += wrapped(
        fmt::format("error {} at offset ${:X}: {}", raw(error.code), error.offset, error.detail));
  }
  return report + (result.errors.empty() ? "A Macintosh would accept it.\n"
                                         : "A Macintosh would refuse it, or a part of it.\n");
}

}  // namespace macirq::tb
