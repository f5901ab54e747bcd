#include "models/m68k/caches.h"

#include <algorithm>

#include "models/core/big_endian.h"

namespace macirq::m68k {

bool Cache::wants_burst(Long at) const {
  const Long line = at & ~15U;
  return (control_ & cacr::burst) != 0 && !holds(line) && !holds(line + 4) && !holds(line + 8) &&
         !holds(line + 12);
}

void Cache::fill(Long at, const Line& line) {
  for (Long offset = 0; offset < line.size(); offset += 4)
    (*this)[(at & ~15U) + offset] = {(at & ~15U) + offset, load_big_endian<4>(&line[offset])};
}

void Cache::make_way_for(Long at) {
  const unsigned first = index_of(at) & ~line_mask_;
  for (unsigned index = first; index <= (first | line_mask_); ++index) {
    if ((entries_[index].address ^ at) >> 8 != 0) entries_[index] = {};
  }
}

void Cache::displace(std::uint64_t entries) {
  for (unsigned first = 0; first < longs; first += line_mask_ + 1) {
    if ((entries >> first & (line_mask_ == 0 ? 1 : 15)) != 0)
      std::fill_n(&entries_[first], line_mask_ + 1, Entry{});
  }
}

void Cache::forget(Long first, Long size) {
  const Long span = size + (first & 3);
  for (Long offset = 0; offset < std::min(span, 4 * longs); offset += 4) {
    Entry& entry = (*this)[first + offset];
    if (((entry.address - (first & ~3U)) & 0xFF'FFFF) < span) entry = {};
  }
}

void Cache::forget_from(Long first) {
  for (Entry& entry : entries_) {
    if (entry.address >= first) entry = {};
  }
}

// A real cache that is off keeps what it has. Here that goes, so that a lookup needs no more tests.
void Cache::obey(Long control, Long cache_address) {
  control_ = control;
  if ((control & cacr::clear_entry) != 0) (*this)[cache_address] = {};
  if ((control & cacr::clear) != 0 || !is_on()) entries_.fill({});
}

void Caches::set_control(Long value) {
  control_ = value & control_bits_;
  const Long obeyed = control_ | (value & 0x0C0C);  // the bits that clear read as 0
  instructions.obey(obeyed & 0xFF, address);
  data.obey(locks_ > 0 ? 0 : obeyed >> 8, address);
}

void Caches::count_lock(int change) {
  locks_ = std::max(locks_ + change, 0);
  set_control(control_);
}

void Caches::note_write(Long at, unsigned size, Long value) {
  if (data.holds(at)) {
    data[at].value = with_part(data[at].value, at, size, value);
  } else if ((control_ & cacr::write_allocate) != 0 && data.takes_more()) {
    size == 4 ? data.fill(at, value) : void(data[at] = {});
  }
}

}  // namespace macirq::m68k
