#include "models/cpu/bus_unit.h"

#include <algorithm>

#include "models/cpu/guest_exit.h"

namespace macirq {

// Nearly all of the devices' are of one byte.
inline std::uint32_t BusUnit::transfer(Address address, unsigned size, bool write,
                                       std::uint32_t value) {
  if (size > 1) return transfer_parts(address, size, write, value);
  auto byte = static_cast<std::uint8_t>(value);
  pins_.bus_cycle(address, &byte, 1, write);
  return byte;
}

std::uint32_t BusUnit::transfer_parts(Address address, unsigned size, bool write,
                                      std::uint32_t value) {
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

template <unsigned size>
std::uint32_t BusUnit::read_with_care(Address address) {
  if (follows_reads_) follow(address, size, Access::read, 0);
  const DmiRegion* region = region_for(address, size);
  if (region == nullptr) return transfer(address, size, false, 0);
  const std::uint32_t bits = load_big_endian<size>(region->at(address));
  keeper.pass(time_for(*region, address, size, RamTiming::Cycle::read));
  return bits;
}
template std::uint32_t BusUnit::read_with_care<1>(Address);
template std::uint32_t BusUnit::read_with_care<2>(Address);
template std::uint32_t BusUnit::read_with_care<4>(Address);

template <unsigned size>
void BusUnit::write_with_care(Address address, std::uint32_t value) {
  if (follows_writes_) follow(address, size, Access::write, value);
  const DmiRegion* region = region_for(address, size);
  if (region != nullptr && region->writable) {
    store_big_endian<size>(region->at(address), value);
    keeper.pass(time_for(*region, address, size, RamTiming::Cycle::write));
  } else {
    transfer(address, size, true, value);
  }
}
template void BusUnit::write_with_care<1>(Address, std::uint32_t);
template void BusUnit::write_with_care<2>(Address, std::uint32_t);
template void BusUnit::write_with_care<4>(Address, std::uint32_t);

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

void BusUnit::add_region(const DmiRegion& region) {
  const auto same = [&](const DmiRegion& known) { return known.first == region.first; };
  if (std::any_of(regions_.begin(), regions_.end(), same)) return;
  regions_.push_back(region);
  const std::uint64_t end = std::uint64_t{raw(region.first)} + region.size;
  for (std::uint64_t at = raw(region.first) >> 20 << 20; at < end; at += 1 << 20)
    megabytes_ |= bit_of(at);
  if (region.first != nil || !region.is_steady() || !region.writable) return;
  const auto for_a_long = [&](Address at) {
    return time_for(region, at, 4, RamTiming::Cycle::read);
  };
  ram_ = {region.bytes, region.size, 0, 0, region.cycle, {for_a_long(nil), for_a_long(nil + 2)}};
  note_watchers();
}

void BusUnit::invalidate_regions() {
  regions_.clear();
  megabytes_ = 0;
  ram_ = {};
}

void BusUnit::note_watchers() {
  is_watched_ = shows_watcher_ || probe_;
  follows_writes_ = is_watched_ || caches_ != nullptr;
  follows_reads_ = is_watched_ || (caches_ != nullptr && type_ == CpuType::m68030);
  ram_.plain_to_read = follows_reads_ ? 0 : ram_.size;
  ram_.plain_to_write = follows_writes_ ? 0 : ram_.size;
}

}  // namespace macirq
