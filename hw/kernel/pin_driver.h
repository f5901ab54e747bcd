#pragma once

#include "hw/kernel/net.h"
#include "hw/kernel/spawn.h"

namespace macirq::hw {

/// Drives an output pin. A target may be ahead of the kernel when an access changes the pin, so the
/// change is planned for its time, unless the pin is on a Net that can take it at once.
template <class T>
class PinDriver {
 public:
  explicit PinDriver(sc_core::sc_out<T>& pin, T at_first = true) : pin_(pin), level_(at_first) {
    on_event("drive", changed_, AtStart::run, [this] {
      if (net_ == nullptr) net_ = net_at(pin_);
      pin_.write(level_);
    });
  }

  T level() const { return level_; }

  /// The caller has caught up with `at`.
  void set(T level, Time at) {
    if (level == level_) return;
    level_ = level;
    is_direct(net_, at) ? net_->change(level, at) : changed_.set(at);
  }

  /// The same outside an access, where a change at the kernel's time needs no planning. Only a Net
  /// allows that, as it has many writers then.
  void set_soonest(T level, Time at) {
    if (net_ == nullptr || at != kernel_time()) return set(level, at);
    if (level != level_) net_->change(level_ = level, at);
  }

 private:
  sc_core::sc_out<T>& pin_;
  Net<T>* net_ = nullptr;
  T level_;
  Alarm changed_{sc_core::sc_gen_unique_name("changed")};
};

}  // namespace macirq::hw
