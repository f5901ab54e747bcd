#pragma once

#include "models/m68k/bus.h"
#include "models/m68k/registers.h"

namespace macirq::m68k {

/// The bits of CACR for the instruction cache. The 68030's data cache has them a byte higher.
namespace cacr {
constexpr Long enable = 0x01;
constexpr Long freeze = 0x02;
constexpr Long clear_entry = 0x04;
constexpr Long clear = 0x08;
constexpr Long burst = 0x10;
constexpr Long write_allocate = 0x2000;
constexpr Long of_data(Long bits) { return bits << 8; }
/// What the ROM is taken to leave there.
constexpr Long all_on = enable | burst | of_data(enable | burst) | write_allocate;
}  // namespace cacr

/// 64 longs, directly mapped. On the 68030 the four of a line share one tag.
class Cache {
 public:
  static constexpr unsigned longs = 64;
  static constexpr unsigned index_of(Long at) { return at >> 2 & (longs - 1); }

  struct Entry {
    Long address = 1;  ///< of its long, or odd if it is empty
    Long value = 0;
  };

  explicit Cache(bool has_lines) : line_mask_(has_lines ? 3 : 0) {}

  bool is_on() const { return (control_ & cacr::enable) != 0; }
  bool takes_more() const { return (control_ & (cacr::enable | cacr::freeze)) == cacr::enable; }
  /// It does not ask for a line of which it has a part.
  bool wants_burst(Long at) const;

  /// The entry that would hold `at`.
  Entry& operator[](Long at) { return entries_[index_of(at)]; }
  bool holds(Long at) const { return entries_[index_of(at)].address == (at & ~3U); }
  void fill(Long at, Long value) {
    make_way_for(at);
    (*this)[at] = {at & ~3U, value};
  }
  void fill(Long at, const Line& line);
  /// Empties the line that `at` would take, if that holds something else.
  void make_way_for(Long at);
  /// Empties the line of each entry that has its bit set.
  void displace(std::uint64_t entries);
  /// Forgets what it has of some memory, under any top byte.
  void forget(Long first, Long size);
  void forget_from(Long first);

  /// Takes this cache's byte of CACR.
  void obey(Long control, Long cache_address);

 private:
  std::array<Entry, longs> entries_{};
  unsigned line_mask_;
  Long control_ = 0;
};

/// The 68020 has only the first. Neither sees what a bus master writes, and the instruction cache
/// does not see what the processor writes.
class Caches {
 public:
  explicit Caches(CpuType type)
      : instructions(type == CpuType::m68030),
        data(true),
        control_bits_(type == CpuType::m68030   ? 0x3313
                      : type == CpuType::m68020 ? 3
                                                : 0) {}

  Cache instructions;
  Cache data;
  Long address = 0;  ///< CAAR

  Long control() const { return control_; }
  void set_control(Long value);
  /// For cacr::clear, of either cache or both.
  void clear(Long bits) { set_control(control_ | bits); }

  /// The OS keeps the data cache off while any memory is locked for a bus master.
  void count_lock(int change);

  /// A write to cachable memory, within one long.
  void note_write(Long at, unsigned size, Long value);

 private:
  Long control_bits_;
  Long control_ = 0;
  int locks_ = 0;
};

}  // namespace macirq::m68k
