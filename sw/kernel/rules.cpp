#include "sw/kernel/rules.h"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "models/chips/declaration_rom.h"
#include "sw/abi/process_records.h"
#include "sw/abi/traps.h"

namespace macirq::sw {
namespace {

// Apple's list, with the two calls that it only discourages and the two that stop in a debugger.
constexpr std::array safe_traps = {
    trap::ins_time,       trap::prime_time,    trap::rmv_time,      trap::dt_install,
    trap::slot_v_install, trap::slot_v_remove, trap::v_remove,      trap::attach_vbl,
    trap::do_vbl_task,    trap::nm_install,    trap::nm_remove,     trap::enqueue,
    trap::dequeue,        trap::block_move,    trap::strip_address, trap::swap_mmu_mode,
    trap::post_event,     trap::tick_count,    trap::gestalt,       trap::debugger,
    trap::debug_str,      trap::sys_error,     trap::defer_user_fn};

constexpr std::array safe_selectors = {Selector::get_current_process, Selector::get_front_process,
                                       Selector::get_next_process, Selector::same_process,
                                       Selector::wake_up_process};

constexpr bool is_same_trap(TrapWord a, TrapWord b) {
  return ((raw(a) ^ raw(b)) & (trap::is_toolbox(a) ? 0xFBFF : 0xF8FF)) == 0;
}

constexpr std::array<std::string_view, 5> task_kinds = {"a VBL task", "a Time Manager task",
                                                        "a deferred task", "a slot handler",
                                                        "a completion routine"};

// The Slot Manager's routines that allocate memory
constexpr std::array<std::uint16_t, 8> unsafe_slot_selectors = {0x03, 0x05, 0x20, 0x21,
                                                                0x23, 0x25, 0x29, 0x2D};

}  // namespace

bool is_listed(Processor& cpu, Address record, Cell<Address> list) {
  const std::vector<Address> items = peek_list(cpu, list);
  return std::find(items.begin(), items.end(), record) != items.end();
}

Rules::Rules(Processor& cpu, const RuleSwitches& switches) : cpu_(cpu), switches_(switches) {
  cpu.events().on<MaskChange>([this](const MaskChange& change) {
    if (task_ != nullptr && change.mask < task_->mask) check_mask(change.mask);
    if (in_primary_init_ && change.mask < Level::highest)
      report(Rule::primary_init,
             "the PrimaryInit of slot " + to_string(*in_primary_init_) + " let interrupts in");
  });
  cpu.events().on<Acknowledge>([this](const Acknowledge& /*interrupt*/) {
    if (!on_stack_.empty() || !worlds_.empty()) check_stack();
  });
}

void Rules::report(Rule rule, const std::string& detail) const {
  if (switches_.at(raw(rule))) report(std::string(rule_names.at(raw(rule))), detail);
}

void Rules::report(const std::string& rule, const std::string& detail) const {
  report_of(task_, rule, detail);
}

void Rules::report_of(const Task* task, const std::string& rule, const std::string& detail) const {
  EventStream& events = cpu_.events();
  Violation violation{cpu_.time(),
                      rule,
                      detail,
                      task != nullptr ? events.text(cpu_.name_of(task->routine)) : "",
                      {}};
  for (const Activity* code = cpu_.activity(); code != nullptr; code = code->caller) {
    const std::string& name = events.text(code->name);
    if (violation.calls.empty() || violation.calls.front() != name)
      violation.calls.insert(violation.calls.begin(), name);
    const bool owns =
        code->role == Role::foreground || code->role == Role::task || code->role == Role::handler;
    if (violation.task.empty() && owns) violation.task = name;
  }
  if (rule == "crash") violation.code = cpu_.code_state();
  events.emit(violation);
}

void Rules::tolerate(const std::string& what) const {
  if (tolerated_.insert(what).second) cpu_.events().emit(Note{cpu_.time(), "tolerated", what});
}

void Rules::call_primary_init(Slot slot, Address entry, Bytes size) {
  const std::string it = "the PrimaryInit of slot " + to_string(slot);
  if (raw(size) > rom::largest_primary_init)
    report(Rule::primary_init,
           fmt::format("{} has {} bytes, and the limit is 16 KB", it, raw(size)));
  const Time began = cpu_.time();
  in_primary_init_ = slot;
  static const std::string name = "PrimaryInit";
  cpu_.call(entry, 0, {Role::service, &name});
  in_primary_init_.reset();
  // A Macintosh waits, and a released card takes seconds.
  if (const Time took = cpu_.time() - began; took > rom::longest_primary_init)
    tolerate(fmt::format("{} took {} ms, and Apple's limit is 200 ms", it, took / 1ms));
}

// The three beside the Slot Manager's are how any code gets at its card.
void Rules::check_early_trap(TrapWord word, Cell<Address> entry) const {
  for (const TrapWord allowed :
       {trap::slot_manager, trap::swap_mmu_mode, trap::strip_address, trap::get_trap_address}) {
    if (is_same_trap(allowed, word)) return;
  }
  tolerate(fmt::format("a PrimaryInit calls {}, and may count on the Slot Manager alone",
                       cpu_.events().text(cpu_.name_of(cpu_.peek(entry)))));
}

void Rules::call_task(TaskKind kind, Address record, Address routine, const std::string* name) {
  const Level floor = kind == TaskKind::slot_handler ? cpu_.sr().mask()
                      : task_ != nullptr             ? task_->mask
                                                     : Level::none;
  const Task task{kind, record, routine, floor, task_};
  struct Restorer {
    const Task*& current;
    ~Restorer() { current = current->outer; }
  } const restorer{task_ = &task};
  const Registers before = cpu_.regs;
  cpu_.call(routine, 0, {kind == TaskKind::slot_handler ? Role::handler : Role::task, name});
  check_registers(task, before);
}

void Rules::check_registers(const Task& task, const Registers& before) const {
  const bool strict = task.kind == TaskKind::slot_handler;
  std::string changed;
  for (unsigned n = strict ? 0 : 4; n < 8; ++n) {
    if (n != 0 && cpu_.regs.d[n] != before.d[n]) changed += fmt::format(" D{}", n);
    if (n > 1 && cpu_.regs.a[n] != before.a[n]) changed += fmt::format(" A{}", n);
  }
  // Released drivers do this, so Apple's dispatcher cannot be relying on it.
  if (strict && cpu_.regs.a[0] != before.a[0] && switches_.at(raw(Rule::registers)))
    tolerate("a slot handler changes A0, which Apple's rule says to keep");
  if (changed.empty()) return;
  report(Rule::registers,
         fmt::format("{} may change only {}, and changed{}", task_kinds.at(raw(task.kind)),
                     strict ? "D0 and A1" : "D0-D3 and A0-A3", changed));
}

void Rules::check_mask(Level mask) const {
  report(Rule::slot_mask,
         fmt::format("the mask was lowered to {} at slot interrupt time", raw(mask)));
}

void Rules::check_trap(TrapWord word, Cell<Address> entry) const {
  const auto is = [word](TrapWord other) { return is_same_trap(other, word); };
  if (std::any_of(safe_traps.begin(), safe_traps.end(), is)) return;
  if (is(trap::set_cursor) && cpu_.peek(lowmem::crsr_busy) == 0) return;
  if (is(trap::slot_manager) &&
      std::count(unsafe_slot_selectors.begin(), unsafe_slot_selectors.end(),
                 from_bits<std::uint16_t>(cpu_.regs.d[0])) == 0)
    return;
  if (trap::plain(word) >= trap::read && trap::plain(word) <= trap::kill_io) {
    if ((raw(word) & (trap::asynchronous_bit | trap::immediate_bit)) != 0) return;
    return report(
        Rule::synchronous_call,
        fmt::format("a synchronous {} at interrupt time waits for ever if its driver is busy",
                    cpu_.events().text(cpu_.name_of(cpu_.peek(entry)))));
  }
  const Selector selector = cpu_.peek(Cell<Selector>{cpu_.regs.sp()});
  if (is(trap::load_seg)) {
    return report(Rule::unloaded_segment,
                  fmt::format("a call into segment {}, which is not loaded, at interrupt time",
                              raw(selector)));
  }
  std::string call = fmt::format("trap ${:04X}", raw(word));
  if (is(trap::os_dispatch)) {
    if (std::find(safe_selectors.begin(), safe_selectors.end(), selector) != safe_selectors.end())
      return;
    call += fmt::format(" with selector ${:02X}", raw(selector));
  }
  report(Rule::unsafe_call, fmt::format("{} ({}) is not safe at interrupt time",
                                        cpu_.events().text(cpu_.name_of(cpu_.peek(entry))), call));
}

void Rules::note_queued(Address record, Cell<Address> list) {
  if (record < cpu_.regs.sp()) return;
  const Address base = cpu_.peek(lowmem::cur_stack_base);
  const auto is_it = [&](const OnStack& known) {
    return known.record == record && known.list.address == list.address;
  };
  if (record < base && std::none_of(on_stack_.begin(), on_stack_.end(), is_it))
    on_stack_.push_back({record, base, list});
}

// Before the interrupt's own frame can overwrite the record.
void Rules::check_stack() {
  const Address stack = cpu_.regs.sp();
  const auto is_dead = [&](const OnStack& known) {
    if (stack <= known.record || stack > known.stack_base) return false;
    if (is_listed(cpu_, known.record, known.list)) {
      report(Rule::dead_frame, "the record at " + to_string(known.record) +
                                   " is still queued, and the stack frame that held it has gone");
    }
    return true;
  };
  on_stack_.erase(std::remove_if(on_stack_.begin(), on_stack_.end(), is_dead), on_stack_.end());
  if (!worlds_.empty() && stack < cpu_.peek(lowmem::heap_end))
    report(Rule::stack_in_heap, "the stack has grown into the heap");
}

void Rules::note_deferred(Address record) {
  const std::pair fields(cpu_.peek(record + deferred_task::routine),
                         cpu_.peek(record + deferred_task::parameter));
  if (deferred_.insert_or_assign(record, fields).second) return;
  report(Rule::deferred_record,
         "the deferred task at " + to_string(record) + " was installed again while it was queued");
}

void Rules::note_deferred_run(Address record, Address routine, Address parameter) {
  const auto queued = deferred_.extract(record);
  if (!queued || queued.mapped() == std::pair(routine, parameter)) return;
  if (!switches_.at(raw(Rule::deferred_record))) return;
  const Task task{TaskKind::deferred, record, queued.mapped().first, Level::none, task_};
  report_of(&task, std::string(rule_names.at(raw(Rule::deferred_record))),
            "the deferred task at " + to_string(record) + " was changed while it was queued");
}

// Until there is a handle or an application, no access needs to be looked at.
void Rules::begin_watching() {
  cpu_.watch_interrupt_time([this](Address address) {
    if (task_ != nullptr) check_access(address);
  });
}

void Rules::note_heap_change(std::function<std::vector<Span>()> list_blocks) {
  list_blocks_ = std::move(list_blocks);
  if (!cpu_.at_interrupt_time()) begin_watching();
}

void Rules::check_access(Address address) {
  if (list_blocks_) unlocked_ = std::exchange(list_blocks_, nullptr)();
  const auto is_before = [](Address wanted, const Span& block) {
    return (raw(wanted) & 0xFF'FFFF) < raw(block.end);
  };
  const auto block = std::upper_bound(unlocked_.begin(), unlocked_.end(), address, is_before);
  // A master pointer's flags are its top three bits. The next five tell of I/O or slot space.
  const bool is_memory = (raw(address) & 0x1F00'0000) == 0;
  if (block != unlocked_.end() && block->holds(address) && is_memory) {
    report(Rule::unlocked_handle, "the block at " + to_string(block->first) +
                                      " was used at interrupt time, and its handle is not locked");
  }
  if (cpu_.regs.a[5] - address <= 0x8000) check_a5(address);
}

void Rules::check_a5(Address address) const {
  const auto owner = std::find_if(worlds_.begin(), worlds_.end(), [this](const World& world) {
    return world.partition.holds(task_->routine) || world.partition.holds(task_->record);
  });
  if (owner == worlds_.end() || cpu_.regs.a[5] == owner->globals.end) return;
  for (const World& other : worlds_) {
    if (other.globals.end != cpu_.regs.a[5] || !other.globals.holds(address)) continue;
    report(Rule::wrong_a5, fmt::format("a task of {} reached for a global while A5 was that of {}",
                                       owner->name, other.name));
  }
}

void Rules::add_world(const World& world) {
  worlds_.push_back(world);
  begin_watching();
}

void Rules::remove_world(Address partition) {
  const auto is_it = [partition](const World& world) { return world.partition.first == partition; };
  const auto world = std::find_if(worlds_.begin(), worlds_.end(), is_it);
  if (world == worlds_.end()) return;
  const auto was_in_it = [&](const OnStack& known) { return world->partition.holds(known.record); };
  on_stack_.erase(std::remove_if(on_stack_.begin(), on_stack_.end(), was_in_it), on_stack_.end());
  worlds_.erase(world);
}

void Rules::forget_all() {
  in_primary_init_.reset();
  on_stack_.clear();
  deferred_.clear();
  list_blocks_ = nullptr;
  unlocked_.clear();
  worlds_.clear();
}

}  // namespace macirq::sw
