#pragma once

#include <memory>

#include "hw/board/expansion.h"
#include "hw/bus/memory.h"
#include "hw/cpu/m68k_initiator.h"
#include "hw/io/clock_chip.h"
#include "hw/irq/autovector.h"
#include "hw/irq/encoder.h"
#include "hw/irq/stimulus.h"

namespace macirq::hw {

class Scc;

/// A Macintosh's logic board with what is plugged into it. This is where pins get their meaning.
class Board : public sc_core::sc_module, public Owner {
 public:
  Board(const sc_core::sc_module_name& name, const Machine& machine, EventStream& its_events,
        const Parts& parts = {});
  ~Board() override;

  /// Call it from guest code when start-up ends: the mouse, the cards and the devices then begin.
  void start(Time time_zero);

  // With `add`, these are for Parts::add_devices.
  void map(tlm::tlm_target_socket<>& device, Address address, std::uint32_t size);
  Wire& wire_of(IrqLine line);
  Scc& scc() { return *scc_; }
  void at_time_zero(std::function<void(Time)> action) { starts_.push_back(std::move(action)); }

  /// The level that the processor's pins show.
  Level ipl() const { return static_cast<Level>(~ipl_n.read() & 7); }

  // These need a machine with slots.
  Wire& nmrq_n(Slot slot) { return expansion->nmrq_n(slot); }
  Card& video() { return expansion->video(); }
  ViaWires& via2() { return *expansion->via2; }

  EventStream& events;
  M68kInitiator cpu;
  Stimulus stimulus{"stimulus", cpu};

 private:
  Via via1_chip_;

 public:
  ViaWires via1{"via1", via1_chip_};
  Wire scc_irq_n{"scc_irq_n"};
  Wire nmi_n{"nmi_n"};  ///< the programmer's switch
  Lines ipl_n{"ipl_n", 3};
  std::unique_ptr<Expansion> expansion;  ///< null on the Plus and the SE

 private:
  void map_addresses(const Machine& machine, const Parts& parts);
  void wire_interrupts();
  void wire_ports(const Machine& machine);
  void report_falls(Wire& wire, const char* source);

  const Model& model_;
  VideoFetches fetches_;
  Router router_;
  Memory ram_;
  Memory rom_;
  Autovector autovector_;
  ClockChip clock_chip_;
  std::unique_ptr<Encoder> encoder_;
  std::unique_ptr<Scc> scc_;
  std::vector<std::function<void(Time)>> starts_;
  Wire dcd_a_n_{"dcd_a_n"};
  Wire dcd_b_n_{"dcd_b_n"};
  Wire addressing_32_{"addressing_32"};
  Wire full_speed_{"full_speed"};
  sc_core::sc_signal<bool> unused_n_{"unused_n", true};
};

}  // namespace macirq::hw
