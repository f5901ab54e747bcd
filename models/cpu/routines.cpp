#include "models/cpu/routines.h"

#include "models/cpu/guest_exit.h"

namespace macirq {

Address Routines::add(Routine routine) {
  const auto offset = static_cast<std::uint32_t>(first_offset + spacing * routines_.size());
  if (offset + 2 * spacing >= size) throw GuestCrash("the ROM has no room for another routine");
  routines_.push_back(std::move(routine));
  return rom_ + offset;
}

}  // namespace macirq
