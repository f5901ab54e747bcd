#pragma once

#include <deque>
#include <memory>

#include "hw/kernel/target.h"
#include "hw/kernel/wake_up_queue.h"
#include "hw/kernel/wire.h"
#include "hw/via/interrupt_flags.h"
#include "hw/via/shift_link.h"
#include "models/chips/via_core.h"
#include "models/core/clock.h"

namespace macirq::hw {

/// A VIA on the Macintosh's bus: the glue that times its accesses and its clock, around any
/// ViaCore. What its pins mean is the board's business.
///
/// An access takes one VIA cycle. The glue ends that cycle early, as soon as the access has lasted
/// `access_time`, and stretches the next so that the clock keeps its mean rate. The chip is never
/// more than two cycles ahead of an even clock: an access that would take it further waits. With no
/// `access_time`, as on the Plus and SE, the clock runs evenly and an access waits for a cycle.
class Via : public Target, public ShiftLink, public InterruptFlags {
 public:
  sc_core::sc_in<std::uint8_t> pa_in{"pa_in"};
  sc_core::sc_in<std::uint8_t> pb_in{"pb_in"};
  sc_core::sc_in<bool> ca1_in{"ca1_in"};
  sc_core::sc_in<bool> ca2_in{"ca2_in"};
  sc_core::sc_in<bool> cb1_in{"cb1_in"};
  sc_core::sc_in<bool> cb2_in{"cb2_in"};
  sc_core::sc_out<std::uint8_t> pa_out{"pa_out"};
  sc_core::sc_out<std::uint8_t> pb_out{"pb_out"};
  sc_core::sc_out<bool> ca2_out{"ca2_out"};
  sc_core::sc_out<bool> cb1_out{"cb1_out"};
  sc_core::sc_out<bool> cb2_out{"cb2_out"};
  sc_core::sc_out<bool> irq_n{"irq_n"};

  static constexpr std::uint32_t window = 16 * via::register_stride;

  Via(const sc_core::sc_module_name& name, std::unique_ptr<ViaCore> core, Hertz clock,
      std::optional<Time> access_time);

  void clock(std::uint8_t data, const Pulses& pulses) override;
  void break_off() override;
  Heard heard() override;

  bool shows_flags() const override { return core_->try_peek(via::Register::flags).has_value(); }

 private:
  SC_HAS_PROCESS(Via);

  struct LinkLevels {
    Time from;
    bool clock;
    bool data;
  };

  void end_of_elaboration() override;
  Time access(const Access& access, Time start) override;
  bool inspect(const Access& access) override;

  /// The link's device may be answering an access, ahead of the kernel.
  Time link_time() const { return std::max(kernel_time(), accessed_until_); }
  void update();
  void update_ahead(Time at);
  void take_pins(Time at);
  void drive_ahead(Time at, bool has_caught_up);
  Time run_ahead();
  void run_to(Time time);
  void take_link_edges(Time time);
  void enter_cycle(Clocks cycle);
  void apply_inputs();
  void plan_update(Time now, const ViaOutputs& outputs);
  Time next_telling_edge() const;
  void tell_watchers(Time now) const;

  std::unique_ptr<ViaCore> core_;
  Clock clock_;
  std::optional<Time> access_time_;
  Clocks cycle_{};
  Clocks steady_until_{};  // the outputs are as driven before this cycle, and a wake-up is planned
  ViaInputs pins_;
  ViaOutputs driven_;
  Net<bool>* irq_net_ = nullptr;
  Net<std::uint8_t>* pb_net_ = nullptr;
  Time accessed_until_{};
  LinkLevels link_{{}, true, true};
  std::deque<LinkLevels> link_edges_;
  Heard heard_;
  bool is_sending_ = false;
  WakeUpQueue due_;
};

/// The signals at one VIA's pins.
struct ViaWires : sc_core::sc_module {
  Lines pa_in{"pa_in"};
  Lines pb_in{"pb_in"};
  Wire ca1{"ca1"};
  Wire ca2{"ca2"};
  Wire cb1{"cb1"};
  Wire cb2{"cb2"};
  Lines pa_out{"pa_out"};
  Lines pb_out{"pb_out"};
  Wire irq_n{"irq_n"};
  Wire cb2_out{"cb2_out"};
  // Nothing on a board reads these, so they are no Wires, and in no waveform.
  sc_core::sc_signal<bool> ca2_out{"ca2_out", true};
  sc_core::sc_signal<bool> cb1_out{"cb1_out", true};

  ViaWires(const sc_core::sc_module_name& name, Via& via);

  /// The control line that sets a flag. Throws for the flags that have none.
  Wire& line_of(via::Source flag);
};

}  // namespace macirq::hw
