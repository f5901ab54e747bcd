#pragma once

#include <map>
#include <optional>

#include "models/core/events.h"
#include "models/cpu/symbols.h"

namespace macirq::tb {

/// How a run ended. Times count from power-on.
struct Outcome {
  Time zero{};
  Time end{};
  std::uint32_t ticks = 0;  ///< how far the OS's Ticks advanced
  std::optional<Crash> crash;
  bool is_partial = false;   ///< the user cut it short
  bool was_stopped = false;  ///< by a module of theirs that called sc_stop()

  struct Program {
    Symbols::Usage usage;
    std::optional<ProgramEnd> end;
  };
  std::map<std::string, Program> programs;
  std::map<std::string, std::int64_t> unmodelled_calls;  ///< how often each was made

  std::map<Level, std::int64_t> reentries;

  struct Broken {
    Violation first;
    std::int64_t count;
  };
  std::vector<Broken> violations;  ///< the first hundred that differ
  std::vector<Note> log;           ///< the first thousand
  std::int64_t notes = 0;

  void add(const Violation& violation) {
    for (Broken& known : violations) {
      if (known.first.rule != violation.rule || known.first.task != violation.task ||
          known.first.detail != violation.detail)
        continue;
      ++known.count;
      return;
    }
    if (violations.size() < 100) violations.push_back({violation, 1});
  }
  void add(const Note& note) {
    if (++notes <= 1000) log.push_back(note);
  }
};

}  // namespace macirq::tb
