#include "sw/slots/rom_pointer.h"

#include <fmt/format.h>

#include "models/core/big_endian.h"
#include "sw/kernel/addressing.h"

namespace macirq::sw {

RomPointer RomPointer::operator+(std::int64_t bytes) const {
  const Address moved = lanes.step(address, bytes);
  if (raw(moved) >> 24 != raw(address) >> 24) {
    refuse(rom::Error::offset_too_big,
           fmt::format("an offset of {} from {} leaves the slot", bytes, to_string(address)));
  }
  return {*cpu_, moved, lanes};
}

std::vector<std::uint8_t> RomPointer::bytes(std::uint32_t count) const {
  if (count == 0) return {};
  if (count > rom::largest_image) refuse(rom::Error::offset_too_big, "no ROM is that large");
  static_cast<void>(*this + (count - 1));
  std::vector<std::uint8_t> all;
  const Addressing before = swap_addressing(*cpu_, Addressing::bits32);
  Address next = address;
  bool has_failed = false;
  try {
    for (; all.size() < count; next = lanes.step(next, 1)) {
      cpu_->spend(Cost::driver_step);
      all.push_back(cpu_->load(Cell<std::uint8_t>{next}));
    }
  } catch (const BusError&) {
    has_failed = true;
  }
  swap_addressing(*cpu_, before);
  if (has_failed) refuse(rom::Error::bus_error, "a bus error at " + to_string(next));
  return all;
}

std::uint32_t RomPointer::number(unsigned size) const {
  return load_big_endian(bytes(size).data(), size);
}

std::string RomPointer::text() const {
  std::string letters;
  for (RomPointer next = *this; letters.size() < 254; next = next + 1) {
    const std::uint32_t letter = next.number(1);
    if (letter == 0) break;
    letters += static_cast<char>(letter);
  }
  return letters;
}

std::uint32_t RomPointer::body_size() const {
  const std::uint32_t size = number(4);
  if (size >> 24 == 0 && size >= 4) return size - 4;
  refuse(size < 4 ? rom::Error::nil_block : rom::Error::reserved_field,
         fmt::format("the sBlock at {} has a size of ${:X}", to_string(address), size));
}

void RomPointer::copy_to(Address to, std::uint32_t count) const {
  for (const std::uint8_t byte : bytes(count))
    cpu_->store(Cell<std::uint8_t>{std::exchange(to, to + 1)}, byte);
}

std::vector<std::pair<std::uint8_t, RomPointer>> RomPointer::entries(std::uint8_t last) const {
  std::vector<std::pair<std::uint8_t, RomPointer>> all;
  for (RomPointer next = *this; all.size() < rom::Entry::most_in_a_list;
       next = next + rom::Entry::size) {
    const std::uint8_t id = next.entry().id();
    if (id > last) return all;
    if (!all.empty() && id < all.back().first) break;
    all.emplace_back(id, next);
    if (id == last) return all;
  }
  refuse(rom::Error::out_of_order,
         "the ids of the list at " + to_string(address) + " do not ascend to an end mark");
}

std::optional<RomPointer> RomPointer::find(std::uint8_t id) const {
  const auto before = entries(std::min<std::uint8_t>(id, 0xFE));
  if (before.empty() || before.back().first != id) return std::nullopt;
  return before.back().second;
}

RomPointer RomPointer::entry_for(std::uint8_t id) const {
  if (const std::optional<RomPointer> found = find(id)) return *found;
  refuse(rom::Error::no_such_id,
         fmt::format("the list at {} has no id {}", to_string(address), id));
}

}  // namespace macirq::sw
