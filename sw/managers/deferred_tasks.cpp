#include "sw/managers/deferred_tasks.h"

#include "sw/abi/toolbox.h"
#include "sw/kernel/queues.h"
#include "sw/kernel/trap_dispatcher.h"

namespace macirq::sw {
namespace {

OSErr dt_install(Processor& cpu) {
  const Address task = cpu.regs.a[0];
  if (!has_type(cpu, task, QueueType::deferred)) return OSErr::wrong_queue_type;
  if (cpu.events().wanted<Request>()) {
    const Name name = cpu.name_of(cpu.peek(task + deferred_task::routine));
    cpu.events().emit(Request{cpu.time(), name, Request::Kind::queued});
  }
  enqueue(cpu, task, lowmem::dt_queue);
  return OSErr::none;
}

}  // namespace

void install_deferred_tasks(const Os& os) {
  const Address install = os.service("DTInstall", [&cpu = os.cpu] { return dt_install(cpu); });
  os.cpu.store(lowmem::j_dt_install, install);
  set_trap(os, trap::dt_install, install);
}

void run_deferred_tasks(Processor& cpu) {
  cpu.spend(Cost::deferred_pass);
  // System VBL tasks run at mask 0, so only their flag shows that one was interrupted.
  if ((cpu.load(lowmem::vbl_queue + queue_header::flags) & queue_header::busy) != 0) return;
  if (!claim(cpu, lowmem::dt_queue)) return;

  const Cell<Address> head = lowmem::dt_queue + queue_header::head;
  for (Address task = cpu.load(head); task != nil; task = cpu.load(head)) {
    // The record is its owner's again before the task begins, so the task may install it anew.
    const Address next = cpu.load(task + element::link);
    cpu.store(head, next);
    if (next == nil) cpu.store(lowmem::dt_queue + queue_header::tail, nil);
    cpu.spend(Cost::deferred_visit);
    const Address routine = cpu.load(task + deferred_task::routine);
    cpu.regs.a[1] = cpu.load(task + deferred_task::parameter);

    cpu.set_mask(Level::none);
    cpu.call(routine);
    cpu.set_mask(Level::highest);
  }
  release(cpu, lowmem::dt_queue);
}

SingleDeferredTask::SingleDeferredTask(const Os& os, std::string_view name,
                                       std::function<Exit()> body)
    : cpu_(os.cpu),
      name_(os.cpu.events().name(name)),
      record_(os.new_element(deferred_task::size, QueueType::deferred)),
      queued_{os.allocate(Bytes{1})} {
  cpu_.store(record_ + deferred_task::routine,
             cpu_.define(name, Role::task, [&cpu = cpu_, queued = queued_, body = std::move(body)] {
               cpu.store(queued, 0);
               return body();
             }));
}

void SingleDeferredTask::request() const {
  cpu_.spend(Cost::driver_step);
  if (cpu_.modify(queued_, [](std::uint8_t) { return 1; }) != 0) {
    cpu_.events().emit(Refusal{cpu_.time(), name_});
    return;
  }
  cpu_.push(cpu_.regs.a[0]);
  Toolbox(cpu_).dt_install_direct(record_);
  cpu_.regs.a[0] = cpu_.pop<Address>();
}

}  // namespace macirq::sw
