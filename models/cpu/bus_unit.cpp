#include "models/cpu/bus_unit.h"

#include <algorithm>

#include "models/cpu/guest_exit.h"

namespace macirq {

std::uint32_t BusUnit::transfer(Address address, unsigned size, bool write, std::uint32_t value) {
  if (size == 1) {  // as nearly all of the devices' are
    auto byte = static_cast<std::uint8_t>(value);
    pins_.bus_cycle(address, &byte, 1, write);
    return byte;
  }
  if (type_ == CpuType::m68000 && (raw(address) & 1) != 0) {
    throw ProcessorFault(vector::address_error, "odd address " + to_string(address));
  }
  std::array<std::uint8_t, 4> bytes{};
  store_big_endian<4>(bytes.data(), value << 8 * (4 - size));
  for (unsigned done = 0; done < size;) {
    const Address next = address + done;
    const unsigned part = std::min(size - done, width_ - (raw(next) & (width_ - 1)));
    pins_.bus_cycle(next, bytes.data() + done, part, write);
    done += part;
  }
  return load_big_endian(bytes.data(), size);
}

[[gnu::noinline]] Clocks BusUnit::time_of_uneven(const DmiRegion& region, Address address,
                                                 unsigned split_after,
                                                 RamTiming::Cycle kind) const {
  const Clocks end = region.end_of_cycle(keeper.now(), address, kind);
  return (split_after > 0 ? region.end_of_cycle(end, address + split_after, kind) : end) -
         keeper.now();
}

void BusUnit::show(Address address, unsigned size, Access access) const {
  if (shows_watcher_) watcher_(address);
  if (probe_) probe_(address, size, access);
}

// A real OS flushes the instruction cache when it has written code. This one need not know when.
[[gnu::noinline]] void BusUnit::follow(Address address, unsigned size, Access access,
                                       std::uint32_t written) {
  if (is_watched_) show(address, size, access);
  if (caches_ == nullptr) return;
  if (access == Access::write) caches_->instructions.forget(raw(address), size);
  if (!caches_->data.is_on() || pins_.caching_of(address) == Caching::never) return;
  for (unsigned part = 0; size > 0; size -= part, address += part) {
    part = std::min(size, 4 - (raw(address) & 3));
    if (access == Access::write) {
      caches_->note_write(raw(address), part, written >> 8 * (size - part));
    } else if (caches_->data.takes_more()) {
      caches_->data.make_way_for(raw(address));
    }
  }
}

void BusUnit::poke(Address to, std::uint8_t* bytes, std::uint32_t size) {
  if (caches_ != nullptr) {
    caches_->instructions.forget(raw(to), size);
    caches_->data.forget(raw(to), size);
  }
  pins_.debug_access(to, bytes, size, true);
}

std::uint32_t BusUnit::move_within_word(Address address, unsigned size,
                                        std::optional<std::uint32_t> written) {
  const DmiRegion* region = region_for(address, size);
  if (region == nullptr || (written && !region->writable))
    return transfer(address, size, written.has_value(), written.value_or(0));
  if (written) store_big_endian(region->at(address), size, *written);
  const std::uint32_t value = load_big_endian(region->at(address), size);
  keeper.pass(
      time_for(*region, address, size, written ? RamTiming::Cycle::write : RamTiming::Cycle::read));
  return value;
}

m68k::Line BusUnit::read_line(Address address) {
  m68k::Line line{};
  if (const DmiRegion* region = region_for(address, sizeof line)) {
    std::copy_n(region->at(address), sizeof line, line.begin());
    keeper.advance_to(region->end_of_cycle(keeper.now(), address, RamTiming::Cycle::burst));
  } else {
    pins_.bus_cycle(address, line.data(), sizeof line, false);
  }
  return line;
}

std::uint8_t* BusUnit::pass_whole_block(Address first, unsigned count, Clocks work) {
  const DmiRegion* region = follows_reads_ ? nullptr : region_for(first, 4);
  if (region == nullptr || !region->is_steady() || !region->writable ||
      region->size - region->offset(first) < 4 * count)
    return nullptr;
  const Clocks span = (work + time_for(*region, first, 4, RamTiming::Cycle::read)) * count;
  if (!keeper.has_room_for(span)) return nullptr;
  keeper.inc(span);
  return region->at(first);
}

void BusUnit::add_region(const DmiRegion& region) {
  const auto same = [&](const DmiRegion& known) { return known.first == region.first; };
  if (std::none_of(regions_.begin(), regions_.end(), same)) regions_.push_back(region);
}

}  // namespace macirq
