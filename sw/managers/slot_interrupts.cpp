#include "sw/managers/slot_interrupts.h"

#include <algorithm>
#include <utility>

#include "sw/kernel/interrupts.h"
#include "sw/kernel/queues.h"
#include "sw/kernel/rules.h"
#include "sw/kernel/trap_dispatcher.h"

namespace macirq::sw {
namespace {

int rank_of(const Os& os, Address handler) {
  const int priority = os.cpu.load(handler + slot_handler::priority);
  return serves_greater_priority_first(os.model, os.version) ? -priority : priority;
}

// SlotQDT points at one list head for each slot, and SlotPrTbl at the slots in polling order.
Cell<Address> first_handler(Processor& cpu, Slot slot) {
  return Cell<Address>{cpu.load(lowmem::slot_qdt)}[index_of(slot)];
}

Cell<Slot> polling_order(Processor& cpu) { return {cpu.load(lowmem::slot_pr_tbl)}; }

// Apple says only that priorities set the order. Here a slot has the priority of its first
// handler, and among equals the lower slot goes first.
void sort_slots(const Os& os) {
  Processor& cpu = os.cpu;
  constexpr int last = 256;
  std::vector<std::pair<int, Slot>> ranks;
  for (const Slot slot : os.model.interrupting_slots()) {
    cpu.spend(Cost::queue_step);
    const Address first = cpu.load(first_handler(cpu, slot));
    ranks.emplace_back(first == nil ? last : rank_of(os, first), slot);
  }
  std::sort(ranks.begin(), ranks.end());
  Cell<Slot> place = polling_order(cpu);
  for (const auto& [rank, slot] : ranks) cpu.store(std::exchange(place, place[1]), slot);
}

// Among equals the newer goes first.
OSErr insert_handler(const Os& os, Address handler, Slot slot) {
  Processor& cpu = os.cpu;
  os.rules.note_queued(handler, slot_handler_list(os, slot));
  const int rank = rank_of(os, handler);
  const Cell<Address> link = find_link(cpu, first_handler(cpu, slot),
                                       [&](Address other) { return rank_of(os, other) >= rank; });
  cpu.store(handler + element::link, cpu.load(link));
  cpu.store(link, handler);
  return OSErr::none;
}

OSErr remove_handler(const Os& os, Address handler, Slot slot) {
  Processor& cpu = os.cpu;
  const Cell<Address> link =
      find_link(cpu, first_handler(cpu, slot), [&](Address other) { return other == handler; });
  if (cpu.load(link) == nil) return OSErr::not_in_queue;
  cpu.store(link, cpu.load(handler + element::link));
  return OSErr::none;
}

Address list_service(const Os& os, std::string_view name,
                     OSErr (*change)(const Os&, Address, Slot)) {
  return os.service(name, [os, change] {
    const std::optional<Slot> slot = os.slot_argument();
    if (!slot) return OSErr::bad_slot;
    OSErr result{};
    masked(os.cpu, [&] {
      result = change(os, os.cpu.regs.a[0], *slot);
      sort_slots(os);
    });
    return result;
  });
}

// A line that stays low hides every other slot's edge, so the report names those too.
[[noreturn]] void report_stuck(const Os& os, Slot stuck, unsigned asking) {
  std::string starved;
  for (const Slot slot : os.model.interrupting_slots()) {
    const bool waiting = (asking >> index_of(slot) & 1) != 0;
    const Cell<Address> lists{os.cpu.peek(lowmem::slot_qdt)};
    if (slot == stuck || (!waiting && os.cpu.peek(lists[index_of(slot)]) == nil)) continue;
    starved += (starved.empty() ? ", which starves slot " : " and slot ") + to_string(slot);
  }
  os.bomb(Bomb::unserviced_slot,
          "no handler served slot " + to_string(stuck) + "; it holds the shared line" + starved);
}

bool offer_to_handlers(const Os& os, Slot slot) {
  Processor& cpu = os.cpu;
  const auto card = cpu.symbols.card_names.find(slot);
  const std::string* name = card != cpu.symbols.card_names.end() ? &card->second : nullptr;
  for (Address handler = cpu.load(first_handler(cpu, slot)); handler != nil;
       handler = cpu.load(handler + element::link)) {
    cpu.spend(Cost::slot_handler_call);
    const Address routine = cpu.load(handler + slot_handler::routine);
    cpu.regs.a[1] = cpu.load(handler + slot_handler::parameter);
    os.rules.call_task(Rules::TaskKind::slot_handler, handler, routine, name);
    if (from_bits<std::uint16_t>(cpu.regs.d[0]) != 0) return true;
  }
  return false;
}

// CA1 sees only the edge of the first line to fall. So this returns only when a reading of the
// lines, made after the flag was cleared, shows them all high.
void dispatch_slots(const Os& os, unsigned all_lines) {
  Processor& cpu = os.cpu;
  const Address via = cpu.regs.a[1];
  const Cell<std::uint8_t> lines = os.model.has_rbv()
                                       ? Cell<std::uint8_t>{via + rbv::slot_status}
                                       : via_register(via, via::Register::port_a_quiet);
  for (;;) {
    cpu.store(Cell<std::uint8_t>{via + rbv::flags}, via::bit(via::Source::ca1));
    cpu.events().emit(Poll{cpu.time()});
    unsigned asking = ~unsigned{cpu.load(lines)} & all_lines;
    cpu.spend(Cost::slot_scan);
    if (asking == 0) return;

    const Cell<Slot> order = polling_order(cpu);
    for (unsigned place = 0; place < slot_line_count && asking != 0; ++place) {
      const Slot slot = cpu.load(order[place]);
      cpu.spend(Cost::slot_test);
      const unsigned line = 1U << index_of(slot) % slot_line_count;
      if ((asking & line) == 0) continue;
      if (!offer_to_handlers(os, slot)) report_stuck(os, slot, asking);
      asking &= ~line;
    }
  }
}

}  // namespace

Address new_slot_handler(const Os& os, Address routine, std::uint8_t priority, Address parameter) {
  const Address handler = os.new_element(slot_handler::size, QueueType::slot_interrupt);
  os.cpu.store(handler + slot_handler::priority, priority);
  os.cpu.store(handler + slot_handler::routine, routine);
  os.cpu.store(handler + slot_handler::parameter, parameter);
  return handler;
}

Cell<Address> slot_handler_list(const Os& os, Slot slot) {
  return Cell<Address>{os.cpu.peek(lowmem::slot_qdt)}[index_of(slot)];
}

void serve_waiting_slots(const Os& os) {
  os.cpu.regs.a[1] = os.model.via2;
  os.cpu.call(os.cpu.load(lowmem::via2_dt[raw(via::Source::ca1)]));
}

void admit_slots(const Os& os, bool admitted) {
  os.cpu.store(Cell<std::uint8_t>{os.model.via2 + rbv::enables},
               admitted ? via::summary | via::bit(via::Source::ca1) : via::bit(via::Source::ca1));
}

void with_slots_held(const Os& os, const std::function<void()>& steps) {
  admit_slots(os, false);
  steps();
  masked(os.cpu, [&] {
    admit_slots(os, true);
    serve_waiting_slots(os);
  });
}

void install_slot_interrupts(const Os& os) {
  os.cpu.store(lowmem::slot_qdt, os.allocate(Bytes{4 * slot_line_count}));
  os.cpu.store(lowmem::slot_pr_tbl, os.allocate(Bytes{slot_line_count}));
  sort_slots(os);
  set_trap(os, trap::s_int_install, list_service(os, "SIntInstall", insert_handler));
  set_trap(os, trap::s_int_remove, list_service(os, "SIntRemove", remove_handler));

  unsigned lines = 0;
  for (const Slot slot : os.model.interrupting_slots()) lines |= 1U << index_of(slot);
  if (os.model.has_rbv()) {
    os.cpu.store(Cell<std::uint8_t>{os.model.via2 + rbv::slot_enables},
                 static_cast<std::uint8_t>(via::summary | lines));
  }
  const auto dispatch = [os, lines] { dispatch_slots(os, lines); };
  take_via_source(os, os.model.via2, via::Source::ca1,
                  os.subroutine("slot dispatcher", Role::dispatch, dispatch));
}

}  // namespace macirq::sw
