#include "sw/managers/gestalt.h"

#include "sw/kernel/queues.h"
#include "sw/kernel/trap_dispatcher.h"

namespace macirq::sw {
namespace {

// An entry of the list of selectors. It holds its answer, unless it has a function.
constexpr Field<OSType> selector{4};
constexpr Field<Address> function{8};
constexpr Field<std::uint32_t> answer{12};
constexpr Bytes entry_size{16};

Address add(const Os& os, Cell<Address> list, OSType code) {
  const Address entry = os.allocate(entry_size);
  os.cpu.store(entry + selector, code);
  os.cpu.store(entry + element::link, os.cpu.load(list));
  os.cpu.store(list, entry);
  return entry;
}

OSErr gestalt(const Os& os, Cell<Address> list) {
  constexpr std::uint16_t new_form = raw(trap::new_gestalt) ^ raw(trap::gestalt);
  Processor& cpu = os.cpu;
  const OSType code{cpu.regs.d[0]};
  const auto is_it = [&](Address entry) { return cpu.load(entry + selector) == code; };
  const Address entry = cpu.load(find_link(cpu, list, is_it));

  if ((cpu.regs.d[1] & new_form) != 0) {
    if (entry != nil) return OSErr::selector_exists;
    cpu.store(add(os, list, code) + function, cpu.regs.a[0]);
    return OSErr::none;
  }
  if (entry == nil) return OSErr::unknown_selector;

  OSErr result = OSErr::none;
  if (const Address routine = cpu.load(entry + function); routine != nil) {
    cpu.push(result);
    cpu.push(code);
    cpu.push((entry + answer).address);
    cpu.call(routine, 8);
    result = cpu.pop<OSErr>();
  }
  cpu.regs.a[0] = Address{cpu.load(entry + answer)};
  return result;
}

}  // namespace

void install_gestalt(const Os& os, Bytes ram_size) {
  const Cell<Address> list{os.allocate(Bytes{4})};
  const auto tell = [&](std::string_view code, std::uint32_t value) {
    os.cpu.store(add(os, list, os_type(code)) + answer, value);
  };
  constexpr std::array<std::uint32_t, 3> processors = {1, 3, 4};
  // 32-bit addressing, a system heap that allows it, and a machine that could have it
  tell("addr", os.addressing == Addressing::bits32 ? 7 : 0);
  tell("mach", raw(os.model.id));
  tell("proc", processors.at(raw(os.model.cpu)));
  tell("os  ", os.version >= OsVersion::v7_0 ? 0xE : 0x2);  // what a launch can do
  tell("nmgr", 1);
  tell("ram ", raw(ram_size));
  tell("sysv", raw(os.version));
  tell("tmgr", os.version >= OsVersion::v7_0 ? 3 : os.version >= OsVersion::v6_0_3 ? 2 : 1);
  set_trap(os, trap::gestalt, os.service("Gestalt", [os, list] { return gestalt(os, list); }));
}

}  // namespace macirq::sw
