#include <map>
#include <sstream>

#include <fmt/format.h>

#include "tb/report/figures.h"
#include "tb/report/table.h"
#include "tb/report/terminal.h"
#include "tb/settings/text.h"

namespace macirq::tb {
namespace {

constexpr std::size_t worst_sources = 3;
constexpr std::size_t main_causes = 4;
constexpr std::size_t main_activities = 8;

// "a 1.0, b 2.0, the rest 0.5"
template <class Figure>
std::string first_few(const Json& parts, const char* kind, std::size_t most, const Figure& figure) {
  std::vector<std::string> shown;
  double rest = 0;
  for (const Json& part : parts) {
    if (shown.size() < most || parts.size() == most + 1) {
      shown.push_back(text(part[kind]) + " " + figure(part["ns"].get<double>()));
    } else {
      rest += part["ns"].get<double>();
    }
  }
  if (rest > 0) shown.push_back("the rest " + figure(rest));
  return fmt::format("{}", fmt::join(shown, ", "));
}

std::string latency_table(const Json& result) {
  Table table({"source", "requests", "lost", "late", "min", "mean", "p50", "p99", "max"});
  table.group(4, 8, "latency, µs");
  for (const auto& [name, source] : result["sources"].items()) {
    if (name == "mouse" && source["requests"] == 0) continue;
    Table::Row row{name, text(source["requests"]), text(source["lost"]),
                   text(source["deadline_misses"])};
    for (const Json& figure : source["latency_ns"]) row.push_back(microseconds(figure));
    table.add(row);
  }
  std::string notes;
  for (const std::string& note : starvation_notes(result)) notes += wrapped(note);
  return table.str() + notes;
}

std::string worst_requests(const Json& result) {
  std::multimap<std::int64_t, std::string, std::greater<>> by_latency;
  for (const auto& [name, source] : result["sources"].items()) {
    if (source["served"] != 0) by_latency.emplace(source["latency_ns"]["max"], name);
  }
  if (by_latency.empty()) return "";
  std::string lines = "\nThe longest waits, in µs; --explain SOURCE tells more\n";
  std::size_t shown = 0;
  for (const auto& [max, name] : by_latency) {
    if (shown++ == worst_sources) break;
    const Json& worst = result["sources"][name]["worst"];
    const std::string causes = first_few(worst["causes"], "cause", main_causes,
                                         [](double ns) { return microseconds(ns); });
    lines += "  " + wrapped(fmt::format("{} {} at {}: {}", name, microseconds(max),
                                        moment(worst["at_ns"]), causes),
                            4);
  }
  return lines;
}

std::string timer_table(const Json& result) {
  Table table({"timer", "runs", "asked for", "mean", "drift", "rate"});
  table.group(2, 3, "period, µs");
  bool any = false;
  for (const auto& [name, source] : result["sources"].items()) {
    if (!source.contains("timer")) continue;
    any = true;
    const Json& timer = source["timer"];
    const bool known = !timer["drift_ns"].is_null();
    const double exact = timer["period_ns"].get<double>() * (source["served"].get<double>() - 1);
    table.add({name, text(source["served"]), microseconds(timer["period_ns"]),
               microseconds(timer["mean_period_ns"]), known ? moment(timer["drift_ns"]) : "-",
               known ? percent(exact, exact + timer["drift_ns"].get<double>()) : "-"});
  }
  return any ? "\n" + table.str() : "";
}

std::string processor_time(const Json& result) {
  if (result["cpu"].empty()) return "";
  const auto share = [whole = result["simulated_ns"].get<double>()](double ns) {
    return percent(ns, whole);
  };
  return "\n" +
         wrapped("Processor time: " + first_few(result["cpu"], "activity", main_activities, share));
}

std::string process_table(const Json& result) {
  Table table({"process", "processor time", "share"});
  for (const auto& [name, process] : result["processes"].items()) {
    table.add(
        {name, moment(process["cpu_ns"]), percent(process["cpu_ns"], result["simulated_ns"])});
  }
  return result["processes"].empty() ? "" : "\n" + table.str();
}

std::string program_table(const Json& result) {
  Table table({"program", "state", "at", "D0", "instructions", "clocks"}, 2);
  for (const auto& [name, program] : result["programs"].items()) {
    const Json& d0 = program["d0"];
    table.add({name, text(program["state"]),
               program["ended_ns"].is_null() ? "-" : moment(program["ended_ns"]),
               d0.is_null() ? "-" : to_string(d0.get<Address>()), text(program["instructions"]),
               text(program["clocks"])});
  }
  if (result["programs"].empty()) return "";
  const bool is_exact = result["programs"].front()["timing"] == "exact";
  return "\n" + table.str() +
         (is_exact ? ""
                   : wrapped("These clocks are from the 68020's tables, and assume no overlap of "
                             "instructions and a cold cache after each visit to the OS."));
}

std::string log_lines(const Json& result) {
  constexpr std::size_t most = 20;
  std::string lines = result["log"].empty() ? "" : "\nLog\n";
  for (std::size_t n = 0; n < std::min(most, result["log"].size()); ++n) {
    const Json& note = result["log"][n];
    const std::string what = text(note["text"]).empty()
                                 ? text(note["kind"])
                                 : text(note["kind"]) + ": " + in_quotes(text(note["text"]));
    lines += "  " + wrapped(moment(note["at_ns"]) + " " + what, 4);
  }
  const std::size_t length = result["log_length"];
  return length > most ? lines + fmt::format("  and {} more\n", length - most) : lines;
}

std::string budget_count(const Json& result) {
  const Json& budgets = result["budgets"];
  if (budgets.empty()) return "";
  const auto kept = std::count_if(budgets.begin(), budgets.end(),
                                  [](const Json& budget) { return budget["kept"] == true; });
  return fmt::format("Budgets: {} of {} kept\n", kept, budgets.size());
}

std::string story_table(const Json& story) {
  Table table({"held up by", "from, µs", "for, µs"});
  std::int64_t from = 0;
  for (const Json& step : story) {
    table.add({text(step["cause"]), microseconds(from), microseconds(step["ns"])});
    from += step["ns"].get<std::int64_t>();
  }
  return table.str();
}

std::string cause_table(const Json& source) {
  std::map<std::string, double> in_worst;
  for (const Json& part : source["worst"]["causes"]) in_worst[text(part["cause"])] = part["ns"];
  Table table({"cause", "µs", "share", "µs", "share"});
  table.group(1, 2, "worst");
  table.group(3, 4, "mean");
  for (const Json& part : source["mean_causes"]) {
    const double worst = in_worst[text(part["cause"])];
    table.add({text(part["cause"]), microseconds(worst),
               percent(worst, source["latency_ns"]["max"]), microseconds(part["ns"]),
               percent(part["ns"], source["latency_ns"]["mean"])});
  }
  return table.str();
}

// Any bar that is not empty shows, since the rare long waits are the point.
std::string histogram(const Json& bars) {
  constexpr double widest = 40;
  double most = 1;
  for (const Json& bar : bars) most = std::max(most, bar["count"].get<double>());
  Table table({"from, µs", "to", "requests"}, 0);
  for (const Json& bar : bars) {
    table.add({microseconds(bar["from_ns"]), microseconds(bar["to_ns"]), text(bar["count"])});
  }
  std::istringstream rows(table.str());
  std::string row;
  std::getline(rows, row);
  std::string lines = row + "\n";
  for (const Json& bar : bars) {
    std::getline(rows, row);
    const auto length =
        static_cast<std::size_t>(std::ceil(widest * bar["count"].get<double>() / most));
    lines += row + (length > 0 ? "  " : "") + std::string(length, '#') + "\n";
  }
  return lines;
}

}  // namespace

std::string latency_report(const Json& result) {
  const Json& config = result["config"];
  return fmt::format("Interrupt latency on {} at depth {}: {} simulated, {} ticks\n\n",
                     text(config["machine"]), text(config["video.depth"]),
                     format_time(Nanoseconds{result["simulated_ns"].get<std::int64_t>()}),
                     text(result["ticks"])) +
         latency_table(result) + timer_table(result) + process_table(result) +
         program_table(result) + worst_requests(result) + processor_time(result) +
         budget_count(result) + log_lines(result) + "\n" + prediction_note(result) +
         basis_note(result);
}

std::string explanation(const Json& result, const std::string& name) {
  if (!result["sources"].contains(name))
    return wrapped("No program had a task named " + in_quotes(name) + ".");
  const Json& source = result["sources"][name];
  if (source["served"] == 0) return wrapped("No request of " + name + " was served.");
  return wrapped(fmt::format("The worst request of {} came at {} and waited {} µs", name,
                             moment(source["worst"]["at_ns"]),
                             microseconds(source["latency_ns"]["max"]))) +
         "\n" + story_table(source["worst"]["story"]) + "\n" + cause_table(source) + "\n" +
         histogram(source["histogram"]);
}

}  // namespace macirq::tb
