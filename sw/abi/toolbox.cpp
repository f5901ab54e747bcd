#include "sw/abi/toolbox.h"

namespace macirq::sw {

OSErr Toolbox::os_trap(TrapWord word, Address a0, std::uint32_t d0) {
  cpu_.regs.a[0] = a0;
  cpu_.regs.d[0] = d0;
  cpu_.trap(word);
  return from_bits<OSErr>(cpu_.regs.d[0]);
}

std::uint32_t Toolbox::tick_count() {
  cpu_.push(std::uint32_t{0});
  cpu_.trap(trap::tick_count);
  return cpu_.pop<std::uint32_t>();
}

Microseconds Toolbox::microseconds() {
  cpu_.trap(trap::microseconds);
  return Microseconds{std::int64_t{raw(cpu_.regs.a[0])} << 32 | cpu_.regs.d[0]};
}

std::optional<std::uint32_t> Toolbox::gestalt(OSType selector) {
  if (os_trap(trap::gestalt, nil, raw(selector)) != OSErr::none) return std::nullopt;
  return raw(cpu_.regs.a[0]);
}

OSErr Toolbox::dt_install_direct(Address task) {
  cpu_.regs.a[0] = task;
  cpu_.call(cpu_.load(lowmem::j_dt_install));
  return from_bits<OSErr>(cpu_.regs.d[0]);
}

void Toolbox::enqueue(Address element, Address queue) {
  cpu_.regs.a[1] = queue;
  os_trap(trap::enqueue, element);
}

OSErr Toolbox::dequeue(Address element, Address queue) {
  cpu_.regs.a[1] = queue;
  return os_trap(trap::dequeue, element);
}

Address Toolbox::get_trap_address(TrapWord word) {
  os_trap(trap::is_toolbox(word) ? trap::get_toolbox_trap_address : trap::get_os_trap_address, nil,
          raw(word));
  return cpu_.regs.a[0];
}

void Toolbox::set_trap_address(TrapWord word, Address routine) {
  os_trap(trap::is_toolbox(word) ? trap::set_toolbox_trap_address : trap::set_os_trap_address,
          routine, raw(word));
}

Addressing Toolbox::swap_mmu_mode(Addressing mode) {
  os_trap(trap::swap_mmu_mode, nil, raw(mode));
  return from_bits<Addressing>(cpu_.regs.d[0]);
}

Address Toolbox::strip_address(Address address) {
  os_trap(trap::strip_address, nil, raw(address));
  return Address{cpu_.regs.d[0]};
}

void Toolbox::set_cursor(Address cursor) {
  cpu_.push(cursor);
  cpu_.trap(trap::set_cursor, 4);
}

void Toolbox::shield_cursor(Address rect, Point offset) {
  cpu_.push(rect);
  cpu_.push(offset);
  cpu_.trap(trap::shield_cursor, 8);
}

void Toolbox::warp_mouse(Point to) {
  cpu_.store(lowmem::m_temp, to);
  cpu_.store(lowmem::raw_mouse, to);
  cpu_.store(lowmem::crsr_new, cpu_.load(lowmem::crsr_couple));
}

}  // namespace macirq::sw
