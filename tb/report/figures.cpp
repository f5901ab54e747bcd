#include "tb/report/figures.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "tb/report/table.h"

namespace macirq::tb {
namespace {

template <class Part, class Show>
std::string first_few(const std::vector<Part>& parts, std::size_t most, const Show& show) {
  std::vector<std::string> shown;
  Nanoseconds rest{};
  for (const Part& part : parts) {
    if (shown.size() < most || parts.size() == most + 1) {
      shown.push_back(part.name + " " + show(part.span));
    } else {
      rest += part.span;
    }
  }
  if (rest > 0ns) shown.push_back("the rest " + show(rest));
  return fmt::format("{}", fmt::join(shown, ", "));
}

}  // namespace

std::string main_causes_of(const std::vector<CauseTime>& causes) {
  return first_few(causes, 4, [](Nanoseconds span) { return microseconds(span); });
}

std::string main_activities_of(const RunResult& result) {
  return first_few(result.cpu, 8,
                   [&result](Nanoseconds span) { return percent(span, result.simulated); });
}

std::string microseconds(std::optional<Nanoseconds> span, int decimals) {
  return span ? fmt::format("{:.{}f}", as_double(span) / 1e3, decimals) : "-";
}

std::string moment(Nanoseconds time) { return fmt::format("{:.3f} ms", as_double(time) / 1e6); }

std::string unmodelled_note(const RunResult& result) {
  std::string calls;
  for (const auto& [name, count] : result.unmodelled_calls)
    calls +=
        (calls.empty() ? "" : ", ") + name + (count > 1 ? fmt::format(" ({} times)", count) : "");
  if (calls.empty()) return "";
  return "These calls were only answered, so their time is not a Macintosh's: " + calls + ".";
}

std::vector<std::string> starvation_notes(const RunResult& result) {
  constexpr std::size_t most = 10;
  std::vector<std::string> notes;
  for (const auto& [name, source] : result.sources) {
    if (!source.is_starved() || notes.size() == most) continue;
    notes.push_back(fmt::format("A request of {} was still waiting at the end, after {}.", name,
                                moment(source.oldest_pending.value_or(0ns))));
  }
  return notes;
}

std::string prediction_note(const Heading& result, bool is_prediction) {
  if (!is_prediction) return "";
  return wrapped(
      std::string("This is a prediction: Apple timed nothing on this hardware at this depth.") +
      (result.setting("video.card") == "mdc824" ? " The mdc824 is an assumed card." : ""));
}

std::string percent(double part, double whole) {
  return whole == 0 ? "-" : fmt::format("{:.1f}%", 100 * part / whole);
}

std::string percent(Nanoseconds part, Nanoseconds whole) {
  return percent(as_double(part), as_double(whole));
}

std::string basis_note(const Heading& result) {
  const auto& [fitted, assumed, recalled] = result.basis;
  const std::string calibration =
      fitted.empty() ? ""
                     : fmt::format("figures fitted to Apple's cursor times ({}), and on ",
                                   fmt::join(fitted, ", "));
  return wrapped(fmt::format(
      "This rests on {}{} assumed and {} recalled figures. `macirq show` gives the origin of each.",
      calibration, assumed.size(), recalled.size()));
}

}  // namespace macirq::tb
