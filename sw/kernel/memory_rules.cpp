// The part of Rules that knows whose memory is whose: frames, blocks, partitions and A5 worlds.
#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "models/m68k/core.h"
#include "sw/kernel/rules.h"

namespace macirq::sw {
namespace {

// Whether an instruction has (d16,A5) or (d8,A5,Xn) as an operand.
constexpr bool is_relative_to_a5(std::uint16_t opcode) {
  const auto is_it = [](unsigned mode, unsigned number) {
    return (number & 7) == 5 && ((mode & 7) == 5 || (mode & 7) == 6);
  };
  const unsigned line = opcode >> 12U;
  const bool has_no_operand = line == 0x6 || line == 0x7 || line == 0xA || line == 0xF ||
                              (line == 0xE && (opcode & 0xC0) != 0xC0) ||
                              (opcode & 0xFFC0) == 0x4E40;
  const bool is_move = line >= 1 && line <= 3;
  return !has_no_operand &&
         (is_it(opcode >> 3U, opcode) || (is_move && is_it(opcode >> 6U, opcode >> 9U)));
}

// A master pointer's flags are its top three bits. The next five tell of I/O or slot space.
constexpr bool is_in_memory(Address address) { return (raw(address) & 0x1F00'0000) == 0; }

const Span* block_holding(const std::vector<Span>& blocks, Address address) {
  const auto is_before = [](Address wanted, const Span& block) {
    return (raw(wanted) & 0xFF'FFFF) < raw(block.end);
  };
  const auto block = std::upper_bound(blocks.begin(), blocks.end(), address, is_before);
  return block != blocks.end() && block->holds(address) && is_in_memory(address) ? &*block
                                                                                 : nullptr;
}

template <class T, class Test>
void drop_from(std::vector<T>& items, const Test& is_it) {
  items.erase(std::remove_if(items.begin(), items.end(), is_it), items.end());
}

}  // namespace

bool Rules::is_attentive() const {
  return !on_stack_.empty() || (is_watching_ && at_interrupt_time());
}

// An instruction may come from the cache, so no fetch of it need be seen. Code that has set A5 to a
// value of its own, which is no world's, is using it as a plain pointer.
void Rules::before_instruction(m68k::Core& core) {
  if (!on_stack_.empty()) note_stack_pointer(Address{core.a(7)});
  if (!is_watching_ || !at_interrupt_time()) return;
  if (!core.is_68000 && cpu_.at_interrupt_time()) check_lock(Address{core.address()});
  if (worlds_.empty() || !is_relative_to_a5(core.next_opcode)) return;
  const Address a5{core.a(5)};
  if (world_at(a5) != nullptr || (task_ != nullptr && a5 == task_->a5))
    check_a5(world_of(Address{core.address()}), a5);
}

void Rules::watch_frame(Address record, std::optional<Cell<Address>> list) {
  const Address base = cpu_.peek(lowmem::cur_stack_base);
  const Address floor = cpu_.peek(lowmem::current_process) != nil ? cpu_.peek(lowmem::heap_end)
                                                                  : base - system_stack_size;
  if (record < floor || record >= base) return;
  drop_from(on_stack_, [record](const OnStack& known) { return known.record == record; });
  on_stack_.push_back({record, base, list});
}

// Another process's stack, or a private one, lies outside the span from the record to its base.
void Rules::note_stack_pointer(Address stack) {
  drop_from(on_stack_, [&](const OnStack& known) {
    if (stack <= known.record || stack > known.stack_base) return false;
    if (known.list ? is_listed(cpu_, known.record, *known.list) : timers_.count(known.record) > 0)
      dead_records_.push_back(known.record);
    return true;
  });
}

// Not at once, as the frame may be the main program's, whose end is no mistake.
void Rules::report_dead_frames() {
  for (const Address record : std::exchange(dead_records_, {})) {
    report(Rule::dead_frame, "the record at " + to_string(record) +
                                 " is still queued, and the stack frame that held it has gone");
  }
}

// At an interrupt, before its own frame can overwrite a record. The stack may be a private one
// wherever the sniffer could not have run.
void Rules::check_stack() {
  note_stack_pointer(cpu_.regs.sp());
  report_dead_frames();
  if (!worlds_.empty() && cpu_.regs.sp() < cpu_.peek(lowmem::heap_end) &&
      cpu_.peek(lowmem::stk_low_pt) != nil && former_mask_ == Level::none &&
      !cpu_.at_interrupt_time())
    report(Rule::stack_in_heap, "the stack has grown into the heap");
}

// Until there is a handle or an application, no access needs to be looked at. Nor do the OS's own.
void Rules::begin_watching() {
  is_watching_ = true;
  cpu_.watch_interrupt_time([this](Address address) {
    const Address pc = cpu_.regs.pc;
    // What the OS touches in a call that it should never have had is no second mistake.
    if (task_ != nullptr && task_->has_called_unsafely && cpu_.routines().holds(pc)) return;
    if (task_ != nullptr ||
        cpu_.symbols.program_at(cpu_.routines().holds(pc) ? nil : pc) != nullptr)
      check_access(address);
  });
}

void Rules::note_heap_change(std::function<UnsafeBlocks()> list_blocks) {
  list_blocks_ = std::move(list_blocks);
  if (!cpu_.at_interrupt_time()) begin_watching();
}

const UnsafeBlocks& Rules::unsafe_blocks() {
  if (list_blocks_) blocks_ = std::exchange(list_blocks_, nullptr)();
  return blocks_;
}

bool Rules::is_free(Address address) {
  return block_holding(unsafe_blocks().free, address) != nullptr;
}

// The core may take a task's first words from its cache, and the OS reads the record for it.
void Rules::check_places(const Task& task) {
  const Address code = cpu_.destination_of(task.routine);
  for (const Address place : {task.record, task.routine, code}) {
    if (cpu_.routines().holds(place)) continue;
    check_access(place);
    if (!is_free(place)) continue;
    report(Rule::freed_block,
           fmt::format("a task's {} at {} lies in memory that has been freed",
                       place == task.record ? "record" : "code", to_string(place)));
    return;
  }
}

void Rules::check_lock(Address address) {
  if (const Span* block = block_holding(unsafe_blocks().unlocked, address)) {
    report(Rule::unlocked_handle, "the block at " + to_string(block->first) +
                                      " was used at interrupt time, and its handle is not locked");
  }
}

void Rules::check_access(Address address) {
  check_lock(address);
  if (task_ == nullptr) return;
  for (const World& ended : ended_worlds_) {
    if (ended.partition.holds(address) && is_in_memory(address) &&
        leftovers_.count(task_->record) == 0)
      report_leftover(ended.name, "a task", task_->record);
  }
  // C++ has no instructions to tell by.
  const Address a5 = cpu_.regs.a[5];
  if (a5 - address > 0x8000 || !cpu_.routines().holds(cpu_.regs.pc)) return;
  const World* other = world_at(a5);
  const World* owner = world_of(task_->routine);
  if (owner == nullptr) owner = world_of(task_->record);
  if (other != nullptr && owner != nullptr && other->globals.holds(address)) check_a5(owner, a5);
}

// A linked program's code lies outside its partition.
const Rules::World* Rules::world_of(Address address) const {
  const Symbols::Program* program = cpu_.symbols.program_at(address);
  const auto world = std::find_if(worlds_.begin(), worlds_.end(), [&](const World& one) {
    return one.partition.holds(address) || (program != nullptr && program->name == one.name);
  });
  return world != worlds_.end() ? &*world : nullptr;
}

const Rules::World* Rules::world_at(Address a5) const {
  const auto world = std::find_if(worlds_.begin(), worlds_.end(),
                                  [a5](const World& one) { return one.globals.end == a5; });
  return world != worlds_.end() ? &*world : nullptr;
}

// Code with no world of its own, such as an INIT's, has no business in an application's.
void Rules::check_a5(const World* owner, Address a5) const {
  const World* other = world_at(a5);
  if (other == owner || (owner == nullptr && other->partition.first == nil)) return;
  report(Rule::wrong_a5, fmt::format("a task{} reached for a global while A5 was {}",
                                     owner != nullptr ? " of " + owner->name : "",
                                     other != nullptr ? "that of " + other->name : "not its own"));
}

void Rules::add_world(const World& world) {
  drop_from(worlds_,
            [&](const World& one) { return one.partition.first == world.partition.first; });
  drop_from(ended_worlds_, [&](const World& one) {
    return one.partition.first < world.partition.end && world.partition.first < one.partition.end;
  });
  worlds_.push_back(world);
  begin_watching();
}

void Rules::note_exit() {
  const Address base = cpu_.peek(lowmem::cur_stack_base);
  drop_from(on_stack_, [base](const OnStack& known) { return known.stack_base == base; });
  dead_records_.clear();
}

void Rules::report_leftover(const std::string& application, const std::string& what,
                            Address record) {
  leftovers_.insert(record);
  report(Rule::dead_partition, fmt::format("{} ended, and left {} at {} that needs its partition",
                                           application, what, to_string(record)));
}

void Rules::remove_world(Address partition) {
  const auto is_it = [partition](const World& world) { return world.partition.first == partition; };
  const auto world = std::find_if(worlds_.begin(), worlds_.end(), is_it);
  if (world == worlds_.end()) return;
  const Span memory = world->partition;
  drop_from(on_stack_, [&](const OnStack& known) { return memory.holds(known.record); });
  timers_.erase(timers_.lower_bound(memory.first), timers_.lower_bound(memory.end));
  ended_worlds_.push_back(*world);
  worlds_.erase(world);
}

}  // namespace macirq::sw
