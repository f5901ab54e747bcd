#pragma once

#include <set>

#include "hw/nubus/card.h"
#include "models/machine/machine.h"

namespace macirq::hw {

/// A card of the user's, which is held to the rules of /NMRQ. Breaking a rule ends the run, as a
/// Crash with the rule "nubus".
class CheckedCard : public Card {
 protected:
  CheckedCard(const sc_core::sc_module_name& name, const CardConfig& config, EventStream& events);

  /// Call it from a process of the card, with the level of the model's own /NMRQ.
  void follow_request(bool level_n);
  void note_access() { accessed_since_request_ = true; }
  /// `what` goes on from "card 'adc' in slot $B".
  void violation(Time at, const std::string& what);

  /// The same for what a Macintosh tolerates. It is logged, the first time for each kind.
  void remark(Time at, const std::string& what);

  const Slot slot;

 private:
  EventStream& stream_;
  std::string title_;
  std::set<std::string> remarked_;
  bool accessed_since_request_ = false;
  unsigned calls_since_request_ = 0;
};

}  // namespace macirq::hw
