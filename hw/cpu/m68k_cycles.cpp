// The processor's bus cycles: through the MMU to the socket, or past the socket where it may.
#include <fmt/format.h>

#include "hw/cpu/m68k_initiator.h"
#include "hw/kernel/target.h"

namespace macirq::hw {

// That would hide cycles from listeners.
bool M68kInitiator::may_bypass_socket() const {
  return !lockstep_ && !events().wanted<BusStart>() && !events().wanted<BusEnd>();
}

[[gnu::always_inline]] inline void M68kInitiator::end_cycle(Time end, bool has_quantum_changed) {
  if (has_quantum_changed) look_ahead();
  bus_unit_.keeper.advance_to(std::max(clock().next_edge(end), clocks() + shortest_cycle_));
}

[[gnu::noinline]] bool M68kInitiator::transport(tlm::tlm_initiator_socket<>& socket,
                                                Address address, std::uint8_t* bytes, unsigned size,
                                                bool write) {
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
  end_cycle(kernel_time() + from_kernel(delay), !hint_->still_holds);
  if (events().wanted<BusEnd>()) {
    events().emit(BusEnd{time(), start, address, load_big_endian(bytes, std::min(size, 4U))});
  }
  return payload_.is_response_ok();
}

// From the transaction just made.
void M68kInitiator::learn(KnownRegister& known, std::uint64_t key) const {
  if (hint_->target != nullptr && may_bypass_socket()) known = {key, hint_->target, hint_->offset};
}

[[gnu::always_inline]] inline bool M68kInitiator::call(const KnownRegister& known,
                                                       std::uint8_t* bytes, unsigned size,
                                                       bool write) {
  const std::uint64_t kernel_calls = kernel_waits + alarms_set;
  const auto [end, is_accepted] =
      known.target->access_directly({known.offset, bytes, size, write, next_event_}, time());
  end_cycle(end, kernel_waits + alarms_set != kernel_calls);
  return is_accepted;
}

// Fibonacci hashing, as registers lie at even strides.
M68kInitiator::KnownRegister& M68kInitiator::place_for(Address logical) {
  return registers_[raw(logical) * 0x9E37'79B1U >> 24];
}

void M68kInitiator::bus_cycle(Address address, std::uint8_t* bytes, unsigned size, bool write) {
  const KnownRegister& known = place_for(address);
  if (known.key != key_of(address, size)) return cycle_at_socket(address, bytes, size, write);
  if (!call(known, bytes, size, write)) throw BusError(address);
}

[[gnu::noinline]] void M68kInitiator::cycle_at_socket(Address logical, std::uint8_t* bytes,
                                                      unsigned size, bool write) {
  const std::uint64_t key = key_of(logical, size);  // the cycle may change the addressing
  const Address physical = translate(logical);
  const bool is_astray = raw(logical) >> 28 == 0xF && raw(logical) >> 24 != raw(physical) >> 24 &&
                         type() != CpuType::m68000;
  if (is_astray) note_wrong_slot(logical);
  if (!transport(bus, physical, bytes, size, write)) throw BusError(logical);
  if (physical < address_map::nubus) learn(place_for(logical), key);  // the bridge takes time
  if (payload_.is_dmi_allowed() && may_bypass_socket() && !shares_bus_ && !is_astray)
    ask_for_dmi(logical);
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
  const bool is_known = known.target != nullptr;
  const bool is_answered =
      is_known ? call(known, &unused, 1, false) : transport(cpu_space, address, &unused, 1, false);
  if (!is_known) learn(known, key_of(address, 1));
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
  *dmi_timing_ = DmiTiming(clock().rate());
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
  region.crossing = dmi_timing_->crossing;
  if (dmi_timing_->is_set()) region.cycle = shortest_cycle_;
  bus_unit_.add_region(region);
}

void M68kInitiator::invalidate_direct_mem_ptr(sc_dt::uint64 /*first*/, sc_dt::uint64 /*last*/) {
  bus_unit_.invalidate_regions();
}

}  // namespace macirq::hw
