#pragma once

#include "sw/kernel/os.h"

namespace macirq::sw {

struct CardDriver {
  std::string name;
  Slot slot;
  std::uint8_t priority;
  std::function<void()> handler_work;
  std::function<void()> deferred_work;  ///< may be empty
};

/// What a card's deferred task is called in reports.
inline std::string deferred_name(const std::string& card) { return card + ".deferred"; }

/// The general card's driver: it clears the request, works, and defers the rest.
void open_general_card(const Os& os, const CardDriver& driver);

}  // namespace macirq::sw
