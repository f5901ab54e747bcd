#include "hw/cpu/m68k_initiator.h"

#include <fmt/format.h>

#include "hw/kernel/target.h"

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
  SC_METHOD(sample_ipl);
  sensitive << ipl_n;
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

// That would hide cycles from listeners.
bool M68kInitiator::may_bypass_socket() const {
  return !lockstep_ && !events().wanted<BusStart>() && !events().wanted<BusEnd>();
}

[[gnu::always_inline]] inline void M68kInitiator::end_cycle(Time end, bool has_quantum_changed) {
  if (has_quantum_changed) look_ahead();
  bus_unit_.keeper.advance_to(std::max(clock().next_edge(end), clocks() + shortest_cycle_));
}

[[gnu::noinline]] bool M68kInitiator::transport(tlm::tlm_initiator_socket<>& socket,
                                                KnownRegister& known, Address address,
                                                std::uint8_t* bytes, unsigned size, bool write) {
  const Time start = time();
  if (events().wanted<BusStart>()) events().emit(BusStart{start, address, write});
  // With an event pending on the next clock, no target can run ahead either.
  if (lockstep_) next_clock_.set(clock().edge(clocks() + 1_clk));

  prepare(payload_, address, bytes, size, write);
  hint_->next_event = next_event_;
  hint_->still_holds = false;
  hint_->target = nullptr;
  sc_core::sc_time delay = to_kernel(start - kernel_time());
  socket->b_transport(payload_, delay);
  const bool crosses_nubus = &socket == &bus && address >= address_map::nubus;  // which takes time
  if (hint_->target != nullptr && !crosses_nubus && may_bypass_socket())
    known = {address, size, hint_->target, hint_->offset};

  end_cycle(kernel_time() + from_kernel(delay), !hint_->still_holds);
  if (events().wanted<BusEnd>()) {
    events().emit(BusEnd{time(), start, address, load_big_endian(bytes, std::min(size, 4U))});
  }
  return payload_.is_response_ok();
}

[[gnu::always_inline]] inline bool M68kInitiator::call(const KnownRegister& known,
                                                       std::uint8_t* bytes, bool write) {
  const std::uint64_t kernel_calls = kernel_waits + alarms_set;
  const auto [end, is_accepted] =
      known.target->access_directly({known.offset, bytes, known.size, write, next_event_}, time());
  end_cycle(end, kernel_waits + alarms_set != kernel_calls);
  return is_accepted;
}

void M68kInitiator::bus_cycle(Address address, std::uint8_t* bytes, unsigned size, bool write) {
  const Address physical = translate(address);
  const bool is_astray = raw(address) >> 28 == 0xF && raw(address) >> 24 != raw(physical) >> 24 &&
                         type() != CpuType::m68000;
  if (is_astray) note_wrong_slot(address);
  KnownRegister& known = registers_[raw(physical) % registers_.size()];
  if (known.is(physical, size)) {
    if (!call(known, bytes, write)) throw BusError(address);
    return;
  }
  if (!transport(bus, known, physical, bytes, size, write)) throw BusError(address);
  if (payload_.is_dmi_allowed() && may_bypass_socket() && !shares_bus_ && !is_astray)
    ask_for_dmi(address);
}

void M68kInitiator::note_wrong_slot(Address logical) {
  const auto named = static_cast<Slot>(raw(logical) >> 24 & 0xF);
  if (named < Slot::first || named > Slot::last || (slots_noted_ >> raw(named) & 1) != 0) return;
  slots_noted_ |= 1U << raw(named);
  const Address physical = translate(logical);
  const std::string reached = physical >= address_map::nubus
                                  ? fmt::format("slot ${:X}", raw(physical) >> 24 & 0xF)
                              : physical >= address_map::io  ? "I/O"
                              : physical >= address_map::rom ? "ROM"
                                                             : "RAM";
  events().emit(
      Note{time(), "addressing",
           fmt::format("{} reached {} and not slot {}, as the machine was in 24-bit mode. "
                       "Call SwapMMUMode first, or set os.addressing = 32.",
                       to_string(logical), reached, to_string(named))});
}

std::uint8_t M68kInitiator::acknowledge(Level level) {
  std::uint8_t unused = 0;
  const Address address = Address{0xFFFF'FFF1} + 2 * raw(level);
  KnownRegister& known = acknowledges_.at(raw(level));
  const bool is_answered = known.is(address, 1)
                               ? call(known, &unused, false)
                               : transport(cpu_space, known, address, &unused, 1, false);
  return is_answered ? vector::autovector(level) : vector::spurious;
}

void M68kInitiator::debug_access(Address address, std::uint8_t* bytes, std::uint32_t size,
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
address_map::Segment M68kInitiator::segment_of(Address logical) const {
  if (type() == CpuType::m68000) return {nil, nil, 1 << 24};
  return address_map::segment_of_24_bit(logical);
}

[[gnu::always_inline]] inline Address M68kInitiator::translate(Address logical) const {
  if (addressing_ == Addressing::bits32) return logical;
  const auto segment = segment_of(logical);
  return segment.physical + ((raw(logical) & 0x00FF'FFFF) - raw(segment.logical));
}

Caching M68kInitiator::caching_of(Address logical) const {
  const Address physical = translate(logical);
  if (raw(physical) < raw(bursting_ram_)) return Caching::by_bursts;
  return physical < address_map::io ? Caching::by_longs : Caching::never;
}

void M68kInitiator::ask_for_dmi(Address logical) {
  tlm::tlm_dmi dmi;
  prepare(payload_, translate(logical), nullptr, 0, false);
  *dmi_timing_ = {};
  if (!bus->get_direct_mem_ptr(payload_, dmi) || !dmi.is_read_allowed()) return;

  std::uint64_t first = dmi.get_start_address();
  std::uint64_t last = dmi.get_end_address();
  DmiRegion region{};
  region.address_mask = 0xFFFF'FFFF;
  region.first = static_cast<Address>(first);
  if (addressing_ == Addressing::bits24) {
    const auto segment = segment_of(logical);
    first = std::max<std::uint64_t>(first, raw(segment.physical));
    last = std::min<std::uint64_t>(last, raw(segment.physical) + segment.size - 1);
    // The top three bits may be a handle's flags. With others below them, it may be astray.
    region.address_mask = type() == CpuType::m68000 ? 0x00FF'FFFF : 0x1FFF'FFFF;
    region.first = segment.logical + (static_cast<Address>(first) - segment.physical) +
                   (raw(logical) & region.address_mask & 0xFF00'0000);
  }
  region.size = static_cast<std::uint32_t>(last - first + 1);
  region.bytes = dmi.get_dmi_ptr() + (first - dmi.get_start_address());
  region.cycle = std::max(clock().nearest(from_kernel(dmi.get_read_latency()) * bus_width(type())),
                          shortest_cycle_);
  region.writable = dmi.is_write_allowed() && dmi.get_write_latency() == dmi.get_read_latency();
  region.ram = dmi_timing_->ram;
  if (dmi_timing_->is_set()) region.cycle = shortest_cycle_;
  if (dmi_timing_->end_of) {
    region.end_of = [this, end_of = dmi_timing_->end_of](Clocks start, unsigned size) {
      return std::max(clock().next_edge(end_of(clock().edge(start), size)),
                      start + shortest_cycle_);
    };
  }
  bus_unit_.add_region(region);
}

void M68kInitiator::invalidate_direct_mem_ptr(sc_dt::uint64 /*first*/, sc_dt::uint64 /*last*/) {
  bus_unit_.invalidate_regions();
}

void M68kInitiator::sample_ipl() {
  const Clocks now = clock().next_edge(kernel_time());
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
  wake_.notify();  // at once, as the processor may run ahead to its boundary as to any other time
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
