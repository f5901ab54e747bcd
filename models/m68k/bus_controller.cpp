#include "models/m68k/bus_controller.h"

#include <utility>

namespace macirq::m68k {
namespace {

constexpr Clocks cycle_of_tables{2};  // the 68030's

}  // namespace

void BusController::set_direct(const DirectMemory& memory) {
  direct_ = memory;
  steady_size_ = memory.timing == nullptr && type != CpuType::m68030 ? memory.size : 0;
}

FunctionCode BusController::code_of(Space space) const {
  return static_cast<FunctionCode>((is_supervisor_ ? 4 : 0) + (space == Space::data ? 1 : 2));
}

void BusController::fail(Long at, Space space, bool write) {
  const Fault fault{Fault::Kind::address_error, at, code_of(space), write};
  if (is_68000) bus_.abandon(now, fault);
  throw Fault{fault};
}

Byte BusController::acknowledge(Level level) {
  wait_for_bus();
  return bus_.acknowledge(now, level);
}

[[gnu::always_inline]] inline Clocks BusController::end_of_direct(Clocks start, Long at,
                                                                  RamTiming::Cycle cycle) const {
  const Clocks soonest = start + direct_.cycle;
  return direct_.timing != nullptr ? std::max(direct_.timing->end_of(start, at, cycle), soonest)
                                   : soonest;
}

template <class T>
[[gnu::always_inline]] inline void BusController::pass_words(Long at, RamTiming::Cycle cycle) {
  now = end_of_direct(now, at, cycle);
  if (sizeof(T) == 4) now = end_of_direct(now, at, cycle);
}

template <class T>
[[gnu::noinline]] T BusController::read_with_care(Long at, Space space) {
  if (!is_within<T>(direct_.size, at))
    return static_cast<T>(is_68000 ? read_words(at, sizeof(T), space)
                                   : read_parts(at, sizeof(T), space));
  if (is_68000) {
    pass_words<T>(at, RamTiming::Cycle::read);
    return static_cast<T>(load_big_endian<sizeof(T)>(direct_.bytes + at));
  }
  if (!caches.data.holds(at) || (at & 3) + sizeof(T) > 4 || is_locked_)
    return static_cast<T>(read_parts(at, sizeof(T), space));
  now += schedule.hit > 0 ? Clocks{schedule.hit} : ram_cycle;
  return static_cast<T>(part_of(caches.data[at].value, at, sizeof(T)));
}
template Byte BusController::read_with_care(Long, Space);
template Word BusController::read_with_care(Long, Space);
template Long BusController::read_with_care(Long, Space);

template <class T>
[[gnu::noinline]] void BusController::write_with_care(Long at, T value, Order order) {
  if (!is_68000) return write_parts(at, sizeof(T), value);
  if (!is_within<T>(direct_.size, at)) return write_words(at, sizeof(T), value, order);
  pass_words<T>(at, RamTiming::Cycle::write);
  store_big_endian<sizeof(T)>(direct_.bytes + at, value);
}
template void BusController::write_with_care(Long, Byte, Order);
template void BusController::write_with_care(Long, Word, Order);
template void BusController::write_with_care(Long, Long, Order);

Long BusController::read_words(Long at, unsigned size, Space space) {
  if (size > 1 && (at & 1) != 0) fail(at, space, false);
  const auto one = [&](Long from, unsigned part) {
    bus_.show(now, from, part, space == Space::instruction ? Access::fetch : Access::read);
    return bus_.read(now, from, part, code_of(space));
  };
  const Long first = one(at, std::min(size, 2U));
  return size < 4 ? first : first << 16 | one(at + 2, 2);
}

void BusController::write_words(Long at, unsigned size, Long value, Order order) {
  const auto one = [this](Long to, unsigned part, Long bits) {
    if (part > 1 && (to & 1) != 0) fail(to, Space::data, true);
    bus_.show(now, to, part, Access::write);
    bus_.write(now, to, part, code_of(Space::data), bits);
  };
  if (size < 4) return one(at, size, value);
  if (order == Order::low_first) one(at + 2, 2, value & 0xFFFF);
  one(at, 2, value >> 16);
  if (order == Order::high_first) one(at + 2, 2, value & 0xFFFF);
}

// Returns false for an access that is excused.
inline bool BusController::begins(Long at, unsigned size, Access access) {
  if (at < direct_.size) return true;
  bus_.show(std::max(first_fetch_, bus_free), at, size, access);
  if (excused_address != at) return true;
  excused_address.reset();
  return false;
}

// The 68020 has no pin to tell it otherwise.
inline bool BusController::is_cachable(Long at) const {
  return at < direct_.size || type == CpuType::m68020 || bus_.is_cachable(at);
}

inline Long BusController::read_cycle(Clocks start, Long at, unsigned size, Space space) {
  bus_free = start;
  if (at >= direct_.size) return bus_.read(bus_free, at, size, code_of(space));
  bus_free = end_of_direct(start, at, RamTiming::Cycle::read);
  return part_of(load_big_endian<4>(direct_.bytes + (at & ~3U)), at, size);
}

// The wanted long of a burst comes first, and the bus stays busy with the others.
BusController::Filled BusController::fill(Cache& cache, Clocks start, Long at, Space space) {
  std::optional<Line> line;
  if (cache.wants_burst(at)) {
    bus_free = start;
    if (at >= direct_.size) {
      line = bus_.read_line(bus_free, at & ~15U);
    } else if (direct_.timing != nullptr && direct_.timing->bursts()) {
      bus_free = end_of_direct(start, at, RamTiming::Cycle::burst);
      std::copy_n(direct_.bytes + (at & ~15U), sizeof(Line), line.emplace().begin());
    }
  }
  if (line) {
    cache.fill(at, *line);
    return {cache[at].value, bus_free - RamTiming::rest_of_burst};
  }
  try {
    cache.fill(at, read_cycle(start, at & ~3U, 4, space));
  } catch (Fault& fault) {
    fault.address = at;  // a handler goes by the operand's
    throw;
  }
  return {cache[at].value, bus_free};
}

Long BusController::read_parts(Long at, unsigned size, Space space) {
  const unsigned first = std::min(size, 4 - (at & 3));
  const Long value = read_part(at, first, space, first == size);
  if (first == size) return value;
  return value << 8 * (size - first) | read_part(at + first, size - first, space, true);
}

inline Long BusController::read_part(Long at, unsigned size, Space space, bool is_last) {
  if (!begins(at, size, Access::read)) return 0;
  if (caches.data.holds(at) && !is_locked_) {
    now += schedule.hit == 0 ? ram_cycle : is_last ? Clocks{schedule.hit} : cycle_of_tables;
    return part_of(caches.data[at].value, at, size);
  }
  const Clocks wanted = now - Clocks{schedule.after_read};
  const Clocks start = std::max(wanted, bus_free);
  Filled read{};
  if (caches.data.takes_more() && !is_locked_ && is_cachable(at)) {
    read = fill(caches.data, start, at, space);
    read.value = part_of(read.value, at, size);
  } else {
    read.value = read_cycle(start, at, size, space);
    read.arrival = bus_free;
  }
  const Clocks waits = read.arrival - wanted - cycle_of_tables;
  now = read.arrival + Clocks{schedule.after_read} -
        std::min(waits, is_last ? Clocks{schedule.slack} : 0_clk);
  return read.value;
}

Long BusController::read_pointer(Long at) {
  const std::uint8_t slack = std::exchange(schedule.slack, 0);
  const Long pointer = read<Long>(at);
  schedule.slack = slack;
  return pointer;
}

// The whole operand is posted, even if it takes two cycles.
void BusController::write_parts(Long at, unsigned size, Long value) {
  const Clocks start = finished();
  const unsigned first = std::min(size, 4 - (at & 3));
  const unsigned rest = size - first;
  write_part(at, first, value >> 8 * rest);
  if (rest > 0) write_part(at + first, rest, value & ~(~0U << 8 * rest));
  now = start + Clocks{schedule.after_write};
  if (type == CpuType::m68030) tail_end_ = start + cycle_of_tables;
}

inline void BusController::write_part(Long at, unsigned size, Long value) {
  if (!begins(at, size, Access::write)) return;
  bus_free = finished();
  if (at < direct_.size) {
    bus_free = end_of_direct(bus_free, at, RamTiming::Cycle::write);
    Byte* const whole = direct_.bytes + (at & ~3U);
    store_big_endian<4>(whole, with_part(load_big_endian<4>(whole), at, size, value));
  } else {
    bus_.write(bus_free, at, size, code_of(Space::data), value);
  }
  if (caches.data.is_on() && is_cachable(at)) caches.note_write(at, size, value);
}

// A fetch begins with the instruction if the bus is free, and the instruction cannot end before it.
Long BusController::fetch_long(Long at) {
  if (last_fetched_.address == at) return last_fetched_.value;
  if (!begins(at, 4, Access::fetch)) return 0;
  const Clocks start = std::max(first_fetch_, bus_free);
  if (caches.instructions.takes_more() && is_cachable(at)) {
    const Filled fetched = fill(caches.instructions, start, at, Space::instruction);
    now = std::max(now, fetched.arrival);
    return fetched.value;
  }
  last_fetched_ = {at, read_cycle(start, at, 4, Space::instruction)};
  wait_for_bus();
  return last_fetched_.value;
}

}  // namespace macirq::m68k
