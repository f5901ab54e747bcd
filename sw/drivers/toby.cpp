#include "sw/drivers/toby.h"

#include "models/chips/raster.h"
#include "models/chips/register_maps.h"
#include "models/machine/address_map.h"
#include "sw/abi/toolbox.h"
#include "sw/managers/slot_interrupts.h"

namespace macirq::sw {
namespace {

void write_register(Processor& cpu, Address address, unsigned value) {
  cpu.store(Cell<std::uint8_t>{address}, static_cast<std::uint8_t>(~value));
}

// Pixel value 0 is white and the highest is black.
void load_greys(Processor& cpu, Address card, Depth depth) {
  const unsigned highest = (1U << raw(depth)) - 1;
  for (unsigned pixel = 0; pixel <= highest; ++pixel) {
    write_register(cpu, card + toby::clut_index, pixel << (8 - raw(depth)));
    for (int component = 0; component < 3; ++component) {
      write_register(cpu, card + toby::clut_data, 255 - 255 * pixel / highest);
    }
  }
}

// Alternate black and white pixels. Start-up is not measured, so they go in as a loader's would.
void paint_desktop(Processor& cpu, const Screen& screen) {
  const int bits = raw(screen.depth);
  std::array<std::vector<std::uint8_t>, 2> rows;
  for (std::size_t parity = 0; parity < rows.size(); ++parity) {
    rows[parity].resize(static_cast<std::size_t>(screen.row_bytes));
    for (int x = static_cast<int>(parity); x < screen.size.h; x += 2) {
      rows[parity][static_cast<std::size_t>(x * bits / 8)] |=
          static_cast<std::uint8_t>((0xFF00 >> bits & 0xFF) >> x * bits % 8);
    }
  }
  for (std::int64_t y = 0; y < screen.size.v; ++y) {
    cpu.poke(screen.base + y * screen.row_bytes, rows.at(y & 1));
  }
}

}  // namespace

Screen open_toby(const Os& os, Slot slot, Depth depth) {
  Processor& cpu = os.cpu;
  const Address card = address_map::slot_in_both_modes(slot);
  const Screen screen{card + toby::first_pixel, toby::row_bytes(depth),
                      Point::at(raster_640x480.width, raster_640x480.height), depth};
  write_register(cpu, card + toby::depth, static_cast<unsigned>(__builtin_ctz(raw(depth))) << 4);
  load_greys(cpu, card, depth);
  paint_desktop(cpu, screen);

  const Address handler = os.subroutine("video", Role::handler, [&cpu, slot] {
    write_register(cpu, cpu.regs.a[1] + toby::vbl_enable, 0);
    cpu.spend(Cost::driver_step);
    cpu.regs.d[0] = raw(slot);
    cpu.call(cpu.load(lowmem::j_do_vbl_task));
    cpu.regs.d[0] = 1;
  });
  Toolbox(cpu).s_int_install(new_slot_handler(os, handler, 0, card), slot);
  write_register(cpu, card + toby::vbl_enable, 0);
  return screen;
}

}  // namespace macirq::sw
