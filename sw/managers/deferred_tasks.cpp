#include "sw/managers/deferred_tasks.h"

#include "sw/abi/toolbox.h"
#include "sw/kernel/queues.h"
#include "sw/kernel/rules.h"
#include "sw/kernel/trap_dispatcher.h"

namespace macirq::sw {
namespace {

// The Plus has its trap table where DTQueue and jDTInstall would be.
bool has_globals(const Os& os) { return os.model.id != ModelId::plus; }
Address queue_of(const Os& os) { return has_globals(os) ? lowmem::dt_queue : Address{0x1400}; }

OSErr dt_install(const Os& os) {
  Processor& cpu = os.cpu;
  const Address task = cpu.regs.a[0];
  if (!has_type(cpu, task, QueueType::deferred)) return OSErr::wrong_queue_type;
  if (cpu.events().wanted<Request>()) {
    const Name name = cpu.name_of(cpu.peek(task + deferred_task::routine));
    cpu.events().emit(Request{cpu.time(), name, Request::Kind::deferred});
  }
  os.rules.note_deferred(task);
  os.rules.note_queued(task, deferred_task_list(os));
  enqueue(cpu, task, queue_of(os));
  announce_length(cpu, QueueLength::Queue::deferred, deferred_task_list(os));
  return OSErr::none;
}

}  // namespace

void install_deferred_tasks(const Os& os) {
  if (!has_deferred_tasks(os.model, os.version)) return;
  const Address install = os.service("DTInstall", [os] { return dt_install(os); });
  if (has_globals(os)) os.cpu.store(lowmem::j_dt_install, install);
  set_trap(os, trap::dt_install, install);
}

Cell<Address> deferred_task_list(const Os& os) { return queue_of(os) + queue_header::head; }

bool deferred_tasks_wait(const Os& os) {
  return has_deferred_tasks(os.model, os.version) &&
         os.cpu.load(queue_of(os) + queue_header::head) != nil;
}

void run_deferred_tasks(const Os& os) {
  Processor& cpu = os.cpu;
  const Address queue = queue_of(os);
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

SingleDeferredTask::SingleDeferredTask(const Os& os, std::string_view name,
                                       std::function<Exit()> body)
    : cpu_(os.cpu),
      by_trap_(!has_globals(os)),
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
  by_trap_ ? Toolbox(cpu_).dt_install(record_) : Toolbox(cpu_).dt_install_direct(record_);
  cpu_.regs.a[0] = cpu_.pop<Address>();
}

}  // namespace macirq::sw
