#include "sw/kernel/deferred_queue.h"

#include "sw/kernel/queues.h"
#include "sw/kernel/rules.h"

namespace macirq::sw {

Address deferred_queue(const Os& os) {
  return os.model.rom.has_early_low_memory ? Address{0x1400} : lowmem::dt_queue;
}

Cell<Address> deferred_task_list(const Os& os) { return deferred_queue(os) + queue_header::head; }

bool deferred_tasks_wait(const Os& os) {
  return has_deferred_tasks(os.model, os.version) &&
         os.cpu.load(deferred_queue(os) + queue_header::head) != nil;
}

void run_deferred_tasks(const Os& os) {
  Processor& cpu = os.cpu;
  const Address queue = deferred_queue(os);
  cpu.spend(Cost::deferred_pass);
  // System VBL tasks run at mask 0, so only their flag shows that one was interrupted.
  if ((cpu.load(lowmem::vbl_queue + queue_header::flags) & queue_header::busy) != 0) return;
  if (!claim(cpu, queue)) return;

  const Cell<Address> head = queue + queue_header::head;
  for (Address task = cpu.load(head); task != nil; task = cpu.load(head)) {
    // The record is its owner's again before the task begins, so the task may install it anew.
    const Address next = cpu.load(task + element::link);
    cpu.store(head, next);
    announce_length(cpu, QueueLength::Queue::deferred, head);
    if (next == nil) cpu.store(queue + queue_header::tail, nil);
    cpu.spend(Cost::deferred_visit);
    const Address routine = cpu.load(task + deferred_task::routine);
    cpu.regs.a[1] = cpu.load(task + deferred_task::parameter);

    os.rules.note_deferred_run(task, routine, cpu.regs.a[1]);
    cpu.set_mask(Level::none);
    os.rules.call_task(Rules::TaskKind::deferred, task, routine);
    cpu.set_mask(Level::highest);
  }
  release(cpu, queue);
}

}  // namespace macirq::sw
