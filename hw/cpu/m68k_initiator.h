#pragma once

#include <systemc>
#include <tlm>
#include <tlm_utils/simple_initiator_socket.h>

#include "hw/cpu/thread_pool.h"
#include "hw/kernel/dmi_timing.h"
#include "hw/kernel/quantum_hint.h"
#include "hw/kernel/wake_up_queue.h"
#include "models/cpu/processor.h"
#include "models/machine/address_map.h"

namespace macirq::hw {

/// The 68k's pins: the processor port on a TLM initiator socket, with the address translation of
/// the MMU beside it.
///
/// The processor keeps its own time, and runs ahead of the kernel up to the next pending event. In
/// lockstep it does not: it waits for every clock, and makes every cycle at its socket.
class M68kInitiator : public sc_core::sc_module, public Processor {
 public:
  tlm_utils::simple_initiator_socket<M68kInitiator> bus{"bus"};
  /// Acknowledge cycles, with the level on A3-A1. An answer is /AVEC; an error makes the interrupt
  /// spurious.
  tlm_utils::simple_initiator_socket<M68kInitiator> cpu_space{"cpu_space"};
  sc_core::sc_in<std::uint8_t> ipl_n{"ipl_n"};
  sc_core::sc_in<bool> addressing_32{"addressing_32"};
  sc_core::sc_in<bool> full_speed{"full_speed"};

  /// While `full_speed` is low, every step takes `slowdown` times as many clocks.
  M68kInitiator(const sc_core::sc_module_name& name, const ProcessorConfig& config, bool lockstep,
                EventStream& events, std::int64_t slowdown = 1);

  /// Where the processor begins, with interrupts masked. If that code returns, it idles.
  void set_reset_vector(Address entry, Address stack);

  /// Code in the processor's own thread that schedules an event must call this afterwards.
  void look_ahead();
  /// One who begins to listen to bus cycles after power-on must call this.
  void give_up_dmi() {
    bus_unit_.invalidate_regions();
    registers_ = {};
    acknowledges_ = {};
  }

  /// Before the run: a card may be lent the bus. Every cycle is then made at the socket, so that
  /// the processor and the card touch memory in their true order.
  void share_bus() { shares_bus_ = true; }
  /// From the kernel's time a card has the bus for `span`, or with `never` until take_bus_back. The
  /// processor stands still for as long, from the end of the cycle or the step that it is in.
  void lend_bus(Name cause, Clocks span);
  void take_bus_back();

  Context create_context(Address entry, Address stack) override;
  void switch_to(Context context) override;

  using Processor::clock;

 private:
  SC_HAS_PROCESS(M68kInitiator);

  void end_of_elaboration() override;
  void bus_cycle(Address address, std::uint8_t* bytes, unsigned size, bool write) override;
  std::uint8_t acknowledge(Level level) override;
  void debug_access(Address address, std::uint8_t* bytes, std::uint32_t size, bool write) override;
  Caching caching_of(Address logical) const override;
  void set_addressing(Addressing mode) override;
  void sync() override;
  Clocks sleep(Clocks span, Clocks step) override;

  /// A device's register that has been reached before.
  struct KnownRegister {
    std::uint64_t key = 0;
    Target* target = nullptr;
    std::uint32_t offset = 0;
  };
  std::uint64_t key_of(Address logical, unsigned size) const {
    return std::uint64_t{size << 1 | raw(addressing_)} << 32 | raw(logical);
  }

  // These return whether the cycle ended with no error.
  bool call(const KnownRegister& known, std::uint8_t* bytes, unsigned size, bool write);
  bool transport(tlm::tlm_initiator_socket<>& socket, Address address, std::uint8_t* bytes,
                 unsigned size, bool write);
  void cycle_at_socket(Address logical, std::uint8_t* bytes, unsigned size, bool write);
  KnownRegister& place_for(Address logical);
  void learn(KnownRegister& known, std::uint64_t key) const;
  void end_cycle(Time end, bool has_quantum_changed);
  bool may_bypass_socket() const;
  address_map::Segment segment_of(Address logical) const;
  Address translate(Address logical) const;
  void ask_for_dmi(Address logical);
  void invalidate_direct_mem_ptr(sc_dt::uint64 first, sc_dt::uint64 last);
  void note_wrong_slot(Address logical);
  void stand_still();
  void wake_by(Clocks clock);
  void plan_waking();
  void remind();
  void sample_ipl(Time at);
  void follow_addressing();
  void follow_speed();
  void run_or_halt(Address entry);

  struct Loan {
    Name cause;
    Clocks from;
    Clocks span;
  };

  bool lockstep_;
  Bytes bursting_ram_;
  bool shares_bus_ = false;
  std::deque<Loan> loans_;  // that the processor has yet to make up for
  sc_core::sc_event bus_is_back_{"bus_is_back"};
  unsigned slots_noted_ = 0;  // a bit for each
  CostTable full_speed_costs_;
  std::int64_t slowdown_;
  Clocks shortest_cycle_ = shortest_bus_cycle(type());
  Addressing addressing_ = Addressing::bits32;
  Address entry_{};
  ThreadPool threads_;
  tlm::tlm_generic_payload payload_;
  DmiTiming* dmi_timing_ = new DmiTiming(clock().rate());  // payload_ owns it
  QuantumHint* hint_ = new QuantumHint;                    // and this
  std::array<KnownRegister, 256> registers_{};             // by a hash of the logical address
  std::array<KnownRegister, 8> acknowledges_{};            // by level
  Alarm next_clock_{"next_clock"};
  Time next_event_{-1};
  Alarm wake_{"wake"};
  WakeUpQueue wake_ups_;
  Clocks sleep_span_{};
  Clocks sleep_step_{};  // 0 while awake
};

}  // namespace macirq::hw
