#include "sw/processes/process.h"

#include "sw/kernel/queues.h"

namespace macirq::sw {

Address find_process(const Os& os, Serial serial) {
  Processor& cpu = os.cpu;
  if (serial == Serial::current) return cpu.load(lowmem::current_process);
  return cpu.load(find_link(cpu, lowmem::first_process, [&](Address one) {
    return cpu.load(one + process::serial) == serial;
  }));
}

Address process_at(const Os& os, Address number) {
  return os.cpu.load(number + psn::high) == 0 ? find_process(os, os.cpu.load(number + psn::low))
                                              : nil;
}

Span partition_of(const Os& os, Address process) {
  const Address first = os.cpu.load(process + process::partition);
  return {first, first + raw(os.cpu.load(process + process::partition_size))};
}

const std::string& name_of_process(const Os& os, Address process) {
  const File* file = os.disk.file(os.cpu.peek(process + process::file));
  if (file == nullptr)
    throw GuestCrash("the Process Manager's record at " + to_string(process) + " was overwritten");
  const Resource* accessory =
      file->find(os_type("DRVR"), os.cpu.peek(process + process::accessory));
  const bool is_accessory = (os.cpu.peek(process + process::mode) & mode::desk_accessory) != 0;
  return is_accessory && accessory != nullptr ? accessory->name : file->name;
}

}  // namespace macirq::sw
