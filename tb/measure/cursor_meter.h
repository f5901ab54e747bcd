#pragma once

#include <array>
#include <optional>
#include <vector>

#include "models/core/event_stream.h"
#include "tb/measure/distribution.h"

namespace macirq::tb {

/// Where the time of cursor updates goes. The spans are totals.
struct CursorCost {
  Nanoseconds restore{};
  Nanoseconds save{};
  Nanoseconds draw{};
  Nanoseconds overhead{};
  Nanoseconds bus{};  ///< the part of all four that was bus cycles
  Nanoseconds framebuffer_bus{};
  std::int64_t framebuffer_accesses = 0;

  Nanoseconds total() const { return restore + save + draw + overhead; }
  CursorCost& operator+=(const CursorCost& other);
};

/// Times each call through jCrsrTask that draws the cursor, from its first instruction to the end
/// of its return. Interrupts that it lets in are not counted.
class CursorMeter {
 public:
  /// `in_framebuffer` tells a physical address in the screen's memory.
  CursorMeter(EventStream& events, std::function<bool(Address)> in_framebuffer);

  const Distribution& updates() const { return updates_; }
  const CursorCost& cost() const { return cost_; }

 private:
  using Account = Nanoseconds CursorCost::*;

  void enter(const Enter& code);
  void leave(const Leave& code);
  void charge(Time until);
  Account account() const { return accounts_.empty() ? nullptr : accounts_.back(); }

  Name task_;
  std::array<std::pair<Name, Account>, 3> phases_;
  std::optional<Time> zero_;
  Nanoseconds charged_until_{};
  std::vector<Account> accounts_;  // for each piece of code now running; null outside an update
  CursorCost current_;
  CursorCost cost_;
  Distribution updates_;
};

}  // namespace macirq::tb
