#pragma once

#include <functional>
#include <vector>

#include <systemc>

#include "hw/kernel/owner.h"

namespace macirq::hw {

/// Joins a module's ports to those of the model inside it, and lets its user leave them unbound.
class OptionalPins : Owner {
 public:
  template <class T>
  void join(sc_core::sc_in<T>& outer, sc_core::sc_in<T>& inner) {
    inner.bind(outer);
    pull_up<T>(outer);
  }

  /// The model writes only changes, and takes the line to be high at first.
  template <class T>
  void join(sc_core::sc_out<T>& outer, sc_core::sc_out<T>& inner) {
    inner.bind(outer);
    drive(outer);
  }

  template <class T>
  void drive(sc_core::sc_out<T>& outer, T at_first = std::numeric_limits<T>::max()) {
    outer.initialize(at_first);
    pull_up<T>(outer);
  }

  /// Call it before the end of elaboration.
  void tie_off() {
    for (const auto& tie : ties_) tie();
  }

 private:
  template <class T, class Port>
  void pull_up(Port& port) {
    ties_.emplace_back([this, &port] {
      if (port.bind_count() > 0) return;
      const std::string name = std::string(port.basename()) + "_unbound";
      port.bind(add<sc_core::sc_signal<T>>(name.c_str(), std::numeric_limits<T>::max()));
    });
  }

  std::vector<std::function<void()>> ties_;
};

}  // namespace macirq::hw
