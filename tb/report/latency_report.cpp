#include <algorithm>
#include <cmath>
#include <map>
#include <sstream>

#include <fmt/format.h>

#include "tb/report/figures.h"
#include "tb/report/table.h"
#include "tb/report/terminal.h"
#include "tb/text/quantities.h"
#include "tb/text/text.h"

namespace macirq::tb {
namespace {

constexpr std::size_t worst_sources = 3;

std::string latency_table(const RunResult& result) {
  Table table({"source", "requests", "lost", "late", "min", "mean", "p50", "p99", "max"});
  table.group(4, 8, "latency, µs");
  for (const auto& [name, source] : result.sources) {
    if (name == "mouse" && source.requests == 0) continue;
    Table::Row row{name, text(source.requests), text(source.lost), text(source.late)};
    for (const auto& figure : source.latency.all()) row.push_back(microseconds(figure));
    table.add(row);
  }
  std::string notes;
  for (const std::string& note : starvation_notes(result)) notes += wrapped(note);
  return table.str() + notes;
}

// Of the sources that have a limit on it.
std::string response_table(const RunResult& result) {
  Table table({"source", "complete by", "missed", "min", "mean", "p50", "p99", "max"});
  table.group(3, 7, "response, µs");
  bool any = false;
  for (const auto& [name, source] : result.sources) {
    const auto limits_it = [&name = name](const BudgetResult& budget) {
      return budget.source == name && is_of_response(budget.limit);
    };
    if (!source.complete_by &&
        std::none_of(result.budgets.begin(), result.budgets.end(), limits_it))
      continue;
    any = true;
    Table::Row row{name, microseconds(source.complete_by), text(source.completion_misses)};
    for (const auto& figure : source.response.all()) row.push_back(microseconds(figure));
    table.add(row);
  }
  return any ? "\n" + table.str() : "";
}

std::string worst_requests(const RunResult& result) {
  std::multimap<std::optional<Nanoseconds>, std::pair<std::string, const WorstRequest*>,
                std::greater<>>
      by_latency;
  for (const auto& [name, source] : result.sources) {
    if (source.worst) by_latency.insert({source.latency.max, {name, &*source.worst}});
  }
  if (by_latency.empty()) return "";
  std::string lines = "\nThe longest waits, in µs; --explain SOURCE tells more\n";
  std::size_t shown = 0;
  for (const auto& [max, request] : by_latency) {
    if (shown++ == worst_sources) break;
    const auto& [name, worst] = request;
    const std::string causes = main_causes_of(worst->causes);
    lines += "  " + wrapped(fmt::format("{} {} at {}: {}", name, microseconds(max),
                                        moment(worst->at), causes),
                            4);
  }
  return lines;
}

std::string timer_table(const RunResult& result) {
  Table table({"timer", "runs", "asked for", "mean", "drift", "rate"});
  table.group(2, 3, "period, µs");
  bool any = false;
  for (const auto& [name, source] : result.sources) {
    if (!source.timer) continue;
    any = true;
    const auto& [period, mean_period, drift] = *source.timer;
    const Nanoseconds exact = period * (source.served - 1);
    table.add({name, text(source.served), microseconds(period), microseconds(mean_period),
               drift ? moment(*drift) : "-", drift ? percent(exact, exact + *drift) : "-"});
  }
  return any ? "\n" + table.str() : "";
}

std::string processor_time(const RunResult& result) {
  if (result.cpu.empty()) return "";
  return "\n" + wrapped("Processor time: " + main_activities_of(result));
}

std::string process_table(const RunResult& result) {
  Table table({"process", "processor time", "share"});
  for (const auto& [name, process] : result.processes)
    table.add({name, moment(process.cpu), percent(process.cpu, result.simulated)});
  return result.processes.empty() ? "" : "\n" + table.str();
}

std::string program_table(const RunResult& result) {
  if (result.programs.empty()) return "";
  Table table({"program", "state", "at", "D0", "instructions", "clocks"}, 2);
  for (const auto& [name, program] : result.programs) {
    table.add({name, name_of(program.state), program.ended ? moment(*program.ended) : "-",
               program.d0 ? to_string(Address{*program.d0}) : "-",
               std::to_string(program.instructions), text(raw(program.clocks))});
  }
  const bool is_exact = result.programs.begin()->second.timing == ProgramTiming::exact;
  return "\n" + table.str() +
         (is_exact
              ? ""
              : wrapped(
                    "These clocks rest on Motorola's tables and on a model of the caches and the "
                    "bus. They are estimates, and not exact to the clock."));
}

std::string installed_table(const RunResult& result) {
  Table table({"program", "installed", "where", "routine"}, 4);
  bool any = false;
  for (const auto& [name, program] : result.programs) {
    for (const InstalledHook& hook : program.installed) {
      any = true;
      table.add({name, hook.kind, hook.where, hook.routine});
    }
  }
  return any ? "\n" + table.str() : "";
}

std::string log_lines(const RunResult& result) {
  constexpr std::size_t most = 20;
  std::string lines = result.log.empty() ? "" : "\nLog\n";
  for (std::size_t n = 0; n < std::min(most, result.log.size()); ++n) {
    const LogLine& note = result.log[n];
    const std::string what =
        note.text.empty() ? note.kind : note.kind + ": " + in_quotes(note.text);
    lines += "  " + wrapped(moment(note.at) + " " + what, 4);
  }
  const auto length = static_cast<std::size_t>(result.log_length);
  return length > most ? lines + fmt::format("  and {} more\n", length - most) : lines;
}

std::string budget_count(const RunResult& result) {
  const std::vector<BudgetResult>& budgets = result.budgets;
  if (budgets.empty()) return "";
  const auto kept = std::count_if(budgets.begin(), budgets.end(),
                                  [](const BudgetResult& budget) { return budget.kept; });
  return fmt::format("Budgets: {} of {} kept\n", kept, budgets.size());
}

std::string story_table(const std::vector<CauseTime>& story) {
  Table table({"held up by", "from, µs", "for, µs"});
  Nanoseconds from{};
  for (const auto& [cause, span, is_summed] : story) {
    table.add({cause, is_summed ? "in all" : microseconds(from), microseconds(span)});
    from += span;
  }
  const bool has_sums = !story.empty() && story.front().is_summed;
  return (has_sums
              ? wrapped("It had too many steps to list, so the earlier ones are added up by cause.")
              : "") +
         table.str();
}

std::string cause_table(const SourceResult& source, const WorstRequest& worst) {
  std::map<std::string, Nanoseconds> in_worst;
  for (const CauseTime& cause : worst.causes) in_worst[cause.name] = cause.span;
  Table table({"cause", "µs", "share", "µs", "share"});
  table.group(1, 2, "worst");
  table.group(3, 4, "mean");
  for (const auto& [cause, mean, is_summed] : source.mean_causes) {
    table.add({cause, microseconds(in_worst[cause]),
               percent(in_worst[cause], source.latency.max.value_or(0ns)), microseconds(mean),
               percent(mean, source.latency.mean.value_or(0ns))});
  }
  return table.str();
}

// Any bar that is not empty shows, since the rare long waits are the point.
std::string histogram(const std::vector<HistogramBar>& bars) {
  constexpr double widest = 40;
  std::int64_t most = 1;
  Table table({"from, µs", "to", "requests"}, 0);
  for (const HistogramBar& bar : bars) {
    most = std::max(most, bar.count);
    table.add({microseconds(bar.from), microseconds(bar.to), text(bar.count)});
  }
  std::istringstream rows(table.str());
  std::string row;
  std::getline(rows, row);
  std::string lines = row + "\n";
  for (const HistogramBar& bar : bars) {
    std::getline(rows, row);
    const auto length = static_cast<std::size_t>(
        std::ceil(widest * static_cast<double>(bar.count) / static_cast<double>(most)));
    lines += row + (length > 0 ? "  " : "") + std::string(length, '#') + "\n";
  }
  return lines;
}

}  // namespace

std::string latency_report(const RunResult& result) {
  return fmt::format("Interrupt latency on {} at depth {}: {} simulated, {} ticks\n\n",
                     result.setting("machine"), result.setting("video.depth"),
                     format_time(result.simulated), result.ticks) +
         latency_table(result) + response_table(result) + timer_table(result) +
         process_table(result) + program_table(result) + installed_table(result) +
         (result.unmodelled_calls.empty() ? "" : "\n" + wrapped(unmodelled_note(result))) +
         worst_requests(result) + processor_time(result) + budget_count(result) +
         log_lines(result) + "\n" + prediction_note(result, result.prediction) + basis_note(result);
}

std::string explanation(const RunResult& result, const std::string& name) {
  const SourceResult* source = result.sources.find(name);
  if (source == nullptr) return wrapped("No program had a task named " + in_quotes(name) + ".");
  const std::string still_waiting =
      !source->oldest ? ""
                      : wrapped(fmt::format(
                            "A request of {} came at {}, and was still waiting after {} µs", name,
                            moment(source->oldest->at), microseconds(source->oldest_pending))) +
                            "\n" + story_table(source->oldest->story) + "\n";
  if (!source->worst) return still_waiting + wrapped("No request of " + name + " was served.");
  const WorstRequest& worst = *source->worst;
  return still_waiting +
         wrapped(fmt::format("The worst request of {} came at {} and waited {} µs", name,
                             moment(worst.at), microseconds(source->latency.max))) +
         "\n" + story_table(worst.story) + "\n" + cause_table(*source, worst) + "\n" +
         histogram(source->histogram);
}

std::string warnings_report(const std::vector<Warning>& warnings) {
  std::string lines;
  for (const Warning& warning : warnings) lines += wrapped("warning: " + warning.detail);
  return lines;
}

}  // namespace macirq::tb
