#include "sw/processes/scheduler.h"

#include "sw/kernel/interrupts.h"
#include "sw/processes/apple_events.h"
#include "sw/processes/event_calls.h"
#include "sw/processes/events.h"
#include "sw/processes/finder.h"
#include "sw/processes/launch.h"
#include "sw/processes/lifetime.h"
#include "sw/processes/notifications.h"
#include "sw/processes/partition.h"
#include "sw/processes/process_info.h"
#include "sw/processes/switching.h"

namespace macirq::sw {
namespace {

constexpr std::uint16_t os_events = 1U << raw(What::os);

bool has_mode(Processor& cpu, Address process, std::uint32_t flags) {
  return (cpu.load(process + process::mode) & flags) != 0;
}

bool has_started(Processor& cpu, Address process) {
  return cpu.load(process + process::context) != Context::first;
}

// Whether the front process must give way, and no dialog of its own holds that back.
bool switch_is_due(Processor& cpu) {
  const Address next = cpu.load(lowmem::next_front_process);
  const Address front = cpu.load(lowmem::front_process);
  return next != nil && (front == nil || cpu.load(front + process::is_modal) == 0);
}

// The front process is told to suspend, and gives way at its next call after that.
void advance_major_switch(const Os& os) {
  Processor& cpu = os.cpu;
  const Address front = cpu.load(lowmem::front_process);
  for (Address one = cpu.load(lowmem::first_process); front == nil && one != nil;
       one = cpu.load(one + element::link)) {
    if (cpu.load(lowmem::next_front_process) != nil) break;
    if (has_started(cpu, one) && !has_mode(cpu, one, mode::only_background))
      cpu.store(lowmem::next_front_process, one);
  }
  if (!switch_is_due(cpu)) return;
  const Address next = cpu.load(lowmem::next_front_process);
  if (next != front && front != nil && has_started(cpu, front) &&
      has_mode(cpu, front, mode::suspend_resume)) {
    if (cpu.modify(front + process::was_told_to_suspend, [](std::uint8_t) { return 1; }) == 0)
      send_message(os, front, {What::os, event::suspend});
    if (has_message(os, front, os_events & cpu.load(front + process::event_mask))) return;
  }
  const bool was_told = front != nil && cpu.modify(front + process::was_told_to_suspend,
                                                   [](std::uint8_t) { return 0; }) != 0;
  cpu.store(lowmem::front_process, next);
  cpu.store(lowmem::next_front_process, nil);
  if ((next != front || was_told) && has_started(cpu, next) &&
      has_mode(cpu, next, mode::suspend_resume)) {
    send_message(os, next, {What::os, event::resume});
  }
}

bool is_ready(const Os& os, Address process) {
  Processor& cpu = os.cpu;
  cpu.spend(Cost::process_step);
  if (!has_started(cpu, process))
    return process != cpu.load(lowmem::next_front_process) || !switch_is_due(cpu);
  if (has_event(os, process, cpu.load(process + process::event_mask))) return true;
  const bool is_front = process == cpu.load(lowmem::front_process);
  if (!is_front && !has_mode(cpu, process, mode::can_background | mode::only_background))
    return false;
  return cpu.load(process + process::is_woken) != 0 || (is_front && notifications_wait(os)) ||
         from_bits<std::int32_t>(cpu.load(lowmem::ticks) -
                                 cpu.load(process + process::wake_tick)) >= 0;
}

Address next_in_background(const Os& os) {
  Processor& cpu = os.cpu;
  const Address front = cpu.load(lowmem::front_process);
  const Address last = cpu.load(lowmem::last_background_process);
  Address one = last;
  do {
    one = cpu.load(one == nil ? lowmem::first_process : one + element::link);
    if (one == nil || one == front || !is_ready(os, one)) continue;
    cpu.store(lowmem::last_background_process, one);
    return one;
  } while (one != last);
  return nil;
}

// The front process has every other turn if it wants it, and any for which it has an event.
Address choose_process(const Os& os) {
  Processor& cpu = os.cpu;
  advance_major_switch(os);
  const Address front = cpu.load(lowmem::front_process);
  const bool front_is_ready = front != nil && is_ready(os, front);
  if (front_is_ready && (front != cpu.load(lowmem::current_process) ||
                         has_event(os, front, cpu.load(front + process::event_mask))))
    return front;
  const Address other = next_in_background(os);
  return other == nil && front_is_ready ? front : other;
}

void give_turn(const Os& os, Address process) {
  Processor& cpu = os.cpu;
  make_current(os, process);
  if (!has_started(cpu, process)) {
    const Address stack = lay_out_partition(os, process);
    cpu.store(process + process::context,
              cpu.create_context(cpu.load(lowmem::process_root), stack));
  }
  const std::uint32_t began = cpu.load(lowmem::ticks);
  cpu.store(lowmem::turn_began, began);
  cpu.switch_to(cpu.load(process + process::context));
  const std::uint32_t took = cpu.load(lowmem::ticks) - began;
  cpu.modify(process + process::active_time, [took](std::uint32_t old) { return old + took; });
  if (cpu.load(process + process::has_ended) != 0) bury(os, process);
}

[[noreturn]] void end_processes_and_restart(const Os& os) {
  for (const Address process : peek_list(os.cpu, lowmem::first_process)) {
    if (has_started(os.cpu, process)) give_turn(os, process);
  }
  throw RestartRequest{};
}

// Returns false if nothing was ready.
bool take_one_turn(const Os& os) {
  Processor& cpu = os.cpu;
  const Activity scheduling(cpu, cpu.events().name("Process Manager"), Role::foreground);
  if (cpu.load(lowmem::front_process) == nil) present_notifications(os);
  const Address process = choose_process(os);
  if (process != nil) give_turn(os, process);
  if (cpu.load(lowmem::restart_pending) != 0) end_processes_and_restart(os);
  return process != nil;
}

// An interrupt during the search may have made a process ready that was already passed over.
void take_turn_or_idle(const Os& os, Clocks end) {
  const unsigned before = os.cpu.interrupts_taken();
  if (!take_one_turn(os) && os.cpu.interrupts_taken() == before) idle_until(os, end, true);
}

}  // namespace

void install_processes(const Os& os, Span memory) {
  Processor& cpu = os.cpu;
  make_system_world(os);
  cpu.store(lowmem::process_root,
            os.subroutine("Process Manager", Role::service, [os] { run_process(os); }));
  install_event_queue(os);
  install_launching(os, memory);
  install_exit_to_shell(os);
  install_patch_keeping(os);
  install_event_calls(os);
  if (os.version < OsVersion::v7_0) return;
  install_process_info(os);
  install_apple_events(os);
}

void run_processes(const Os& os, Clocks end) {
  Processor& cpu = os.cpu;
  while (cpu.clocks() < end) {
    act_as_finder(os);
    cpu.peek(lowmem::first_process) != nil ? take_turn_or_idle(os, end) : idle_until(os, end, true);
  }
  if (cpu.peek(lowmem::current_process) == nil) return;
  const Activity scheduling(cpu, cpu.events().name("Process Manager"), Role::foreground);
  make_current(os, nil);
}

void yield_unless_busy(const Os& os, Address process, std::uint16_t mask, std::uint32_t sleep) {
  Processor& cpu = os.cpu;
  constexpr RegisterList kept{0xF8, 0x7C};
  if (process == cpu.load(lowmem::front_process) && !switch_is_due(cpu) &&
      has_event(os, process, mask))
    return;
  cpu.store(process + process::event_mask, mask);
  cpu.store(process + process::wake_tick,
            cpu.load(lowmem::ticks) + std::min<std::uint32_t>(sleep, INT32_MAX));
  cpu.save(kept);
  cpu.switch_to(Context::first);
  cpu.restore(kept);
  if (cpu.load(lowmem::restart_pending) != 0) throw ProcessExit{};
}

void ask_to_quit(const Os& os, Address process) {
  const bool understands = has_mode(os.cpu, process, mode::high_level_events);
  send_message(os, process,
               understands ? core_event(event::quit_application)
                           : Message{What::mouse_down, 0, raw(event::quit_application)});
}

bool quit_applications(const Os& os) {
  Processor& cpu = os.cpu;
  constexpr std::uint32_t patience = 600;  // ticks
  bool all_gone = true;
  for (Address process = nil; all_gone && (process = cpu.load(lowmem::first_process)) != nil;) {
    const Serial serial = cpu.load(process + process::serial);
    if (!has_mode(cpu, process, mode::only_background))
      cpu.store(lowmem::next_front_process, process);
    ask_to_quit(os, process);
    for (const std::uint32_t asked = cpu.load(lowmem::ticks);
         all_gone && find_process(os, serial) != nil;) {
      take_turn_or_idle(os, never);
      all_gone = cpu.load(lowmem::ticks) - asked < patience;
    }
  }
  make_current(os, nil);
  return all_gone;
}

void show_modal_dialog(const Os& os, bool showing) {
  if (const Address process = os.cpu.load(lowmem::current_process); process != nil)
    os.cpu.store(process + process::is_modal, showing ? 1 : 0);
}

void restart_system(const Os& os) {
  if (os.cpu.at_interrupt_time()) throw GuestCrash("the machine was restarted at interrupt time");
  os.cpu.store(lowmem::restart_pending, 1);
  if (os.cpu.load(lowmem::current_process) != nil) throw ProcessExit{};
  end_processes_and_restart(os);
}

}  // namespace macirq::sw
