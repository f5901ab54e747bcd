#include "hw/cpu/m68k_interface.h"

#include "hw/kernel/target.h"

namespace macirq::hw {

M68kInterface::M68kInterface(const sc_core::sc_module_name& name, const ProcessorConfig& config,
                             bool lockstep, EventStream& events, std::int64_t slowdown)
    : sc_module(name),
      Processor(config, events),
      lockstep_(lockstep),
      full_speed_costs_(config.costs),
      slowdown_(slowdown) {
  bus.register_invalidate_direct_mem_ptr(this, &M68kInterface::invalidate_direct_mem_ptr);

  payload_.set_extension(pacing_);
  payload_.set_extension(told_);
  SC_METHOD(sample_ipl);
  sensitive << ipl_n;
  SC_METHOD(remind);
  reminder_.wakes(sensitive);
  dont_initialize();
  SC_METHOD(follow_addressing);
  sensitive << addressing_32;
  SC_METHOD(follow_speed);
  sensitive << full_speed;

  threads_.add([this] {
    synchronise();
    fill_rom();
    run_or_halt(entry_);
    run_or_halt(define("idle", Role::foreground, [this] {
      idle_until(never);
      return Exit::rts();
    }));
  });
}

void M68kInterface::set_reset_vector(Address entry, Address stack) {
  entry_ = entry;
  regs.sp() = stack;
}

void M68kInterface::run_or_halt(Address entry) {
  if (run_context(entry)) return;
  const sc_core::sc_event nothing;
  wait(nothing);
}

Context M68kInterface::create_context(Address entry, Address stack) {
  Saved fresh = suspend();
  fresh.regs.sp() = stack;
  fresh.nesting = 0;
  fresh.activity = nullptr;
  return threads_.add([this, fresh, entry] {
    resume(fresh);
    run_or_halt(entry);
  });
}

// Listeners see one stack of code: the first context's, and on it the running one's.
void M68kInterface::switch_to(Context context) {
  threads_.require(context);
  const Saved mine = suspend();
  const bool is_first = threads_.running() == Context::first;
  if (!is_first) announce_pause();
  threads_.switch_to(context);
  resume(mine);
  if (!is_first) announce_going_on(mine.activity);
}

void M68kInterface::look_ahead() {
  if (lockstep_) return;  // the horizon stays at 0, so every step synchronises
  const Time next = next_event();
  if (next == horizon_time_) return;
  horizon_time_ = next;
  set_horizon(clock().next_edge(next));
}

void M68kInterface::synchronise() {
  if (lockstep_) {
    for (Clocks next = clock().cycle_at(kernel_time()) + 1_clk; next < clocks(); next += 1_clk) {
      suspend_for(to_kernel(clock().edge(next) - kernel_time()));
    }
  }
  wait_until(time());
  look_ahead();
}

// Work that touches nothing need not stop at each event, but only when one changes /IPL.
Clocks M68kInterface::sleep(Clocks span, Clocks step) {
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
// they share a reminder, at a round time, which sets the alarm only when that is near.
void M68kInterface::plan_waking() {
  constexpr Clocks near{2048};
  const Clocks end = clocks() + sleep_span_;
  const Time in_good_time = clock().edge(round_up(end, near) - near);
  if (in_good_time <= kernel_time()) return wake_.set(clock().edge(end));
  reminder_.wake_by(in_good_time);
}

void M68kInterface::remind() {
  reminder_.awake();
  if (sleep_step_ != Clocks{}) plan_waking();
}

[[gnu::always_inline]] inline void M68kInterface::transport(tlm::tlm_initiator_socket<>& socket,
                                                            Address address, std::uint8_t* bytes,
                                                            unsigned size, bool write) {
  const Time start = time();
  if (events().wanted<BusStart>()) events().emit(BusStart{start, address, write});
  // With an event pending on the next clock, no target can run ahead either.
  if (lockstep_) next_clock_.set(clock().edge(clocks() + 1_clk));

  prepare(payload_, address, bytes, size, write);
  told_->next_event = horizon_time_;
  told_->still_holds = false;
  sc_core::sc_time delay = to_kernel(start - kernel_time());
  socket->b_transport(payload_, delay);
  const Clocks end = clock().next_edge(kernel_time() + from_kernel(delay));

  if (!told_->still_holds) look_ahead();
  advance_to(std::max(end, clocks() + shortest_cycle_));
  if (events().wanted<BusEnd>()) {
    events().emit(BusEnd{time(), start, address, load_big_endian(bytes, size)});
  }
}

void M68kInterface::bus_cycle(Address address, std::uint8_t* bytes, unsigned size, bool write) {
  transport(bus, translate(address), bytes, size, write);
  if (!payload_.is_response_ok()) throw BusError(address);
  // Direct access would hide cycles from listeners.
  const bool watched = events().wanted<BusStart>() || events().wanted<BusEnd>();
  if (payload_.is_dmi_allowed() && !lockstep_ && !watched) ask_for_window(address);
}

std::uint8_t M68kInterface::acknowledge(Level level) {
  std::uint8_t unused = 0;
  transport(cpu_space, Address{0xFFFF'FFF1} + 2 * raw(level), &unused, 1, false);
  return payload_.is_response_ok() ? vector::autovector(level) : vector::spurious;
}

void M68kInterface::debug_access(Address address, std::uint8_t* bytes, std::uint32_t size,
                                 bool write) {
  tlm::tlm_generic_payload payload;
  for (std::uint32_t done = 0; done < size;) {
    prepare(payload, translate(address + done), bytes + done, size - done, write);
    const unsigned moved = bus->transport_dbg(payload);
    if (moved == 0) throw BusError(address + done);
    done += moved;
  }
}

// The 68000 has 24 address lines and no MMU.
address_map::Segment M68kInterface::segment_of(Address logical) const {
  if (type() == CpuType::m68000) return {nil, nil, 1 << 24};
  return address_map::segment_of_24_bit(logical);
}

[[gnu::always_inline]] inline Address M68kInterface::translate(Address logical) const {
  if (addressing_ == Addressing::bits32) return logical;
  const auto segment = segment_of(logical);
  return segment.physical + ((raw(logical) & 0x00FF'FFFF) - raw(segment.logical));
}

void M68kInterface::ask_for_window(Address logical) {
  tlm::tlm_dmi dmi;
  prepare(payload_, translate(logical), nullptr, 0, false);
  pacing_->end_of = nullptr;
  if (!bus->get_direct_mem_ptr(payload_, dmi) || !dmi.is_read_allowed()) return;

  std::uint64_t first = dmi.get_start_address();
  std::uint64_t last = dmi.get_end_address();
  Window window{};
  window.address_mask = 0xFFFF'FFFF;
  window.first = static_cast<Address>(first);
  if (addressing_ == Addressing::bits24) {
    const auto segment = segment_of(logical);
    first = std::max<std::uint64_t>(first, raw(segment.physical));
    last = std::min<std::uint64_t>(last, raw(segment.physical) + segment.size - 1);
    window.address_mask = 0x00FF'FFFF;
    window.first = segment.logical + (static_cast<Address>(first) - segment.physical);
  }
  window.size = static_cast<std::uint32_t>(last - first + 1);
  window.bytes = dmi.get_dmi_ptr() + (first - dmi.get_start_address());
  window.cycle = std::max(clock().nearest(from_kernel(dmi.get_read_latency()) * bus_width(type())),
                          shortest_cycle_);
  window.writable = dmi.is_write_allowed() && dmi.get_write_latency() == dmi.get_read_latency();
  if (pacing_->end_of) {
    window.end_of = [this, end_of = pacing_->end_of](Clocks start, unsigned size) {
      return std::max(clock().next_edge(end_of(clock().edge(start), size)),
                      start + shortest_cycle_);
    };
  }
  open_window(window);
}

void M68kInterface::invalidate_direct_mem_ptr(sc_dt::uint64 /*first*/, sc_dt::uint64 /*last*/) {
  close_windows();
}

void M68kInterface::sample_ipl() {
  const Clocks seen = change_ipl(kernel_time(), static_cast<Level>(~ipl_n.read() & 7));
  if (sleep_step_ == Clocks{}) return;
  const Clocks span = round_up(seen - clocks(), sleep_step_);
  if (span >= sleep_span_) return;
  sleep_span_ = span;
  sleep_step_ = {};
  wake_.notify();  // at once, as the processor may run ahead to its boundary as to any other time
}

void M68kInterface::set_addressing(Addressing mode) {
  addressing_ = type() == CpuType::m68000 ? Addressing::bits24 : mode;
  close_windows();
}

void M68kInterface::follow_addressing() {
  set_addressing(addressing_32.read() ? Addressing::bits32 : Addressing::bits24);
}

void M68kInterface::follow_speed() {
  const std::int64_t factor = full_speed.read() ? 1 : slowdown_;
  set_costs(full_speed_costs_.times(factor));
  shortest_cycle_ = shortest_bus_cycle(type()) * factor;
  close_windows();
}

}  // namespace macirq::hw
