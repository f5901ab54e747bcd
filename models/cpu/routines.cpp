#include "models/cpu/routines.h"

#include "models/cpu/guest_exit.h"

namespace macirq {

Address Routines::add(Routine routine) {
  const auto offset = static_cast<std::uint32_t>(first_offset + spacing * routines_.size());
  if (offset + 2 * spacing >= size) throw GuestCrash("the ROM has no room for another routine");
  by_index_.push_back(&routines_.emplace_back(std::move(routine)));
  return rom_ + offset;
}

void Routines::keep_first(std::size_t count) {
  routines_.resize(count);
  by_index_.resize(count);
}

}  // namespace macirq
