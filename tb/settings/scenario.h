#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "models/machine/machine.h"
#include "tb/settings/quantities.h"

namespace macirq::tb {

/// [[card]]: a card that interrupts, and its driver.
struct CardLoad : CardConfig {
  Work handler;
  std::optional<Work> deferred;
  std::optional<Time> deadline;
  std::uint8_t priority = 0;
};

/// [[vbl]]: a VBL task that sets its count again.
struct VblLoad {
  std::string name;
  std::optional<Slot> slot;
  std::int16_t every = 1;
  std::int16_t phase = 0;
  Work work;
  std::optional<Time> deadline;
};

/// [[mask]]: foreground code that raises the mask.
struct MaskLoad {
  std::string name;
  Level level{};
  Time start{};
  Work length;
  std::optional<Time> period;
};

/// A value as results and `show` give it; the first alternative means "not set".
using Echo = std::variant<std::monostate, bool, std::int64_t, std::string>;

/// One resolved setting, and what it rests on.
struct Setting {
  std::string key;
  Echo value;
  Origin origin = Origin::chosen;
  std::string source = "default";  ///< a reference, or the Place where the user set it
};

/// Everything that one run depends on.
struct Scenario {
  explicit Scenario(const Model& model) : machine(model) {}

  Machine machine;  ///< without its cards, which hardware() adds
  Time duration = 2s;
  bool defer_cursor = false;
  std::vector<CardLoad> cards;
  std::vector<VblLoad> vbls;
  std::vector<MaskLoad> masks;
  std::vector<Setting> settings;   ///< all of the above, as they were when loaded
  std::vector<std::string> files;  ///< that they were read from

  Machine hardware() const {
    Machine whole = machine;
    whole.cards.assign(cards.begin(), cards.end());
    return whole;
  }
};

}  // namespace macirq::tb
