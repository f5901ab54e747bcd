#include "sw/processes/inits.h"

#include "sw/abi/app_toolbox.h"
#include "sw/memory/heap.h"
#include "sw/memory/resources.h"

namespace macirq::sw {

// An INIT need keep no register, nor the mask.
std::uint32_t call_init(const Os& os, Address entry, std::uint32_t d0) {
  Processor& cpu = os.cpu;
  const Address a5 = cpu.regs.a[5];
  cpu.regs.a[0] = entry;
  cpu.regs.d[0] = d0;
  cpu.call(entry);
  const std::uint32_t result = cpu.regs.d[0];
  cpu.regs.a[5] = a5;
  cpu.set_mask(Level::none);
  return result;
}

std::uint32_t call_inits(const Os& os, Disk::Number file, std::uint32_t d0) {
  const auto no_room = [&] {
    os.bomb(Bomb::memory_full, os.disk.file(file)->name + " does not fit in the system heap");
  };
  if (!open_resource_file(os, file)) no_room();
  std::uint32_t result = 0;
  for (const Resource& resource : os.disk.file(file)->resources) {
    if (resource.type != os_type("INIT")) continue;
    const Address handle = get_resource(os, resource.type, resource.id);
    if (handle == nil) no_room();
    AppToolbox(os.cpu).with(trap::h_lock, handle);
    name_code(os, handle, resource.type, resource.id);
    result = call_init(os, stripped(os.cpu.load(Cell<Address>{handle})), d0);
  }
  close_resource_file(os);
  return result;
}

}  // namespace macirq::sw
