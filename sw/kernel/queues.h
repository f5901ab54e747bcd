// The OS's linked queues. Interrupts are masked while a queue is changed.
#pragma once

#include "sw/kernel/os.h"

namespace macirq::sw {

void enqueue(Processor& cpu, Address item, Address queue);

/// The item keeps its link, so that a walk of the queue can go on from it.
OSErr dequeue(Processor& cpu, Address item, Address queue);

/// In a list that begins at `link`: the link that points at the first element for which `stop`
/// holds, or else the last link.
template <class Stop>
Cell<Address> find_link(Processor& cpu, Cell<Address> link, const Stop& stop) {
  for (Address item = cpu.load(link); item != nil && !stop(item); item = cpu.load(link)) {
    cpu.spend(Cost::queue_step);
    link = item + element::link;
  }
  return link;
}

/// The elements of a list that begins at `list`, as far as that is sound. It takes no guest time.
std::vector<Address> peek_list(Processor& cpu, Cell<Address> list);
bool is_listed(Processor& cpu, Address record, Cell<Address> list);

/// Tells those who listen how long such a list is.
void announce_length(Processor& cpu, QueueLength::Queue queue, Cell<Address> link);

/// Whether an element's qType is as it should be.
bool has_type(Processor& cpu, Address item, QueueType type);

/// Sets the queue's busy flag in one instruction. Returns false if it was already set.
bool claim(Processor& cpu, Address queue);
void release(Processor& cpu, Address queue);

/// The Enqueue and Dequeue traps.
void install_queues(const Os& os);

}  // namespace macirq::sw
