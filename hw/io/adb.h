#pragma once

#include <array>

#include <systemc>

#include "hw/kernel/pin_driver.h"
#include "hw/via/shift_link.h"
#include "models/chips/hand.h"
#include "models/chips/typist.h"
#include "models/core/event_stream.h"
#include "models/core/lateness.h"
#include "models/machine/machine.h"

namespace macirq::hw {

/// The ADB transceiver with a mouse and a keyboard on it, as VIA1 sees them.
///
/// It takes a command from the shift register. While the state lines then say idle, it repeats that
/// command unaided, and gives notice if the device answers or the other asks for service. Either
/// way a reply costs four shift-register interrupts: the command or the notice, two data bytes and
/// an end mark. Each after the first follows a change of the state lines, and each is a request of
/// the source "mouse" or "keyboard", by the device that was asked.
class Adb : public sc_core::sc_module {
 public:
  /// Recalled: how long a Talk lasts on the wire, with an answer of two bytes and with none.
  static constexpr Time answered_talk = 3700us;
  static constexpr Time unanswered_talk = 1900us;

  sc_core::sc_in<std::uint8_t> state_lines{"state_lines"};     ///< from port B
  sc_core::sc_out<std::uint8_t> status_lines{"status_lines"};  ///< to port B
  sc_core::sc_port<ShiftLink> link{"link"};

  Adb(const sc_core::sc_module_name& name, const Machine& machine, EventStream& events);

  /// The hand and the typist begin, if they are to.
  void start(Time time_zero);

 private:
  SC_HAS_PROCESS(Adb);

  struct Reply {
    std::array<std::uint8_t, 2> data{0xFF, 0xFF};
    bool is_answered = false;
    bool other_asks = false;
  };
  /// The byte that is under way, or else the last.
  enum class Stage : std::uint8_t { first, high_byte, low_byte, end };

  void plan_poll();
  void poll();
  Reply talk();
  void end_of_elaboration() override;
  void follow_state(Time at);
  void begin_byte(std::uint8_t data, Time at);
  void end_byte();
  void take_command();

  MouseConfig mouse_;
  KeyboardConfig keyboard_;
  bool takes_early_bits_;
  Hand hand_;
  Typist typist_;
  Lateness lateness_;
  Time nominal_{};
  EventStream& events_;
  Name mouse_source_;
  Name keyboard_source_;

  bool mouse_has_moved_ = false;
  std::optional<std::array<std::uint8_t, 2>> keys_;  // that wait in the keyboard
  std::optional<adb::Talk> command_;                 // none if no device knows it
  adb::State state_ = adb::State::idle;
  Stage stage_ = Stage::end;
  Reply reply_;
  Time reply_ready_{};
  bool has_given_notice_ = false;  // of a reply that is still unread
  bool shifting_ = false;
  Alarm poll_{"poll_due"};
  Alarm shifted_{"shifted"};
  PinDriver<std::uint8_t> status_driver_{status_lines, 0xFF};
};

}  // namespace macirq::hw
