// The driver of any card that interrupts.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "sw/kernel/os.h"

namespace macirq::sw {

/// A read or a write in a card's standard slot space.
struct CardAccess {
  std::uint32_t offset = 0;
  unsigned size = 4;
  std::optional<std::uint32_t> written{};
};

/// It holds if the bits under `mask` equal `value`, or with no value if any of them is set.
struct CardTest {
  CardAccess read;
  std::uint32_t mask;
  std::optional<std::uint32_t> value{};
};

/// One instruction each, in 32-bit mode if the offset needs that. It returns what was read.
std::uint32_t perform(Processor& cpu, Slot slot, const CardAccess& access);
void perform(Processor& cpu, Slot slot, const std::vector<CardAccess>& accesses);
bool holds(Processor& cpu, Slot slot, const CardTest& test);

struct CardDriver {
  enum class Result : std::uint8_t { not_mine, served, defer };

  std::string name;
  Slot slot;
  std::uint8_t priority;
  std::function<Result()> handler;
  std::function<void()> deferred_work;  ///< may be empty
  bool is_retrace = false;              ///< each request runs the slot's VBL queue
};

/// What a card's deferred task is called in reports.
inline std::string deferred_name(const std::string& card) { return card + ".deferred"; }

/// Installs the slot handler, which defers the rest of its work when it says so.
void open_card(const Os& os, const CardDriver& driver);

}  // namespace macirq::sw
