#include "models/cpu/routines.h"

#include "models/cpu/guest_exit.h"

namespace macirq {
namespace {

constexpr std::uint32_t first_offset = 0x2010;  // past the trap words
constexpr std::uint32_t spacing = 4;

}  // namespace

Address Routines::add(Routine routine) {
  const auto offset = static_cast<std::uint32_t>(first_offset + spacing * routines_.size());
  if (offset + 2 * spacing >= size) throw GuestCrash("the ROM has no room for another routine");
  routines_.push_back(std::move(routine));
  return rom_ + offset;
}

const Routine* Routines::at(Address address) const {
  const std::uint32_t offset = ((address - rom_) & 0x00FFFFFF) - first_offset;
  const std::uint32_t index = offset / spacing;
  return offset % spacing == 0 && index < routines_.size() ? &routines_[index] : nullptr;
}

}  // namespace macirq
