#include "sw/managers/deferred_tasks.h"

#include "sw/abi/toolbox.h"
#include "sw/kernel/queues.h"
#include "sw/kernel/rules.h"
#include "sw/kernel/trap_dispatcher.h"

namespace macirq::sw {
namespace {

// The Plus has its trap table where DTQueue and jDTInstall would be.
bool has_globals(const Os& os) { return !os.model.rom.has_early_low_memory; }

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
  enqueue(cpu, task, deferred_queue(os));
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
