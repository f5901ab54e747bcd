#pragma once

#include <array>

#include <systemc>

#include "hw/kernel/timing.h"
#include "hw/via/shift_link.h"
#include "models/chips/hand.h"
#include "models/chips/register_maps.h"
#include "models/core/event_stream.h"
#include "models/core/lateness.h"
#include "models/machine/machine.h"

namespace macirq::hw {

/// The ADB transceiver with a mouse on it, as VIA1 sees them.
///
/// While the state lines say idle, the transceiver polls the mouse unaided. An answer costs four
/// shift-register interrupts, each a request of the source "mouse": a notice, two data bytes and an
/// end mark. Each after the first follows a change of the state lines.
class AdbMouse : public sc_core::sc_module {
 public:
  sc_core::sc_in<std::uint8_t> state_lines{"state_lines"};     ///< from port B
  sc_core::sc_out<std::uint8_t> status_lines{"status_lines"};  ///< to port B
  sc_core::sc_port<ShiftLink> link{"link"};

  AdbMouse(const sc_core::sc_module_name& name, const MouseConfig& config, Seed seed,
           EventStream& events);

  /// The hand begins to move, if it is to.
  void start(Time time_zero);

 private:
  SC_HAS_PROCESS(AdbMouse);

  void plan_poll();
  void poll();
  void follow_state();
  void send_next();
  void announce();

  MouseConfig config_;
  Hand hand_;
  Lateness lateness_;
  Time nominal_{};
  EventStream& events_;
  Name source_;
  adb::State state_ = adb::State::idle;
  std::array<std::uint8_t, 4> packet_{};
  std::size_t sent_ = packet_.size();
  bool shifting_ = false;
  Alarm poll_{"poll_due"};
  Alarm shifted_{"shifted"};
};

}  // namespace macirq::hw
