#include "sw/managers/io_requests.h"

#include "sw/kernel/queues.h"
#include "sw/kernel/rules.h"
#include "sw/kernel/trap_dispatcher.h"

namespace macirq::sw {
namespace {

constexpr OSErr in_progress{1};

driver::Routine routine_for(TrapWord word) {
  if (trap::plain(word) == trap::status) return driver::status;
  return trap::plain(word) >= trap::control ? driver::control : driver::prime;
}

Address first_request(const Os& os, Address unit) {
  return os.cpu.load(unit + dce::queue + queue_header::head);
}

// The request that an idle driver is now to begin, or nil.
Address claim_request(const Os& os, Address unit) {
  Address block = nil;
  masked(os.cpu, [&] {
    if (!has_flag(os, unit, driver::is_active)) block = first_request(os, unit);
    if (block != nil) set_flag(os, unit, driver::is_active, true);
  });
  return block;
}

// A transfer's place is worked out only when its turn comes.
driver::Routine begin_request(const Os& os, Address unit, Address block) {
  Processor& cpu = os.cpu;
  const TrapWord word = trap::plain(cpu.load(block + io::trap));
  if (word > trap::write) return routine_for(word);
  constexpr unsigned from_start = 1;
  constexpr unsigned from_mark = 3;
  cpu.store(block + io::moved, 0);
  const unsigned mode = cpu.load(block + io::position_mode) & 3U;
  if (mode == from_start || mode == from_mark) {
    const std::uint32_t offset = cpu.load(block + io::position);
    cpu.modify(unit + dce::position,
               [=](std::uint32_t mark) { return mode == from_mark ? mark + offset : offset; });
  }
  return driver::prime;
}

void complete(const Os& os, Address block, OSErr result) {
  Processor& cpu = os.cpu;
  const Address routine = cpu.load(block + io::completion);
  cpu.store(block + io::result, result);
  cpu.regs.a[0] = block;
  cpu.regs.d[0] = to_bits(std::int32_t{raw(result)});
  if (routine != nil) os.rules.call_task(Rules::TaskKind::completion, block, routine);
}

// It goes by the queue's head, whatever A0 holds. The next request is reached by a jump, so a long
// queue does not deepen the stack.
Exit io_done(const Os& os) {
  Processor& cpu = os.cpu;
  const Address unit = cpu.regs.a[1];
  const auto result = from_bits<OSErr>(cpu.regs.d[0]);
  const Address block = first_request(os, unit);
  if (block == nil) return Exit::rts();
  masked(cpu, [&] {
    dequeue(cpu, block, unit + dce::queue);
    set_flag(os, unit, driver::is_active, false);
  });
  if (first_request(os, unit) == nil) unlock_driver(os, unit);
  complete(os, block, result);
  if (const Address next = claim_request(os, unit); next != nil)
    return Exit::jump(prepare_call(os, unit, begin_request(os, unit, next), next));
  cpu.regs.a[1] = unit;
  return Exit::rts();
}

OSErr kill_requests(const Os& os, Address unit, Address block) {
  Processor& cpu = os.cpu;
  cpu.store(block + io::code, driver::kill_io);
  const OSErr result = call_driver(os, unit, driver::control, block);
  if (result != OSErr::none) return result;
  // A completion routine may ask anew, so the old requests all leave the queue first.
  std::vector<Address> killed;
  masked(cpu, [&] {
    killed = peek_list(cpu, unit + dce::queue + queue_header::head);
    for (const Address request : killed) dequeue(cpu, request, unit + dce::queue);
    set_flag(os, unit, driver::is_active, false);
  });
  for (const Address request : killed) complete(os, request, OSErr::aborted);
  return OSErr::none;
}

OSErr refusal_of(const Os& os, Address unit, TrapWord kind) {
  constexpr std::array<OSErr, 4> errors = {OSErr::no_read, OSErr::no_write, OSErr::no_control,
                                           OSErr::no_status};
  const unsigned index =
      raw(kind == trap::kill_io ? trap::control : kind) - unsigned{raw(trap::read)};
  const auto flag = static_cast<std::uint16_t>(driver::takes_read << index);
  return has_flag(os, unit, flag) ? OSErr::none : errors.at(index);
}

OSErr request(const Os& os, TrapWord kind) {
  Processor& cpu = os.cpu;
  const Address block = cpu.regs.a[0];
  const auto form =
      static_cast<std::uint16_t>(cpu.regs.d[1] & (trap::immediate_bit | trap::asynchronous_bit));
  const bool waits = (form & trap::asynchronous_bit) == 0;
  const auto end_with = [&](OSErr result) {
    cpu.store(block + io::result, result);
    return result;
  };
  cpu.spend(Cost::argument_check);
  cpu.store(block + element::type, QueueType::io);
  cpu.store(block + io::trap, static_cast<TrapWord>(raw(kind) | form));
  cpu.store(block + io::result, in_progress);
  if (waits) cpu.store(block + io::completion, nil);
  if (kind == trap::read) cpu.clear_caches();  // it may bring code

  if (kind <= trap::write && is_for_file(os, block)) {
    cpu.store(block + io::moved, 0);
    return refuse_file_call(os, kind == trap::read ? "Read" : "Write", OSErr::bad_file_number);
  }
  Address unit = nil;
  if (const OSErr error = find_open_unit(os, block, unit); error != OSErr::none)
    return end_with(error);
  if (kind == trap::status && cpu.load(block + io::code) == driver::own_dce) {
    cpu.store(block + io::parameter,
              cpu.load(unit_entry(os, cpu.load(block + io::number)).value()));
    return end_with(OSErr::none);
  }
  if (const OSErr error = refusal_of(os, unit, kind); error != OSErr::none) return end_with(error);
  if (kind == trap::kill_io) return end_with(kill_requests(os, unit, block));
  if ((form & trap::immediate_bit) != 0)
    return call_driver(os, unit, begin_request(os, unit, block), block);

  os.rules.note_queued(block, unit + dce::queue + queue_header::head);
  enqueue(cpu, block, unit + dce::queue);
  if (const Address first = claim_request(os, unit); first != nil)
    call_driver(os, unit, begin_request(os, unit, first), first);
  if (!waits) return OSErr::none;
  while (raw(cpu.load(block + io::result)) > 0) cpu.spend(Cost::driver_step);
  return cpu.load(block + io::result);
}

// Each moves the next byte of the first request, and sets bit 15 of D0 at the last.
Address byte_mover(const Os& os, std::string_view name, bool stores) {
  return os.subroutine(name, Role::service, [os, &cpu = os.cpu, stores] {
    const Address block = first_request(os, cpu.regs.a[1]);
    const std::uint32_t done = cpu.modify(block + io::moved, [](std::uint32_t n) { return n + 1; });
    const Cell<std::uint8_t> place{cpu.load(block + io::buffer) + done};
    if (stores) cpu.store(place, from_bits<std::uint8_t>(cpu.regs.d[0]));
    cpu.regs.d[0] = cpu.load(place) | (done + 1 >= cpu.load(block + io::requested) ? 0x8000U : 0);
    cpu.set_sr(cpu.sr().after_test(from_bits<std::int16_t>(cpu.regs.d[0])));
  });
}

}  // namespace

bool is_for_file(const Os& os, Address block) { return raw(os.cpu.peek(block + io::number)) >= 0; }

OSErr refuse_file_call(const Os& os, std::string_view name, OSErr error) {
  Processor& cpu = os.cpu;
  const Address block = cpu.regs.a[0];
  os.note_unmodelled(name);
  if ((cpu.regs.d[1] & trap::asynchronous_bit) == 0) cpu.store(block + io::completion, nil);
  complete(os, block, error);
  return error;
}

OSErr find_open_unit(const Os& os, Address block, Address& unit) {
  const RefNum number = os.cpu.load(block + io::number);
  if (!unit_entry(os, number)) return OSErr::bad_unit;
  unit = unit_of(os, number);
  if (unit == nil) return OSErr::empty_unit;
  return has_flag(os, unit, driver::is_open) ? OSErr::none : OSErr::not_open;
}

Exit end_call(Processor& cpu, OSErr result) {
  const Address block = cpu.regs.a[0];
  const TrapWord word = cpu.load(block + io::trap);
  cpu.regs.d[0] = to_bits(std::int32_t{raw(result)});
  if ((raw(word) & trap::immediate_bit) == 0 && trap::plain(word) != trap::kill_io)
    return Exit::jump(cpu.load(lowmem::j_io_done));
  cpu.store(block + io::result, result);
  return Exit::rts();
}

void install_io_requests(const Os& os) {
  const auto offer = [&os](TrapWord kind, std::string_view name) {
    set_trap(os, kind, os.service(name, [os, kind] { return request(os, kind); }));
  };
  offer(trap::read, "Read");
  offer(trap::write, "Write");
  offer(trap::control, "Control");
  offer(trap::status, "Status");
  offer(trap::kill_io, "KillIO");
  os.cpu.store(lowmem::j_io_done,
               os.cpu.define("IODone", Role::service, [os] { return io_done(os); }));
  os.cpu.store(lowmem::j_fetch, byte_mover(os, "Fetch", false));
  os.cpu.store(lowmem::j_stash, byte_mover(os, "Stash", true));
}

}  // namespace macirq::sw
