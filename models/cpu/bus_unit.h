#pragma once

#include <array>
#include <functional>
#include <optional>
#include <vector>

#include "models/core/big_endian.h"
#include "models/core/cell.h"
#include "models/cpu/dmi_region.h"
#include "models/cpu/quantum_keeper.h"
#include "models/m68k/caches.h"

namespace macirq {

/// The processor's bus cycles, by DMI where it can and else at the pins, and the time that they
/// take.
class BusUnit {
 public:
  using Access = m68k::Access;
  using Probe = std::function<void(Address, unsigned size, Access)>;

  BusUnit(CpuType type, ProcessorPins& pins)
      : keeper(pins), type_(type), width_(bus_width(type)), pins_(pins) {}

  template <class T>
  T read(Cell<T> cell) {
    if (!is_below<T>(ram_.plain_to_read, cell.address))
      return from_bits<T>(read_with_care<sizeof(T)>(cell.address));
    const std::uint32_t bits = load_big_endian<sizeof(T)>(ram_.bytes + raw(cell.address));
    keeper.pass(time_in_ram<T>(cell.address));
    return from_bits<T>(bits);
  }
  template <class T>
  void write(Cell<T> cell, typename Cell<T>::Value value) {
    if (!is_below<T>(ram_.plain_to_write, cell.address))
      return write_with_care<sizeof(T)>(cell.address, to_bits(value));
    store_big_endian<sizeof(T)>(ram_.bytes + raw(cell.address), to_bits(value));
    keeper.pass(time_in_ram<T>(cell.address));
  }
  /// The 68k core's cycles. It shows its accesses itself, as its caches hide some and add others.
  std::uint32_t move_within_word(Address address, unsigned size,
                                 std::optional<std::uint32_t> written);
  m68k::Line read_line(Address address);
  void show(Address address, unsigned size, Access access) const;

  /// If `count` longs from `first` are plain RAM and can all move within this quantum, with
  /// `work` for each, takes their time at once and returns that memory. It is for stacks, which
  /// hold no code.
  std::uint8_t* pass_whole_block(Address first, unsigned count, Clocks work) {
    if (!is_below<std::uint32_t>(ram_.plain_to_read, first) ||
        ram_.plain_to_read - raw(first) < 4 * count)
      return nullptr;
    const Clocks span = (work + time_in_ram<std::uint32_t>(first)) * count;
    if (!keeper.has_room_for(span)) return nullptr;
    keeper.inc(span);
    return ram_.bytes + raw(first);
  }

  template <class T>
  T peek(Cell<T> cell) {
    if (const DmiRegion* region = region_for(cell.address, sizeof(T)))
      return from_bits<T>(load_big_endian<sizeof(T)>(region->at(cell.address)));
    std::array<std::uint8_t, sizeof(T)> bytes{};
    pins_.debug_access(cell.address, bytes.data(), sizeof(T), false);
    return from_bits<T>(load_big_endian(bytes.data(), sizeof(T)));
  }
  template <class T>
  void poke(Cell<T> cell, typename Cell<T>::Value value) {
    std::array<std::uint8_t, sizeof(T)> bytes{};
    store_big_endian(bytes.data(), sizeof(T), to_bits(value));
    poke(cell.address, bytes.data(), sizeof(T));
  }
  void poke(Address to, std::uint8_t* bytes, std::uint32_t size);

  /// The core's, once there is one. The OS's accesses pass through them, and gain no time by it.
  m68k::Caches* caches() const { return caches_; }
  void set_caches(m68k::Caches& caches) {
    caches_ = &caches;
    note_watchers();
  }

  const DmiRegion* region_for(Address address, unsigned size) const {
    if ((megabytes_ & bit_of(raw(address))) == 0) return nullptr;
    if (size > 1 && (raw(address) & 1) != 0 && type_ == CpuType::m68000) return nullptr;  // a fault
    for (const DmiRegion& region : regions_) {
      if (region.holds(address, size)) return &region;
    }
    return nullptr;
  }
  void add_region(const DmiRegion& region);
  void invalidate_regions();

  /// The watcher is told of each access at interrupt time, and the probe of all.
  void set_watcher(std::function<void(Address)> watcher) { watcher_ = std::move(watcher); }
  void set_probe(Probe probe) {
    probe_ = std::move(probe);
    note_watchers();
  }
  void note_interrupt_time(bool is_so) {
    if (!watcher_) return;
    shows_watcher_ = is_so;
    note_watchers();
  }
  bool is_watched() const { return is_watched_; }
  /// Whether a watcher or a cache must hear of accesses.
  bool is_followed() const { return follows_writes_; }

  QuantumKeeper keeper;

 private:
  /// The short way to the region at address 0, which most accesses are for. It is for addresses
  /// with no flags, and no odd words or longs, while each cycle is as long and nobody follows them.
  struct Ram {
    std::uint8_t* bytes = nullptr;
    std::uint32_t size = 0;
    std::uint32_t plain_to_read = 0;  // its size, or 0
    std::uint32_t plain_to_write = 0;
    Clocks cycle{};
    std::array<Clocks, 2> for_a_long{};  // by A1
  };

  /// For each megabyte of the 24-bit space, which every addressing mode decodes.
  static unsigned bit_of(std::uint64_t address) { return 1U << (address >> 20 & 15); }
  template <class T>
  static bool is_below(std::uint32_t end, Address address) {
    return raw(address) + std::uint64_t{sizeof(T)} <= end &&
           (sizeof(T) == 1 || raw(address) % 2 == 0);
  }
  template <class T>
  Clocks time_in_ram(Address address) const {
    return sizeof(T) == 4 ? ram_.for_a_long[raw(address) / 2 % 2] : ram_.cycle;
  }
  template <unsigned size>
  std::uint32_t read_with_care(Address address);
  template <unsigned size>
  void write_with_care(Address address, std::uint32_t value);
  void note_watchers();
  void follow(Address address, unsigned size, Access access, std::uint32_t written);
  Clocks time_for(const DmiRegion& region, Address address, unsigned size,
                  RamTiming::Cycle kind) const {
    const unsigned room = width_ - (raw(address) & (width_ - 1));
    if (region.is_steady()) return size > room ? region.cycle * 2 : region.cycle;
    return time_of_uneven(region, address, size > room ? room : 0, kind);
  }
  Clocks time_of_uneven(const DmiRegion& region, Address address, unsigned split_after,
                        RamTiming::Cycle kind) const;
  std::uint32_t transfer(Address address, unsigned size, bool write, std::uint32_t value);
  std::uint32_t transfer_parts(Address address, unsigned size, bool write, std::uint32_t value);

  Ram ram_;
  CpuType type_;
  unsigned width_;
  std::vector<DmiRegion> regions_;
  unsigned megabytes_ = 0;  // that they touch, so that a device's access need not try each
  ProcessorPins& pins_;
  m68k::Caches* caches_ = nullptr;
  bool follows_reads_ = false;
  bool follows_writes_ = false;
  bool is_watched_ = false;
  bool shows_watcher_ = false;
  std::function<void(Address)> watcher_;
  Probe probe_;
};

}  // namespace macirq
