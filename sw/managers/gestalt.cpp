#include "sw/managers/gestalt.h"

#include "sw/abi/app_toolbox.h"
#include "sw/kernel/pascal.h"
#include "sw/kernel/queues.h"
#include "sw/managers/environment.h"
#include "sw/memory/heap.h"

namespace macirq::sw {
namespace {

// A manager that is absent has no selector, and that error is a true answer.
std::optional<std::uint32_t> system_answer(const Os& os, OSType selector) {
  const Model& model = os.model;
  const bool is_7 = os.version >= OsVersion::v7_0;
  const auto if_7 = [is_7](std::uint32_t value) {
    return is_7 ? std::optional(value) : std::nullopt;
  };
  switch (selector) {
    case os_type("vers"):
    case os_type("nmgr"): return 1;
    case os_type("mach"): return raw(model.id);
    case os_type("proc"): return processor_number(model);
    case os_type("sysv"): return raw(os.version);
    case os_type("ram "):
    case os_type("lram"): return raw(os.cpu.load(lowmem::mem_top));
    case os_type("rom "): return raw(model.rom.size);
    case os_type("romv"): return model.rom.version;
    case os_type("fpu "):
    case os_type("vm  "):
    case os_type("atlk"): return 0;
    case os_type("mmu "): return std::array<std::uint32_t, 3>{0, 1, 3}.at(raw(model.cpu));
    case os_type("kbd "): return model.has_adb() ? 5 : 3;  // the standard one, or the Plus's
    case os_type("qd  "): return !model.rom.has_color_quickdraw ? 0 : is_7 ? 0x230 : 0x100;
    case os_type("snd "): return model.has_sound_chip() ? 1 : 0;  // stereo
    case os_type("tmgr"): return is_7 ? 3 : os.version >= OsVersion::v6_0_3 ? 2 : 1;
    case os_type("os  "):
      return is_7 ? 0xE : 0x2;  // what a launch can do
    // 32-bit addressing, a system heap that allows it, and a machine that could have it
    case os_type("addr"):
      return os.addressing == Addressing::bits32 ? 7 : model.rom.is_32_bit_clean ? 4 : 0;
    // VIA1, the SCC and SCSI; VIA2; the sound chip
    case os_type("hdwr"):
      return 0x91 | (model.second_via == SecondVia::via ? 2 : 0) | (model.has_sound_chip() ? 8 : 0);
    case os_type("evnt"):
    case os_type("fold"):
    case os_type("alis"): return if_7(1);
    case os_type("fs  "):
      return if_7(model.rom.toolbox_traps > 512 ? 2 : 0);  // calls with an FSSpec
    default: return std::nullopt;
  }
}

// The selector function of all the system's own, for a replacement to chain to.
OSErr answer_as_system(const Os& os, OSType selector, Address response) {
  const std::optional<std::uint32_t> answer = system_answer(os, selector);
  if (answer) os.cpu.store(Cell<std::uint32_t>{response}, *answer);
  return answer ? OSErr::none : OSErr::unknown_selector;
}

OSErr ask_function(const Os& os, Address function, OSType selector) {
  Processor& cpu = os.cpu;
  const Local response(cpu, Bytes{4});
  cpu.store(Cell<Address>{response.address}, nil);
  cpu.push(OSErr::none);
  cpu.push(selector);
  cpu.push(response.address);
  os.rules.call_pascal("Gestalt function", function, 8);
  const auto result = cpu.pop<OSErr>();
  cpu.regs.a[0] = cpu.load(Cell<Address>{response.address});
  return result;
}

OSErr set_function(const Os& os, Address entry, OSType selector, Address function) {
  Processor& cpu = os.cpu;
  if (!cpu.routines().holds(function) && Heap(os, cpu.load(lowmem::process_zone)).holds(function))
    return OSErr::not_in_system_heap;
  if (entry == nil) {
    entry = os.allocate(gestalt_entry::size);
    cpu.store(entry + gestalt_entry::selector, selector);
    cpu.store(entry + element::link, cpu.load(lowmem::gestalt_functions));
    cpu.store(lowmem::gestalt_functions, entry);
  }
  cpu.store(entry + gestalt_entry::function, function);
  return OSErr::none;
}

OSErr gestalt(const Os& os, Address system_function) {
  enum class Form : std::uint8_t { ask, add, replace, get_function };
  Processor& cpu = os.cpu;
  const auto form = static_cast<Form>(cpu.regs.d[1] >> 9 & 3);
  const OSType selector{cpu.regs.d[0]};
  const Address given = cpu.regs.a[0];
  const Address entry = cpu.load(find_link(cpu, lowmem::gestalt_functions, [&](Address one) {
    return cpu.load(one + gestalt_entry::selector) == selector;
  }));
  const std::optional<std::uint32_t> answer = system_answer(os, selector);
  const Address function = entry != nil ? cpu.load(entry + gestalt_entry::function)
                           : answer     ? system_function
                                        : nil;
  if (form == Form::add)
    return function != nil ? OSErr::selector_exists : set_function(os, nil, selector, given);
  if (function == nil) return OSErr::unknown_selector;
  if (form == Form::ask && entry != nil) return ask_function(os, function, selector);
  cpu.regs.a[0] = form == Form::ask ? Address{*answer} : function;
  return form == Form::replace ? set_function(os, entry, selector, given) : OSErr::none;
}

}  // namespace

void install_gestalt(const Os& os) {
  const Address system_function =
      os.cpu.define("Gestalt", Role::service, [os] { return serve(os, answer_as_system); });
  set_trap(os, trap::gestalt,
           os.service("Gestalt", [os, system_function] { return gestalt(os, system_function); }));
}

}  // namespace macirq::sw
