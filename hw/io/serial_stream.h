#pragma once

#include "hw/io/scc.h"
#include "models/core/clock.h"

namespace macirq::hw {

/// A sender that never pauses: bytes of ten bits, which count up from 0.
class SerialStream : public sc_core::sc_module {
 public:
  sc_core::sc_port<SerialLink> link{"link"};

  SerialStream(const sc_core::sc_module_name& name, Hertz baud) : sc_module(name), bits_(baud) {
    on_event("send", byte_end_, AtStart::wait, [this] {
      link->receive(static_cast<std::uint8_t>(sent_++));
      plan();
    });
  }

  /// The first byte begins `at` that time.
  void start(Time at) {
    start_ = at;
    plan();
  }

 private:
  void plan() { byte_end_.set(start_ + bits_.edge(10_clk * (sent_ + 1))); }

  Clock bits_;
  Time start_{};
  std::int64_t sent_ = 0;
  Alarm byte_end_{"byte_end"};
};

}  // namespace macirq::hw
