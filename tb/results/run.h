#pragma once

#include "tb/results/heading.h"
#include "tb/results/run_source.h"
#include "tb/results/warning.h"

namespace macirq::tb {

/// Time that the processor spent on one thing.
struct ActivityTime {
  std::string name;
  Nanoseconds span{};

  template <class Archive, class Self>
  static void fields(Archive& archive, Self& self) {
    archive("activity", self.name);
    archive("ns", self.span);
  }
};

struct ProcessResult {
  Nanoseconds cpu{};

  template <class Archive, class Self>
  static void fields(Archive& archive, Self& self) {
    archive("cpu_ns", self.cpu);
  }
};

enum class ProgramState : std::uint8_t { not_started, never_returned, returned, quit, crashed };
constexpr auto names_of(ProgramState /*any*/) {
  return std::array{"not started", "never returned", "returned", "quit", "crashed"};
}

enum class ProgramTiming : std::uint8_t { exact, estimated };
constexpr auto names_of(ProgramTiming /*any*/) { return std::array{"exact", "estimated"}; }

/// A way by which an INIT's code runs again.
struct InstalledHook {
  std::string kind;
  std::string where;
  std::string routine;
  Address address{};

  template <class Archive, class Self>
  static void fields(Archive& archive, Self& self) {
    archive("kind", self.kind);
    archive("where", self.where);
    archive("routine", self.routine);
    archive("address", self.address);
  }
};

struct ProgramResult {
  std::optional<std::uint32_t> d0;
  std::uint64_t instructions = 0;
  Clocks clocks{};
  ProgramTiming timing{};
  ProgramState state{};
  std::optional<Nanoseconds> ended;
  std::vector<InstalledHook> installed;

  template <class Archive, class Self>
  static void fields(Archive& archive, Self& self) {
    archive("d0", self.d0);
    archive("instructions", self.instructions);
    archive("clocks", self.clocks);
    archive("timing", self.timing);
    archive("state", self.state);
    archive("ended_ns", self.ended);
    archive("installed", self.installed);
  }
};

struct LogLine {
  Nanoseconds at{};
  std::string kind;
  std::string text;

  template <class Archive, class Self>
  static void fields(Archive& archive, Self& self) {
    archive("at_ns", self.at);
    archive("kind", self.kind);
    archive("text", self.text);
  }
};

enum class BudgetLimit : std::uint8_t { max, p99, lost, response, late, deadline, complete_by };
constexpr auto names_of(BudgetLimit /*any*/) {
  return std::array{"max", "p99", "lost", "response", "late", "deadline", "complete_by"};
}
constexpr bool is_count(BudgetLimit limit) {
  return limit == BudgetLimit::lost || limit == BudgetLimit::late;
}
constexpr bool is_of_response(BudgetLimit limit) {
  return limit == BudgetLimit::response || limit == BudgetLimit::complete_by;
}

/// One limit of a [[budget]].
struct BudgetResult {
  std::string source;
  BudgetLimit limit{};
  std::int64_t allowed = 0;  ///< requests if it is a count, and else nanoseconds
  std::int64_t measured = 0;
  bool kept = false;

  template <class Archive, class Self>
  static void fields(Archive& archive, Self& self) {
    archive("source", self.source);
    archive("limit", self.limit);
    archive("allowed", self.allowed);
    archive("measured", self.measured);
    archive("kept", self.kept);
  }
};

/// `macirq run`
struct RunResult : Heading {
  static constexpr const char* command = "run";

  bool prediction = true;
  Nanoseconds simulated{};
  std::uint32_t ticks = 0;
  Named<SourceResult> sources;
  std::vector<ActivityTime> cpu;  ///< longest first
  Named<ProcessResult> processes;
  Named<ProgramResult> programs;
  Named<std::int64_t> unmodelled_calls;  ///< how often each was made
  std::vector<LogLine> log;              ///< its beginning
  std::int64_t log_length = 0;
  std::vector<BudgetResult> budgets;
  std::vector<Warning> warnings;

  template <class Archive, class Self>
  static void fields(Archive& archive, Self& self) {
    Heading::fields(archive, self);
    archive.if_set("partial", self.partial);
    archive("prediction", self.prediction);
    archive("simulated_ns", self.simulated);
    archive("ticks", self.ticks);
    archive.required("sources", self.sources);
    archive("cpu", self.cpu);
    archive("processes", self.processes);
    archive("programs", self.programs);
    archive("unmodelled_calls", self.unmodelled_calls);
    archive("log", self.log);
    archive("log_length", self.log_length);
    archive("budgets", self.budgets);
    archive("violations", self.violations);
    archive("warnings", self.warnings);
  }
};

}  // namespace macirq::tb
