#pragma once

#include <systemc>

#include "hw/kernel/timing.h"
#include "hw/via/shift_link.h"
#include "models/chips/typist.h"
#include "models/core/event_stream.h"
#include "models/machine/machine.h"

namespace macirq::hw {

/// The Plus's keyboard, which always gives the clock. When the Macintosh holds the data line low,
/// it takes a command. Once the line is free again, it answers an Inquiry with a key's movement, or
/// after a quarter of a second with none. The end of each byte is a request of "keyboard".
class PlusKeyboard : public sc_core::sc_module {
 public:
  /// Recalled, as all its times are. The first is from the line's fall to the end of the command.
  static constexpr Time command_time = 840us + 8 * 400us;
  static constexpr Time answer_time = 8 * 340us;
  static constexpr Time patience = 250ms;

  sc_core::sc_in<bool> data{"data"};  ///< as the VIA drives it
  sc_core::sc_port<ShiftLink> link{"link"};

  PlusKeyboard(const sc_core::sc_module_name& name, const Machine& machine, EventStream& events);

  /// It begins to listen, and the typist to type if they are to.
  void start(Time time_zero);

 private:
  SC_HAS_PROCESS(PlusKeyboard);

  enum class Stage : std::uint8_t { idle, taking_command, thinking, answering };

  void step();
  void begin_byte(Stage stage, std::uint8_t byte, const ShiftLink::Pulses& pulses);
  void take_command();
  void answer();

  KeyboardConfig config_;
  bool takes_early_bits_;
  Typist typist_;
  EventStream& events_;
  Name source_;
  Stage stage_ = Stage::idle;
  Time busy_until_ = Time::max();
  Alarm due_{"due"};
};

}  // namespace macirq::hw
