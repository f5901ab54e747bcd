#include "models/m68k/addressing.h"

namespace macirq::m68k {
namespace {

Long displacement_of(Core& core, unsigned size_code) {
  if (size_code < 2) return 0;
  return size_code == 2 ? sign_extended(core.extension()) : core.long_extension();
}

// The 68020's full format: base and index may be left out, and memory may be gone through.
Long full_format_address(Core& core, Long base, Word extension) {
  const unsigned base_size = extension >> 4 & 3;
  const unsigned outer_size = extension & 3;
  const Long index = (extension & 0x40) != 0 ? 0 : index_of(core, extension);
  const Long inner = ((extension & 0x80) != 0 ? 0 : base) + displacement_of(core, base_size);
  core.spend(core.schedule.full_format + (base_size == 3                      ? 6
                                          : base_size == 2 && outer_size != 0 ? 2
                                                                              : 0));
  core.schedule.hit = 2;  // the address has no tail to shorten
  if (outer_size == 0) return inner + index;
  const Long outer = displacement_of(core, outer_size);
  core.spend(outer_size > 1 ? 4 : 2);
  const bool indexes_after = (extension & 4) != 0;
  return core.read_pointer(inner + (indexes_after ? 0 : index)) + (indexes_after ? index : 0) +
         outer;
}

}  // namespace

Long computed_address(Core& core, Mode mode, unsigned number) {
  const Long base = mode >= Mode::pc_displacement ? core.next_fetch - 2 : core.a(number);
  if (mode == Mode::displacement || mode == Mode::pc_displacement)
    return base + sign_extended(core.extension());
  if (mode == Mode::absolute_short || mode == Mode::absolute_long) {
    const Long address =
        mode == Mode::absolute_long ? core.long_extension() : sign_extended(core.extension());
    core.fault_pc = core.next_fetch - 2;
    return address;
  }
  core.idle(2);
  const Word extension = core.extension();
  if (!core.is_68000 && (extension & 0x100) != 0) return full_format_address(core, base, extension);
  return base + sign_extended(static_cast<Byte>(extension)) + index_of(core, extension);
}

}  // namespace macirq::m68k
