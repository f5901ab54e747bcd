#include "sw/drivers/graphics_device.h"

#include <utility>

#include "sw/abi/rect.h"
#include "sw/kernel/trap_dispatcher.h"
#include "sw/memory/memory_manager.h"

namespace macirq::sw {
namespace {

Address new_locked_handle(const Os& os, Bytes size) {
  const Address handle = new_cleared_handle(os, system_heap(os), size);
  os.cpu.store(state_of(os, handle), handle_state::locked);
  return handle;
}

Address new_pixel_map(const Os& os, const Screen& screen, const Rect& bounds) {
  Processor& cpu = os.cpu;
  const Address handle = new_locked_handle(os, pixel_map::size);
  const Address map = contents_of(cpu, handle);
  cpu.store(map + pixel_map::base, screen.base);
  cpu.store(map + pixel_map::row_bytes, static_cast<std::uint16_t>(0x8000 | screen.row_bytes));
  store_rect(cpu, map + pixel_map::bounds, bounds);
  for (const int axis : {0, 1}) cpu.store((map + pixel_map::resolution)[axis], 72 << 16);
  const int depth = raw(screen.depth);
  const std::array<int, 4> format =
      depth <= 8 ? std::array{0, depth, 1, depth} : std::array{16, depth, 3, depth == 16 ? 5 : 8};
  Cell<std::uint16_t> word = map + pixel_map::format;
  for (const int value : format)
    cpu.store(std::exchange(word, word[1]), static_cast<std::uint16_t>(value));
  return handle;
}

}  // namespace

void install_graphics_devices(const Os& os) {
  const auto offer = [&os](TrapWord word, std::string_view name, Cell<Address> global) {
    set_trap(os, word, os.pascal(name, 0, [os, global] {
      os.cpu.store(os.argument<Address>(0), os.cpu.load(global));
    }));
  };
  offer(trap::get_main_device, "GetMainDevice", lowmem::main_device);
  offer(trap::get_device_list, "GetDeviceList", lowmem::device_list);
  offer(trap::get_g_device, "GetGDevice", lowmem::the_g_device);
  set_trap(os, TrapWord{0xAA31}, os.pascal("SetGDevice", 4, [os] {
    os.cpu.store(lowmem::the_g_device, os.cpu.load(os.argument<Address>(0)));
  }));
  set_trap(os, TrapWord{0xAA2C}, os.pascal("TestDeviceAttribute", 6, [os, &cpu = os.cpu] {
    const unsigned bit = cpu.load(os.argument<std::uint16_t>(0)) & 15U;
    const Address record = contents_of(cpu, cpu.load(os.argument<Address>(2)));
    cpu.store(os.argument<std::uint8_t>(6), cpu.load(record + device::flags) >> bit & 1U);
  }));
  set_trap(os, trap::get_next_device, os.pascal("GetNextDevice", 4, [os, &cpu = os.cpu] {
    const Address record = contents_of(cpu, cpu.load(os.argument<Address>(0)));
    cpu.store(os.argument<Address>(4), cpu.load(record + device::next));
  }));
}

Address add_graphics_device(const Os& os, const Screen& screen, RefNum driver, std::uint8_t mode) {
  constexpr std::uint16_t active_screen = 0xA400;
  constexpr std::uint16_t main_screen = 0x0800;
  constexpr std::int16_t direct = 2;
  Processor& cpu = os.cpu;
  Cell<Address> link = lowmem::device_list;
  int left = 0;
  for (Address other = nil; (other = cpu.load(link)) != nil; link = other + device::next) {
    other = contents_of(cpu, other);
    left = cpu.load(other + device::bounds + rect::bottom_right).h;
  }
  const Rect bounds{Point::at(left, 0), Point::at(left + screen.size.h, screen.size.v)};
  const Address handle = new_locked_handle(os, device::size);
  const Address record = contents_of(cpu, handle);
  cpu.store(record + device::driver, raw(driver));
  cpu.store(record + device::type, raw(screen.depth) > 8 ? direct : 0);
  cpu.store(record + device::flags, left == 0 ? active_screen | main_screen : active_screen);
  cpu.store(record + device::pixel_map, new_pixel_map(os, screen, bounds));
  store_rect(cpu, record + device::bounds, bounds);
  cpu.store(record + device::mode, mode);
  cpu.store(link, handle);
  if (left > 0) return record;
  for (const auto global : {lowmem::main_device, lowmem::the_g_device}) cpu.store(global, handle);
  return record;
}

}  // namespace macirq::sw
