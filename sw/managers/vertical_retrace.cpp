#include "sw/managers/vertical_retrace.h"

#include "sw/kernel/interrupts.h"
#include "sw/kernel/queues.h"
#include "sw/kernel/rules.h"
#include "sw/kernel/trap_dispatcher.h"
#include "sw/memory/process_record.h"

namespace macirq::sw {
namespace {

constexpr std::uint32_t slot_numbers = 16;

// By debug access.
std::optional<Slot> slot_of_queue(Processor& cpu, Address queue) {
  if (queue == lowmem::vbl_queue) return std::nullopt;
  return static_cast<Slot>((queue - cpu.peek(lowmem::slot_vbl_q)) / raw(queue_header::size));
}

void announce(Processor& cpu, Address task, Address queue, int frames, bool has_counted = false) {
  if (!cpu.events().wanted<Countdown>()) return;
  const Address routine = cpu.try_peek(task + vbl_task::routine).value_or(nil);
  if (routine == nil) return;
  cpu.events().emit(Countdown{cpu.time(), slot_of_queue(cpu, queue), task, cpu.name_of(routine),
                              static_cast<std::int16_t>(std::max(frames, 0)), has_counted});
}

// It keeps its count and its place in the queue until its application has the processor again.
bool is_disabled(Processor& cpu, Address task, Address queue) {
  return queue == lowmem::vbl_queue &&
         process::is_switched_out(cpu, cpu.peek(task + vbl_task::routine));
}

OSErr add_task(const Os& os, Address task, Address queue) {
  Processor& cpu = os.cpu;
  if (!has_type(cpu, task, QueueType::vbl)) return OSErr::wrong_queue_type;
  const std::int16_t phase = cpu.load(task + vbl_task::phase);
  cpu.modify(task + vbl_task::count, [phase](int count) { return count + phase; });
  os.rules.note_queued(task, queue + queue_header::head);
  enqueue(cpu, task, queue);
  announce_vbl_task(cpu, task, queue, !is_disabled(cpu, task, queue));
  return OSErr::none;
}

OSErr remove_task(const Os& os, Address task, Address queue) {
  Processor& cpu = os.cpu;
  if (os.rules.is_running(task)) {
    os.rules.report(Rule::vbl_self_removal,
                    "a VBL task removed itself; it should leave its count at 0");
  }
  if (!has_type(cpu, task, QueueType::vbl)) return OSErr::wrong_queue_type;
  announce_vbl_task(cpu, task, queue, false);
  return dequeue(cpu, task, queue);
}

// A task whose count is already 0 is passed over and stays queued. One that runs and leaves its
// count at 0 is removed.
void run_queue(const Os& os, Address queue) {
  Processor& cpu = os.cpu;
  for (Address task = cpu.load(queue + queue_header::head); task != nil;
       task = cpu.load(task + element::link)) {
    cpu.spend(Cost::vbl_visit);
    os.rules.note_visit(task, queue + queue_header::head);
    if (is_disabled(cpu, task, queue)) continue;
    const auto count_down = [](int count) { return count == 0 ? 0 : count - 1; };
    if (const int count = cpu.modify(task + vbl_task::count, count_down); count != 1) {
      announce(cpu, task, queue, count - 1, true);
      continue;
    }

    const Address routine = cpu.load(task + vbl_task::routine);
    cpu.events().emit(Request{cpu.time(), cpu.name_of(routine), Request::Kind::inherited, task});
    cpu.regs.a[0] = task;
    os.rules.call_task(Rules::TaskKind::vbl, task, routine);
    const int count = cpu.load(task + vbl_task::count);
    announce(cpu, task, queue, count);
    if (count == 0) dequeue(cpu, task, queue);
  }
  cpu.events().emit(QueuePass{cpu.time(), slot_of_queue(cpu, queue)});
}

// The cursor goes with the main screen's retrace, ahead of the tasks.
void update_cursor_if_attached(const Os& os, Address queue) {
  Processor& cpu = os.cpu;
  cpu.spend(Cost::vbl_pass);
  if (os.model.retrace_is_tick() || cpu.load(lowmem::scrn_vbl_ptr) == queue) {
    cpu.call(cpu.load(lowmem::j_crsr_task), 0, {Role::task});
  }
}

void sniff_stack(const Os& os) {
  Processor& cpu = os.cpu;
  cpu.spend(Cost::stack_sniffer);
  const Address lowest = cpu.load(lowmem::stk_low_pt);
  if (lowest == nil) return;  // switched off
  const Address stack = cpu.regs.sp();
  if (stack < lowest) cpu.store(lowmem::stk_low_pt, stack);
  const Address heap_end = cpu.load(lowmem::heap_end);
  if (stack < heap_end) {
    os.rules.report(Rule::stack_in_heap, "the stack has grown into the heap");
    os.bomb(Bomb::stack_in_heap, "the stack, at " + to_string(stack) +
                                     ", is in the heap, which ends at " + to_string(heap_end));
  }
}

void install_tick_handler(const Os& os) {
  Processor& cpu = os.cpu;
  // The machine has no drive and no keyboard, so these two cost their time and find nothing.
  const auto look = [&cpu] { cpu.spend(Cost::housekeeping); };
  const Address check_disks = os.subroutine("disk check", Role::task, look);
  const Address check_keyboard = os.subroutine("keyboard check", Role::task, look);
  const Name name = cpu.events().name("tick");

  const auto tick = [os, &cpu, name, check_disks, check_keyboard] {
    const auto flags = via_register(cpu.regs.a[1], via::Register::flags);
    const std::uint32_t ticks =
        cpu.modify(lowmem::ticks, [](std::uint32_t n) { return n + 1; }) + 1;
    clear_via_request(cpu, name, [&] { cpu.store(flags, via::bit(via::Source::ca1)); });
    // The flag comes before the mask is lowered, or on an overloaded machine each tick would be
    // caught there, and pile up on the last. From here ticks are still counted, and no more.
    if (!claim(cpu, lowmem::vbl_queue)) return;
    cpu.set_mask(Level::none);

    sniff_stack(os);
    update_cursor_if_attached(os, lowmem::vbl_queue);
    cpu.spend(Cost::tick);
    if (ticks % 30 == 0) cpu.call(check_disks);
    if (ticks % 32 == 0) cpu.call(check_keyboard);
    run_queue(os, lowmem::vbl_queue);
    release(cpu, lowmem::vbl_queue);
  };
  take_via_source(os, os.model.via1, via::Source::ca1, os.subroutine("tick", Role::handler, tick));
}

// Makes a routine of `action`, which gets the slot in D0 and that slot's queue.
Address slot_service(const Os& os, std::string_view name,
                     std::function<OSErr(Slot, Address)> action) {
  return os.service(name, [os, action = std::move(action)] {
    const std::optional<Slot> slot = os.slot_argument();
    if (!slot) return OSErr::bad_slot;
    const Address queues = os.cpu.load(lowmem::slot_vbl_q);
    return action(*slot, queues + raw(*slot) * std::int64_t{raw(queue_header::size)});
  });
}

OSErr do_vbl_task(const Os& os, Slot slot, Address queue) {
  Processor& cpu = os.cpu;
  constexpr RegisterList kept{0x0E, 0x0F};  // all that a task may destroy, but the result
  cpu.save(kept);
  const Cell<std::uint32_t> counts{cpu.load(lowmem::slot_ticks)};
  cpu.modify(counts[raw(slot)], [](std::uint32_t n) { return n + 1; });
  if (claim(cpu, queue)) {
    update_cursor_if_attached(os, queue);
    run_queue(os, queue);
    release(cpu, queue);
  }
  cpu.restore(kept);
  return OSErr::none;
}

void install_slot_queues(const Os& os) {
  Processor& cpu = os.cpu;
  cpu.store(lowmem::scrn_vbl_ptr, lowmem::vbl_queue);
  cpu.store(lowmem::slot_vbl_q, os.allocate(Bytes{slot_numbers * raw(queue_header::size)}));
  cpu.store(lowmem::slot_ticks, os.allocate(Bytes{slot_numbers * 4}));

  set_trap(os, trap::slot_v_install, slot_service(os, "SlotVInstall", [os](Slot, Address queue) {
             return add_task(os, os.cpu.regs.a[0], queue);
           }));
  set_trap(os, trap::slot_v_remove, slot_service(os, "SlotVRemove", [os](Slot, Address queue) {
             return remove_task(os, os.cpu.regs.a[0], queue);
           }));
  set_trap(os, trap::attach_vbl, slot_service(os, "AttachVBL", [&cpu](Slot, Address queue) {
             cpu.store(lowmem::scrn_vbl_ptr, queue);
             return OSErr::none;
           }));
  const Address run = slot_service(
      os, "DoVBLTask", [os](Slot slot, Address queue) { return do_vbl_task(os, slot, queue); });
  cpu.store(lowmem::j_do_vbl_task, run);
  set_trap(os, trap::do_vbl_task, run);
}

}  // namespace

Address new_vbl_task(const Os& os, Address routine, std::int16_t count, std::int16_t phase) {
  const Address task = os.new_element(vbl_task::size, QueueType::vbl);
  os.cpu.store(task + vbl_task::routine, routine);
  os.cpu.store(task + vbl_task::count, count);
  os.cpu.store(task + vbl_task::phase, phase);
  return task;
}

void announce_vbl_task(Processor& cpu, Address task, Address queue, bool is_queued) {
  announce(cpu, task, queue, is_queued ? cpu.peek(task + vbl_task::count) : 0);
}

Address slot_vbl_queue(Processor& cpu, Slot slot) {
  return cpu.peek(lowmem::slot_vbl_q) + raw(slot) * std::int64_t{raw(queue_header::size)};
}

std::vector<Address> vbl_queues(const Os& os) {
  std::vector<Address> queues = {lowmem::vbl_queue};
  for (const Slot slot : os.model.interrupting_slots()) {
    queues.push_back(slot_vbl_queue(os.cpu, slot));
  }
  return queues;
}

void install_vertical_retrace(const Os& os) {
  Processor& cpu = os.cpu;
  // Some programs skip the first element when they search the queue for their own.
  enqueue(cpu, new_vbl_task(os, nil, 0), lowmem::vbl_queue);

  set_trap(os, trap::v_install, os.service("VInstall", [os] {
    return add_task(os, os.cpu.regs.a[0], lowmem::vbl_queue);
  }));
  set_trap(os, trap::v_remove, os.service("VRemove", [os] {
    return remove_task(os, os.cpu.regs.a[0], lowmem::vbl_queue);
  }));
  set_trap(os, trap::tick_count, os.subroutine("TickCount", Role::service, [&cpu] {
    cpu.store(Cell<std::uint32_t>{cpu.regs.sp() + 4}, cpu.load(lowmem::ticks));
  }));
  if (os.model.has_slots()) install_slot_queues(os);
  install_tick_handler(os);
}

}  // namespace macirq::sw
