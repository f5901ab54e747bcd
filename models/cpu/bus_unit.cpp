#include "models/cpu/bus_unit.h"

#include <algorithm>

#include "models/cpu/guest_exit.h"

namespace macirq {

std::uint32_t BusUnit::transfer(Address address, unsigned size, bool write, std::uint32_t value) {
  if (type_ == CpuType::m68000 && size > 1 && (raw(address) & 1) != 0) {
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

[[gnu::noinline]] void BusUnit::tell_watchers(Address address, unsigned size, Access access) const {
  if (shows_watcher_) watcher_(address);
  if (probe_) probe_(address, size, access);
}

std::uint32_t BusUnit::move_within_word(Address address, unsigned size, Access access,
                                        std::uint32_t written) {
  show(address, size, access);
  const bool write = access == Access::write;
  const DmiRegion* region = region_for(address, size);
  if (region == nullptr || (write && !region->writable))
    return transfer(address, size, write, written);
  if (write) store_big_endian(region->at(address), size, written);
  const std::uint32_t value = load_big_endian(region->at(address), size);
  keeper.pass(time_for(*region, address, size));
  return value;
}

std::uint8_t* BusUnit::pass_whole_block(Address first, unsigned count, Clocks work) {
  const DmiRegion* region = is_watched_ ? nullptr : region_for(first, 4);
  if (region == nullptr || region->end_of || !region->writable ||
      region->size - region->offset(first) < 4 * count)
    return nullptr;
  const Clocks span = (work + time_for(*region, first, 4)) * count;
  if (!keeper.has_room_for(span)) return nullptr;
  keeper.inc(span);
  return region->at(first);
}

void BusUnit::add_region(const DmiRegion& region) {
  const auto same = [&](const DmiRegion& known) { return known.first == region.first; };
  if (std::none_of(regions_.begin(), regions_.end(), same)) regions_.push_back(region);
}

}  // namespace macirq
