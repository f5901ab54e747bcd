// A jump table entry has one of two forms, and a call goes to its third byte:
//
//   unloaded   offset     MOVE.W #segment,-(SP)   _LoadSeg
//   loaded     segment    JMP address
#include "sw/processes/segments.h"

#include "sw/abi/app_toolbox.h"
#include "sw/kernel/trap_dispatcher.h"
#include "sw/memory/memory_manager.h"
#include "sw/memory/resources.h"
#include "sw/processes/hooks.h"

namespace macirq::sw {
namespace {

constexpr Field<std::uint16_t> entry_head{0};
constexpr Field<std::uint16_t> entry_opcode{2};
constexpr Field<Address> entry_target{4};
constexpr Field<std::int16_t> entry_segment{4};
constexpr Field<TrapWord> entry_trap{6};
constexpr std::int32_t segment_head = 4;

// Each entry changes with interrupts masked, since one of them may call through it.
template <class Change>
void change_entries(Processor& cpu, Address code, const Change& change) {
  const Cell<std::uint16_t> head{code};
  Address entry =
      cpu.load(lowmem::current_a5) + cpu.load(lowmem::cur_jt_offset) + cpu.load(head[0]);
  for (unsigned left = cpu.load(head[1]); left > 0; --left, entry += 8)
    masked(cpu, [&] { change(entry); });
}

// It goes on at the entry that called it, which is then a jump.
Exit load_segment(const Os& os) {
  Processor& cpu = os.cpu;
  const Address entry_end = cpu.pop<Address>();
  const auto number = cpu.pop<std::int16_t>();
  const Address handle = get_resource(os, os_type("CODE"), number);
  if (handle == nil)
    os.bomb(Bomb::segment_not_loaded, "segment " + std::to_string(number) + " cannot be loaded");
  const bool is_locked = (cpu.load(state_of(os, handle)) & handle_state::locked) != 0;
  if (!is_locked && number != 1 && cpu.load(lowmem::seg_hi_enable) != 0)
    heap_holding(os, handle).move_high(handle);
  cpu.modify(state_of(os, handle), [](unsigned old) {
    return (old | handle_state::locked) & ~unsigned{handle_state::purgeable};
  });
  note_heap_change(os);

  const Address code = stripped(cpu.load(Cell<Address>{handle}));
  if (cpu.load(Cell<std::uint16_t>{code}) == 0xFFFF) {
    os.bomb(Bomb::segment_not_loaded,
            "segment " + std::to_string(number) +
                " is of the far model, and its program has no loader for that");
  }
  change_entries(cpu, code, [&](Address entry) {
    if (cpu.load(entry + entry_opcode) == opcode::jump) return;
    cpu.store(entry + entry_target, code + segment_head + cpu.load(entry + entry_head));
    cpu.store(entry + entry_head, static_cast<std::uint16_t>(number));
    cpu.store(entry + entry_opcode, opcode::jump);
  });
  if (cpu.load(lowmem::load_trap) != 0) cpu.trap(trap::debugger);
  return Exit::jump(entry_end - 6);
}

void check_unloading(const Os& os, int number, Span code) {
  const auto refuse = [&](const std::string& what) {
    os.rules.report(Rule::unloaded_segment,
                    "segment " + std::to_string(number) + " was unloaded while it held " + what);
  };
  if (code.holds(os.cpu.peek(Cell<Address>{os.cpu.regs.sp()}))) refuse("the caller");
  for (const Hook& hook : queued_hooks(os)) {
    if (hook.is_armed && code.holds(os.cpu.destination_of(hook.routine))) refuse(describe(hook));
  }
}

void unload_segment(const Os& os, Address routine) {
  Processor& cpu = os.cpu;
  if (cpu.load(routine - 2 + entry_opcode) != opcode::jump) return;
  const auto number = static_cast<std::int16_t>(cpu.load(routine - 2 + entry_head));
  const Address handle =
      number == 1 ? nil : get_resource(os, os_type("CODE"), number);  // the main one stays
  if (handle == nil) return;
  const Address code = stripped(cpu.load(Cell<Address>{handle}));
  check_unloading(os, number, {code, code + raw(heap_holding(os, handle).size_of(code))});
  change_entries(cpu, code, [&](Address entry) {
    cpu.store(entry + entry_head,
              static_cast<std::uint16_t>(cpu.load(entry + entry_target) - code - segment_head));
    cpu.store(entry + entry_opcode, opcode::push_word);
    cpu.store(entry + entry_segment, number);
    cpu.store(entry + entry_trap, trap::load_seg);
  });
  cpu.modify(state_of(os, handle), [](unsigned old) {
    return (old | handle_state::purgeable) & ~unsigned{handle_state::locked};
  });
  note_heap_change(os);
}

}  // namespace

void install_segments(const Os& os) {
  Processor& cpu = os.cpu;
  cpu.store(lowmem::seg_hi_enable, 1);
  set_trap(os, trap::load_seg, cpu.define("LoadSeg", Role::service, [os] {
    os.cpu.clear_caches();
    return load_segment(os);
  }));
  set_trap(os, trap::unload_seg, os.pascal("UnloadSeg", 4, [os] {
    unload_segment(os, os.cpu.load(os.argument<Address>(0)));
    os.cpu.clear_caches();
  }));
}

}  // namespace macirq::sw
