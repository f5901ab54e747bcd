#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "tb/platform/platform.h"
#include "tests/support/isolation.h"
#include "tests/support/scenarios.h"

namespace macirq::test {

/// The whole machine, for a test that runs as its foreground program.
struct Mac : tb::Platform {
  using Platform::Platform;

  /// Idles, with interrupts served as the mask allows.
  void idle(Time span) { cpu.idle_until(board.cpu.clock().next_edge(cpu.time() + span)); }

  /// Processor work, which being interrupted makes longer.
  void work(Time span) { cpu.spend(board.cpu.clock().nearest(span)); }

  /// Holds a wire at a level, beginning `delay` from now.
  void hold(hw::Wire& wire, bool level, Time delay = {}) {
    board.stimulus.hold(wire, level, board.cpu.clock().next_edge(cpu.time() + delay));
  }
  void release(hw::Wire& wire) { board.stimulus.release(wire, cpu.clocks()); }

  /// For guest code to note what happened, in order.
  std::vector<std::string> log;
};

using Program = std::function<void(Mac&)>;

/// Runs `program` from time zero on the machine that `toml` describes. It must return, within the
/// scenario's duration and with no crash. `prepare` runs before power-on, to attach listeners.
void on_mac(std::string_view toml, const Program& program, const Program& prepare = {});
inline void on_mac(const Program& program) { on_mac("", program); }

/// The same, but the guest must crash, with a report that matches.
void expect_crash(std::string_view toml, const Program& program,
                  const testing::Matcher<std::string>& report);

}  // namespace macirq::test
