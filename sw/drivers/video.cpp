#include "sw/drivers/video.h"

#include "models/chips/declaration_rom.h"
#include "models/chips/register_maps.h"
#include "sw/abi/toolbox.h"
#include "sw/drivers/graphics_device.h"
#include "sw/kernel/addressing.h"
#include "sw/kernel/pins.h"
#include "sw/managers/io_requests.h"
#include "sw/managers/slot_interrupts.h"
#include "sw/processes/application.h"

namespace macirq::sw {
namespace {

using Byte = Cell<std::uint8_t>;
using Long = Cell<std::uint32_t>;

/// Ends a retrace request, and leaves the next one enabled.
using ClearRetrace = std::function<void()>;

std::uint8_t log2_of(Depth depth) { return static_cast<std::uint8_t>(__builtin_ctz(raw(depth))); }

ClearRetrace start_toby(Processor& cpu, const ScreenMode& mode) {
  const auto write = [&cpu, card = address_map::slot_in_both_modes(mode.slot)](std::uint32_t offset,
                                                                               unsigned value) {
    cpu.store(Byte{card + offset}, static_cast<std::uint8_t>(~value));
  };
  write(toby::depth, log2_of(mode.depth) * 16U);
  // Greys, from white at pixel value 0 to black at the highest.
  const unsigned highest = (1U << raw(mode.depth)) - 1;
  for (unsigned pixel = 0; pixel <= highest; ++pixel) {
    write(toby::clut_index, pixel << (8 - raw(mode.depth)));
    for (int component = 0; component < 3; ++component) {
      write(toby::clut_data, 255 - 255 * pixel / highest);
    }
  }
  return [write] { write(toby::vbl_enable, 0); };
}

ClearRetrace start_mdc824(Processor& cpu, const ScreenMode& mode) {
  const auto write = [&cpu, card = address_map::slot_space(mode.slot)](std::uint32_t offset,
                                                                       std::uint32_t value) {
    reaching(cpu, card + offset, [&] { cpu.store(Long{card + offset}, value); });
  };
  write(mdc824::depth, log2_of(mode.depth) * 8U);
  write(mdc824::vbl_control, 0);
  return [write] { write(mdc824::vbl_clear, 1); };
}

ClearRetrace start_se30(const Os& os) {
  drive_port_b(os.cpu, os.model.via1, se30_video::vbl_disable, 0);
  return [&cpu = os.cpu, port = via_register(os.model.via1, via::Register::port_b)] {
    cpu.modify(port, [](unsigned old) { return old | se30_video::vbl_disable; });
    cpu.modify(port, [](unsigned old) { return old & ~unsigned{se30_video::vbl_disable}; });
  };
}

ClearRetrace start_rbv(const Os& os, Depth depth) {
  os.cpu.store(Byte{os.model.via2 + rbv::video}, log2_of(depth));
  return [&cpu = os.cpu, lines = Byte{os.model.via2 + rbv::slot_status}] {
    cpu.store(lines, 1U << index_of(Slot::main_board));
  };
}

ClearRetrace start(const Os& os, const ScreenMode& mode) {
  switch (mode.hardware) {
    case VideoHardware::se30: return start_se30(os);
    case VideoHardware::rbv: return start_rbv(os, mode.depth);
    case VideoHardware::toby: return start_toby(os.cpu, mode);
    case VideoHardware::mdc824: return start_mdc824(os.cpu, mode);
    case VideoHardware::compact:
    case VideoHardware::own: break;
  }
  return {};
}

// It tells of the one mode that it is in, and changes nothing.
RefNum open_stock_driver(const Os& os, const Screen& screen, Slot slot, std::uint8_t mode) {
  Processor& cpu = os.cpu;
  const Address nothing = os.service("video driver", [] { return OSErr::none; });
  const Address others = cpu.define("video driver", Role::service, [&cpu, screen, mode] {
    const Address block = cpu.regs.a[0];
    const std::int16_t code = cpu.load(block + io::code);
    if (trap::plain(cpu.load(block + io::trap)) != trap::status)
      return end_call(cpu, code == driver::kill_io ? OSErr::none : OSErr::no_control);
    if (code != video::mode && code != video::pages && code != video::base)
      return end_call(cpu, OSErr::no_status);
    const Address page = cpu.load(block + io::parameter);
    if (code == video::mode) cpu.store(page + video::mode_id, mode);
    if (code != video::base) cpu.store(page + video::page, code == video::pages ? 1 : 0);
    if (code != video::pages) cpu.store(page + video::base_address, screen.base);
    return end_call(cpu, OSErr::none);
  });
  const std::vector<std::uint8_t> image =
      driver_code(driver::takes_control | driver::takes_status, nothing, others, nothing);
  const Address code = os.allocate(static_cast<Bytes>(image.size()));
  cpu.poke(code, image);
  const RefNum number = free_unit(os, FirstUnit::slot).value();
  const Address unit = new_unit(os, number);
  adopt_driver(os, unit, code, driver::is_open);
  cpu.store(unit + dce::slot, slot);
  cpu.store(unit + dce::device_base, Address{raw(screen.base) & 0xFFF0'0000});
  return number;
}

// Alternate black and white pixels. Start-up is not measured, so they go in as a loader's would.
void paint_desktop(Processor& cpu, const Screen& screen) {
  const int depth = raw(screen.depth);
  std::array<std::vector<std::uint8_t>, 2> rows;
  rows.fill(std::vector<std::uint8_t>(static_cast<std::size_t>(screen.size.h * depth / 8)));
  for (int bit = 0; bit < screen.size.h * depth; ++bit) {
    rows.at(bit / depth & 1).at(static_cast<std::size_t>(bit / 8)) |=
        static_cast<std::uint8_t>(0x80 >> bit % 8);
  }
  for (std::int64_t y = 0; y < screen.size.v; ++y) {
    cpu.poke(screen.base + y * screen.row_bytes, rows.at(y & 1));
  }
}

}  // namespace

Screen open_video(const Os& os, const ScreenMode& mode, bool paints_desktop) {
  Processor& cpu = os.cpu;
  Screen screen{mode.base(Bytes{cpu.load(lowmem::mem_top) - nil}), mode.row_bytes(),
                Point::at(mode.raster().width, mode.raster().height), mode.depth};
  if (os.model.rom.has_color_quickdraw) {
    const auto id = static_cast<std::uint8_t>(rom::id::first_mode + log2_of(mode.depth));
    screen.device =
        add_graphics_device(os, screen, open_stock_driver(os, screen, mode.slot, id), id);
  }
  // Reaching the screen takes time and painting none, so a run without the paint is timed the same.
  reaching(cpu, screen.base, [&] {
    // A card at its pins has no debug access, and keeps what it had at power-on.
    if (paints_desktop && cpu.try_peek(Cell<std::uint8_t>{screen.base})) paint_desktop(cpu, screen);
  });
  const ClearRetrace acknowledge = start(os, mode);
  if (!acknowledge) return screen;

  const Address handler =
      os.subroutine(mode.name, Role::handler, [&cpu, acknowledge, slot = mode.slot] {
        acknowledge();
        cpu.spend(Cost::driver_step);
        cpu.regs.d[0] = raw(slot);
        cpu.call(cpu.load(lowmem::j_do_vbl_task));
        cpu.regs.d[0] = 1;
      });
  Toolbox(cpu).s_int_install(new_slot_handler(os, handler, 0), mode.slot);
  acknowledge();
  return screen;
}

}  // namespace macirq::sw
