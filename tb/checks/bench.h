#pragma once

#include <fmt/format.h>

#include "hw/nubus/lines.h"
#include "tb/checks/check.h"
#include "tb/runs/observed_run.h"

namespace macirq::tb {

/// The machine that one check runs on, as that check's guest code sees it. It lives in a worker.
class Bench {
 public:
  Bench(const Check& check, const Scenario& users, const RunOptions& options);
  Verdict run();

  /// Ends the check. For guest code; it does not return.
  void fail(const std::string& expected, const std::string& seen, const std::string& symptom = "");
  void require(bool holds, const std::string& expected, const std::string& seen) {
    if (!holds) fail(expected, seen);
  }
  /// Ends it with no verdict, and does not return.
  void skip(const std::string& why);
  /// The same as `fail` for a listener or a process, at `now`. It returns.
  void flag(const Failure& failure, Time now);

  Time now() const { return cpu.time(); }
  Clocks clocks_in(Time span) const { return board.cpu.clock().next_edge(span); }
  /// Interrupts are served meanwhile, as the mask allows.
  void idle(Clocks span) { cpu.idle_until(cpu.clocks() + span); }
  void idle(Time span) { idle(clocks_in(span)); }
  /// Idles until `done`, which it asks every few microseconds. Returns false if `limit` passed.
  bool wait_for(const std::function<bool()>& done, Time limit);

  void hold(hw::Wire& wire, bool level, Clocks delay = {}) {
    board.stimulus.hold(wire, level, cpu.clocks() + delay);
  }
  void release(hw::Wire& wire) { board.stimulus.release(wire, cpu.clocks()); }
  /// When the wire falls, from now on. The list grows as the check runs.
  const std::vector<Time>& falls_of(hw::Wire& wire);

  /// Those that a card has made as bus master since power-on. The list grows as the check runs.
  const std::vector<hw::nubus::Transaction>& transactions_of(const std::string& card) {
    return transactions_[cpu.events().name(dma_name(card))];
  }
  const SourceRecord& source(const std::string& name) const;
  /// For a bare check: start-up as far as the cards' PrimaryInits.
  void start_managers() { observed_.platform.start_managers(); }
  /// The slots that no card is in.
  std::vector<Slot> empty_slots() const;

  const Scenario scenario;

 private:
  ObservedRun observed_;

 public:
  Processor& cpu = observed_.platform.cpu;
  hw::Board& board = observed_.platform.board;
  const sw::Os& os = observed_.platform.os;
  sw::Toolbox& toolbox = observed_.platform.toolbox;
  const Model& model = os.model;

 private:
  void watch_for_storms();

  const Check& check_;
  std::optional<Failure> failure_;
  std::optional<std::string> skipped_because_;
  std::deque<std::vector<Time>> falls_;
  std::map<Name, std::vector<hw::nubus::Transaction>> transactions_;
  std::vector<Name> running_;
  Time last_return_{-1};
  unsigned back_to_back_ = 0;
};

/// With four or five digits, as "6.75 ms".
std::string to_text(Time span);

inline std::string to_text(Point place) { return fmt::format("({}, {})", place.h, place.v); }

/// "a, b, c", or "nothing".
std::string to_text(const std::vector<std::string>& items);

}  // namespace macirq::tb
