#pragma once

#include <algorithm>

#include "models/core/big_endian.h"
#include "models/m68k/caches.h"
#include "models/m68k/schedule.h"

namespace macirq::m68k {

/// The part of a 68k that makes bus cycles, with its caches.
///
/// The 68000 waits for each cycle. In the later processors the bus has a time of its own. They post
/// one write and run on, until they need the bus again, and they fetch while they execute. An
/// instruction's work is counted as it begins, and its Schedule says where the cycles fall in it.
class BusController {
 public:
  BusController(CpuType cpu, Bus& bus) : type(cpu), caches(cpu), bus_(bus) {}

  const CpuType type;
  const bool is_68000 = type == CpuType::m68000;
  Clocks now{};       ///< the instructions' time
  Clocks bus_free{};  ///< when the last cycle ends
  Schedule schedule;
  Caches caches;
  Clocks ram_cycle = 2_clk;  ///< see Schedule::hit
  /// A handler has dealt with the cycle at this address, which is not to be made again.
  std::optional<Long> excused_address;

  void set_direct(const DirectMemory& memory);

  /// When all that has begun is over.
  Clocks finished() const { return std::max(now, bus_free); }
  void wait_for_bus() { now = finished(); }
  /// For an instruction that does not begin until the bus is free.
  void synchronise() { now = std::max(now, bus_free + Clocks{schedule.work}); }

  /// An operand that is relative to the PC is in program space, as instructions are.
  enum class Space : std::uint8_t { data, program, instruction };
  /// The 68000 moves a long as two words, in either order.
  enum class Order : bool { high_first, low_first };

  template <class T>
  [[gnu::always_inline]] T read(Long at, Space space = Space::data) {
    if (!is_within<T>(steady_size_, at)) return read_with_care<T>(at, space);
    const Clocks after{schedule.after_read};
    bus_free = std::max(now - after, bus_free) + time_of<T>(at);
    now = bus_free + after;
    return static_cast<T>(load_big_endian<sizeof(T)>(direct_.bytes + at));
  }
  template <class T>
  [[gnu::always_inline]] void write(Long at, T value, Order order = Order::high_first) {
    if (!is_within<T>(steady_size_, at)) return write_with_care(at, value, order);
    const Clocks start = finished();
    bus_free = start + time_of<T>(at);
    now = is_68000 ? bus_free : start + Clocks{schedule.after_write};
    store_big_endian<sizeof(T)>(direct_.bytes + at, value);
  }
  /// For the pointer of a memory-indirect address, whose wait states nothing overlaps.
  Long read_pointer(Long at);

  /// TAS and CAS read past the data cache, and post no write.
  class Locked {
   public:
    explicit Locked(BusController& bus) : bus_(bus) {
      bus.synchronise();
      bus.is_locked_ = true;
    }
    Locked(const Locked&) = delete;
    Locked& operator=(const Locked&) = delete;
    ~Locked() {
      bus_.is_locked_ = false;
      bus_.wait_for_bus();
    }

   private:
    BusController& bus_;
  };

  /// Other code has run, and has taken these entries of the instruction cache.
  void displace(std::uint64_t entries) {
    caches.instructions.displace(entries);
    last_fetched_ = {};
  }

 protected:
  /// Only the 68030 has tails, and the test does no harm on the 68020.
  template <bool has_tails = true>
  [[gnu::always_inline]] void begin_instruction(const Schedule& its) {
    schedule = its;
    first_fetch_ = now;
    if (has_tails) now = std::max(now, tail_end_ - Clocks{its.head});
    now += Clocks{its.work};
  }
  /// A jump's target is known 2 clocks before its work ends.
  [[gnu::always_inline]] void fetch_elsewhere() {
    first_fetch_ = std::max(first_fetch_, now - 2_clk);
    last_fetched_.address = 1;
  }
  [[gnu::always_inline]] Word fetch(Long at) {
    if (is_68000) return fetch_word(at);
    const Cache::Entry& entry = caches.instructions[at];
    const Long words = entry.address == (at & ~3U) ? entry.value : fetch_long(at & ~3U);
    return static_cast<Word>((at & 2) != 0 ? words : words >> 16);
  }
  Byte acknowledge(Level level);
  [[noreturn]] void fail(Long at, Space space, bool write);
  bool is_host_code(Long at) const { return bus_.is_host_code(at); }

  bool is_supervisor_ = true;

 private:
  struct Filled {
    Long value;
    Clocks arrival;
  };

  template <class T>
  static bool is_within(Long size, Long at) {
    return at + std::uint64_t{sizeof(T)} <= size && (sizeof(T) == 1 || (at & 1) == 0);
  }
  template <class T>
  Clocks time_of(Long at) const {
    return sizeof(T) == 4 && (is_68000 || (at & 2) != 0) ? direct_.cycle * 2 : direct_.cycle;
  }
  [[gnu::always_inline]] Word fetch_word(Long at) {
    if (!is_within<Word>(steady_size_, at)) return read_with_care<Word>(at, Space::instruction);
    now += direct_.cycle;
    return static_cast<Word>(load_big_endian<2>(direct_.bytes + at));
  }
  FunctionCode code_of(Space space) const;

  template <class T>
  T read_with_care(Long at, Space space);
  template <class T>
  void write_with_care(Long at, T value, Order order);
  Clocks end_of_direct(Clocks start, Long at, RamTiming::Cycle cycle) const;
  template <class T>
  void pass_words(Long at, RamTiming::Cycle cycle);

  // The 68000's
  Long read_words(Long at, unsigned size, Space space);
  void write_words(Long at, unsigned size, Long value, Order order);

  // The later processors'. A part lies within one long.
  Long read_parts(Long at, unsigned size, Space space);
  Long read_part(Long at, unsigned size, Space space, bool is_last);
  void write_parts(Long at, unsigned size, Long value);
  void write_part(Long at, unsigned size, Long value);
  Long fetch_long(Long at);
  Filled fill(Cache& cache, Clocks start, Long at, Space space);
  Long read_cycle(Clocks start, Long at, unsigned size, Space space);
  bool is_cachable(Long at) const;
  bool begins(Long at, unsigned size, Access access);

  Bus& bus_;
  DirectMemory direct_;
  Long steady_size_ = 0;  // of direct_, if each of its cycles is as long and no cache is before it
  Clocks first_fetch_{};  // none of this instruction's begins sooner
  Clocks tail_end_{};     // of the last write, had it no wait states
  bool is_locked_ = false;
  Cache::Entry last_fetched_;  // it serves the second word of a long when the cache does not
};

}  // namespace macirq::m68k
