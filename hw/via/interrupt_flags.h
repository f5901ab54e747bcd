#pragma once

#include <functional>
#include <vector>

#include "models/core/units.h"

namespace macirq::hw {

/// A chip's interrupt flag and enable registers, for those who watch them.
class InterruptFlags {
 public:
  virtual ~InterruptFlags() = default;

  /// Those of RTL are among its own signals.
  virtual bool shows_flags() const { return true; }

  using Listener = std::function<void(Time at, std::uint8_t flags, std::uint8_t enables)>;

  /// `listener` is called at each change, and at times when there is none.
  void watch_flags(Listener listener) { listeners_.push_back(std::move(listener)); }

 protected:
  bool are_flags_watched() const { return !listeners_.empty(); }
  void show_flags(Time at, std::uint8_t flags, std::uint8_t enables) const {
    for (const Listener& listener : listeners_) listener(at, flags, enables);
  }

 private:
  std::vector<Listener> listeners_;
};

}  // namespace macirq::hw
