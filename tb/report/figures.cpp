#include "tb/report/figures.h"

#include <fmt/format.h>

#include "tb/report/table.h"

namespace macirq::tb {

std::string microseconds(const Json& nanoseconds, int decimals) {
  return nanoseconds.is_null() ? "-"
                               : fmt::format("{:.{}f}", nanoseconds.get<double>() / 1e3, decimals);
}

std::string text(const Json& value) {
  if (value.is_null()) return "-";
  return value.is_string() ? value.get<std::string>() : value.dump();
}

std::string moment(const Json& nanoseconds) {
  return fmt::format("{:.3f} ms", nanoseconds.get<double>() / 1e6);
}

std::vector<std::string> starvation_notes(const Json& result) {
  constexpr std::size_t most = 10;
  std::vector<std::string> notes;
  for (const auto& [name, source] : result["sources"].items()) {
    if (!is_starved(source) || notes.size() == most) continue;
    notes.push_back(fmt::format("A request of {} was still waiting at the end, after {}.", name,
                                moment(source["oldest_pending_ns"])));
  }
  return notes;
}

std::string prediction_note(const Json& result) {
  if (result["prediction"] == false) return "";
  return wrapped(
      std::string("This is a prediction: Apple timed nothing on this hardware at this depth.") +
      (result["config"]["video.card"] == "mdc824" ? " The mdc824 is an assumed card." : ""));
}

std::string percent(double part, double whole) {
  return whole == 0 ? "-" : fmt::format("{:.1f}%", 100 * part / whole);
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

}  // namespace macirq::tb
