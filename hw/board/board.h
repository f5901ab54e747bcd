#pragma once

#include <memory>
#include <vector>

#include "hw/board/parts.h"
#include "hw/bus/decoder.h"
#include "hw/bus/memory.h"
#include "hw/cpu/m68k_interface.h"
#include "hw/io/adb_mouse.h"
#include "hw/io/clock_chip.h"
#include "hw/irq/autovector.h"
#include "hw/irq/encoder.h"
#include "hw/irq/stimulus.h"
#include "hw/nubus/nubus.h"
#include "hw/via/via.h"

namespace macirq::hw {

/// The Macintosh II's logic board with its cards. This is where pins get their meaning.
class Board : public sc_core::sc_module {
 public:
  Board(const sc_core::sc_module_name& name, const Machine& machine, EventStream& events,
        const Parts& parts = {});

  /// Call it from guest code when start-up ends: the mouse and the cards then begin.
  void start(Time time_zero);

  Wire& nmrq_n(Slot slot) { return *nmrq_n_.at(index_of(slot)); }
  Card& video() { return *cards_.front(); }
  /// The level that the processor's pins show.
  Level ipl() const { return static_cast<Level>(~ipl_n.read() & 7); }

  M68kInterface cpu;
  Stimulus stimulus{"stimulus", cpu};

 private:
  Via via1_chip_;
  Via via2_chip_;

 public:
  ViaWires via1{"via1", via1_chip_};
  ViaWires via2{"via2", via2_chip_};
  Wire scc_irq_n{"scc_irq_n"};
  Wire nmi_n{"nmi_n"};  ///< the programmer's switch
  Lines ipl_n{"ipl_n", 3};

 private:
  SC_HAS_PROCESS(Board);

  void map_addresses(const Machine& machine);
  void wire_interrupts();
  void wire_slots(const Machine& machine, const Parts& parts);
  void plug(std::unique_ptr<Card> card, Slot slot, Clocks wait_states);
  void report_falls(Wire& wire, const char* source);
  void split_via2_port_b();

  EventStream& events_;
  Decoder decoder_;
  Memory ram_;
  Memory rom_;
  Autovector autovector_;
  std::unique_ptr<Encoder> encoder_;
  ClockChip clock_chip_{"clock_chip"};
  AdbMouse mouse_;
  NuBus nubus_;
  std::vector<std::unique_ptr<Card>> cards_;
  std::vector<std::unique_ptr<Wire>> nmrq_n_;
  Wire addressing_32_{"addressing_32"};
};

}  // namespace macirq::hw
