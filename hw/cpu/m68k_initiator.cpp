// The processor's threads, its time and its input pins. Its bus cycles are in m68k_cycles.cpp.
#include "hw/cpu/m68k_initiator.h"

#include "hw/kernel/net.h"

namespace macirq::hw {

M68kInitiator::M68kInitiator(const sc_core::sc_module_name& name, const ProcessorConfig& config,
                             bool lockstep, EventStream& events, std::int64_t slowdown)
    : sc_module(name),
      Processor(config, events),
      lockstep_(lockstep),
      bursting_ram_(config.bursting_ram),
      full_speed_costs_(config.costs),
      slowdown_(slowdown) {
  bus.register_invalidate_direct_mem_ptr(this, &M68kInitiator::invalidate_direct_mem_ptr);

  payload_.set_extension(dmi_timing_);
  payload_.set_extension(hint_);
  SC_METHOD(remind);
  wake_ups_.wakes(sensitive);
  dont_initialize();
  SC_METHOD(follow_addressing);
  sensitive << addressing_32;
  SC_METHOD(follow_speed);
  sensitive << full_speed;

  threads_.add([this] {
    sync();
    calls_.fill_rom();
    run_or_halt(entry_);
    run_or_halt(define("idle", Role::foreground, [this] {
      idle_until(never);
      return Exit::rts();
    }));
  });
}

void M68kInitiator::end_of_elaboration() {
  follow([this](Time at) { sample_ipl(at); }, ipl_n);
}

void M68kInitiator::set_reset_vector(Address entry, Address stack) {
  entry_ = entry;
  regs.sp() = stack;
}

void M68kInitiator::run_or_halt(Address entry) {
  if (calls_.run_context(entry)) return;
  const sc_core::sc_event nothing;
  wait(nothing);
}

Context M68kInitiator::create_context(Address entry, Address stack) {
  Calls::Saved fresh = calls_.suspend();
  fresh.regs.sp() = stack;
  fresh.nesting = 0;
  fresh.activity = nullptr;
  return threads_.add([this, fresh, entry] {
    calls_.resume(fresh);
    run_or_halt(entry);
  });
}

// Listeners see one stack of code: the first context's, and on it the running one's.
void M68kInitiator::switch_to(Context context) {
  threads_.require(context);
  const Calls::Saved mine = calls_.suspend();
  const bool is_first = threads_.running() == Context::first;
  if (!is_first) calls_.announce_pause();
  threads_.switch_to(context);
  calls_.resume(mine);
  if (!is_first) calls_.announce_going_on(mine.activity);
}

void M68kInitiator::look_ahead() {
  if (lockstep_ || !loans_.empty()) return;  // the quantum ends at 0, so every step syncs
  const Time next = next_event();
  if (next == next_event_) return;
  next_event_ = next;
  bus_unit_.keeper.set_quantum_end(clock().next_edge(next));
}

void M68kInitiator::sync() {
  if (lockstep_) {
    for (Clocks next = clock().cycle_at(kernel_time()) + 1_clk; next < clocks(); next += 1_clk) {
      suspend_for(to_kernel(clock().edge(next) - kernel_time()));
    }
  }
  wait_until(time());
  while (!loans_.empty()) stand_still();
  look_ahead();
}

void M68kInitiator::lend_bus(Name cause, Clocks span) {
  loans_.push_back({cause, clock().next_edge(kernel_time()), span});
  bus_unit_.keeper.set_quantum_end({});
  next_event_ = Time{-1};
  wake_by(loans_.back().from);
}

void M68kInitiator::take_bus_back() {
  loans_.back().span = clock().next_edge(kernel_time()) - loans_.back().from;
  bus_is_back_.notify();
}

void M68kInitiator::stand_still() {
  const Loan& loan = loans_.front();
  events().emit(Enter{time(), loan.cause, Role::stall});
  while (loan.span == never) suspend_for(bus_is_back_);
  bus_unit_.keeper.inc(loan.span);
  wait_until(time());
  events().emit(Leave{time(), loan.cause, Role::stall});
  loans_.pop_front();
}

// Work that touches nothing need not stop at each event, but only when one changes /IPL.
Clocks M68kInitiator::sleep(Clocks span, Clocks step) {
  if (lockstep_ || span <= step) return std::min(span, step);
  sleep_span_ = span;
  sleep_step_ = step;
  plan_waking();
  suspend_for(wake_);
  sleep_step_ = {};
  look_ahead();
  return sleep_span_;
}

// The kernel keeps an alarm that was called off until its time, and most long sleeps end early. So
// they share a wake-up, at a round time, which sets the alarm only when that is near.
void M68kInitiator::plan_waking() {
  constexpr Clocks near{2048};
  const Clocks end = clocks() + sleep_span_;
  const Time in_good_time = clock().edge(round_up(end, near) - near);
  if (in_good_time <= kernel_time()) return wake_.set(clock().edge(end));
  wake_ups_.wake_by(in_good_time);
}

void M68kInitiator::remind() {
  wake_ups_.awake();
  if (sleep_step_ != Clocks{}) plan_waking();
}

void M68kInitiator::sample_ipl(Time at) {
  const Clocks now = clock().next_edge(at);
  const Clocks seen = boundaries_.change_ipl(now, static_cast<Level>(~ipl_n.read() & 7));
  wake_by(shares_bus_ ? now : seen);  // a card may take the bus in between
}

// A sleep then ends at its first boundary that is not before `clock`.
void M68kInitiator::wake_by(Clocks clock) {
  if (sleep_step_ == Clocks{}) return;
  const Clocks span = round_up(std::max(clock - clocks(), 1_clk), sleep_step_);
  if (span >= sleep_span_) return;
  sleep_span_ = span;
  sleep_step_ = {};
  // The processor may run ahead to its boundary as to any other time, if nothing is in the way.
  sc_core::sc_pending_activity_at_current_time()
      ? wake_.set(Processor::clock().edge(clocks() + span))
      : wake_.notify();
}

void M68kInitiator::set_addressing(Addressing mode) {
  addressing_ = type() == CpuType::m68000 ? Addressing::bits24 : mode;
  bus_unit_.invalidate_regions();
}

void M68kInitiator::follow_addressing() {
  set_addressing(addressing_32.read() ? Addressing::bits32 : Addressing::bits24);
}

void M68kInitiator::follow_speed() {
  const std::int64_t factor = full_speed.read() ? 1 : slowdown_;
  costs_ = full_speed_costs_.times(factor);
  shortest_cycle_ = shortest_bus_cycle(type()) * factor;
  bus_unit_.invalidate_regions();
}

}  // namespace macirq::hw
