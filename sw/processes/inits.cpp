#include "sw/processes/inits.h"

#include <algorithm>

#include "sw/abi/app_toolbox.h"
#include "sw/memory/memory_manager.h"
#include "sw/memory/resources.h"
#include "sw/processes/partition.h"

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
  cpu.poke(lowmem::the_zone, system_zone);
  give_up_high_memory(os);
  return result;
}

std::uint32_t call_inits(const Os& os, Disk::Number file, std::uint32_t d0) {
  const auto no_room = [&] {
    os.bomb(Bomb::memory_full, os.disk.file(file)->name + " does not fit in the system heap");
  };
  const FileNumber number = open_resource_file(os, file);
  if (number == no_file) no_room();
  std::uint32_t result = 0;
  for (const Resource& resource : os.disk.file(file)->resources) {
    if (resource.type != os_type("INIT")) continue;
    open_resource_file(os, file);  // the last may have made another current
    const Address handle = get_resource(os, resource.type, resource.id);
    if (handle == nil) no_room();
    AppToolbox(os.cpu).with(trap::h_lock, handle);
    result = call_init(os, contents_of(os.cpu, handle), d0);
  }
  close_resource_file(os, number);
  os.cpu.store(lowmem::res_load, 1);
  return result;
}

std::vector<Installation> installed_since(const Os& os, const std::vector<Hook>& before) {
  std::vector<Installation> installed;
  for (const Hook& hook : all_hooks(os)) {
    if (std::find(before.begin(), before.end(), hook) != before.end()) continue;
    const std::string routine =
        hook.routine != nil ? os.cpu.events().text(os.cpu.name_of(hook.routine)) : "";
    installed.push_back({name_of(hook.kind), hook.where, routine, stripped(hook.routine)});
    if (!os.rules.is_free(hook.record) && !os.rules.is_free(os.cpu.destination_of(hook.routine)))
      continue;
    os.rules.report(Rule::freed_block, "it left " + describe(hook) +
                                           " in memory that has been freed; an INIT must detach or "
                                           "copy what is to stay");
  }
  return installed;
}

}  // namespace macirq::sw
