#pragma once

#include "hw/kernel/pin_driver.h"
#include "hw/kernel/target.h"
#include "models/core/event_stream.h"

namespace macirq::hw {

class Backplane;

/// A NuBus card: a target with an interrupt request that stays latched until its driver clears it.
///
/// It sees offsets within its standard or super slot space. An access reaches it as its
/// acknowledge cycle begins, after the slot's wait states, and it may add more time of its own.
class Card : public Target {
 public:
  sc_core::sc_out<bool> nmrq_n{"nmrq_n"};

  /// Called as it is plugged in, for a card that drives the lines itself.
  virtual void connect(Backplane& /*backplane*/) {}
  virtual bool may_be_master() const { return false; }
  /// As a slave to another card.
  virtual bool takes_blocks() const { return false; }
  /// The OS has started, and measurement begins.
  virtual void start(Time /*time_zero*/) {}

 protected:
  /// With `room` for more than one request, it asks until each has been cleared in its turn.
  Card(const sc_core::sc_module_name& name, EventStream& events, std::string_view source,
       std::int64_t room = 1);

  /// Asks for service now. Call it from a process of the card.
  void request();
  /// Ends the request at `time`, which the caller has caught up with. A request at that very time
  /// wins.
  void clear(Time time);
  /// It has a request, and no room for it.
  void lose_request() { events_.emit(Refusal{kernel_time(), source_}); }
  bool asking() const { return !driver_.level(); }

 private:
  EventStream& events_;
  Name source_;
  std::int64_t room_;
  std::int64_t queued_ = 0;
  Time asked_at_{-1};
  PinDriver<bool> driver_{nmrq_n};
};

}  // namespace macirq::hw
