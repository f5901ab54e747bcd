#include "sw/kernel/rules.h"

#include <utility>

#include <fmt/format.h>

#include "models/chips/declaration_rom.h"

namespace macirq::sw {
namespace {

constexpr std::array<std::string_view, 5> task_kinds = {"a VBL task", "a Time Manager task",
                                                        "a deferred task", "a slot handler",
                                                        "a completion routine"};

}  // namespace

Rules::Rules(Processor& cpu, const RuleSwitches& switches) : cpu_(cpu), switches_(switches) {
  cpu.events().on<MaskChange>([this](const MaskChange& change) {
    former_mask_ = std::exchange(mask_, change.mask);
    if (task_ != nullptr && change.mask < task_->mask) report_lowered_mask(change.mask);
    if (in_primary_init_ && change.mask < Level::highest) report_unmasked_init(*in_primary_init_);
  });
  cpu.events().on<Acknowledge>([this](const Acknowledge& /*interrupt*/) {
    if (!on_stack_.empty() || !dead_records_.empty() || !worlds_.empty()) check_stack();
  });
  cpu.add_observer(*this);
}

void Rules::report(Rule rule, const std::string& detail) const {
  if (task_ != nullptr && (rule == Rule::unsafe_call || rule == Rule::unloaded_segment))
    task_->has_called_unsafely = true;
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

void Rules::call_task(TaskKind kind, Address record, Address routine, const std::string* name) {
  const Level floor = kind == TaskKind::slot_handler ? cpu_.sr().mask()
                      : task_ != nullptr             ? task_->mask
                                                     : Level::none;
  const Task task{kind, record, routine, floor, task_, cpu_.regs.a[5]};
  struct Restorer {
    const Task*& current;
    ~Restorer() { current = current->outer; }
  } const restorer{task_ = &task};
  const Registers before = cpu_.regs;
  if (cpu_.symbols.has_programs() || !worlds_.empty()) check_places(task);
  cpu_.call(routine, 0, {kind == TaskKind::slot_handler ? Role::handler : Role::task, name});
  check_registers(task, before);
}

void Rules::call_pascal(std::string_view kind, Address routine, std::uint32_t argument_bytes) {
  const std::int32_t left = cpu_.call_and_mend_stack(routine, argument_bytes);
  if (left == 0) return;
  report(Rule::unbalanced_stack,
         fmt::format("the {} {} must take {} bytes of arguments off the stack, and took {}", kind,
                     cpu_.events().text(cpu_.name_of(routine)), argument_bytes,
                     std::int64_t{argument_bytes} - left));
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

[[gnu::noinline]] void Rules::report_unmasked_init(Slot slot) const {
  report(Rule::primary_init, "the PrimaryInit of slot " + to_string(slot) + " let interrupts in");
}

[[gnu::noinline]] void Rules::report_lowered_mask(Level mask) const {
  report(Rule::slot_mask,
         fmt::format("the mask was lowered to {} at slot interrupt time", raw(mask)));
}

// A deferred task has a rule of its own for this.
void Rules::note_queued(Address record, Cell<Address> list) {
  watch_frame(record, list);
  if (deferred_.count(record) > 0) return;
  const auto [known, is_new] = last_lists_.try_emplace(record, list);
  if (!is_new && is_listed(cpu_, record, std::exchange(known->second, list))) {
    report(Rule::installed_twice,
           "the record at " + to_string(record) + " was installed again while it was queued");
  }
}

void Rules::note_timer(Address record, bool is_active) {
  watch_frame(record, std::nullopt);
  if (timers_.insert(record).second) return;
  report(is_active ? Rule::active_timer : Rule::installed_twice,
         "InsTime was called for the task at " + to_string(record) + ", which is still " +
             (is_active ? "active" : "installed") + "; RmvTime must come first");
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

void Rules::forget_all() {
  in_primary_init_.reset();
  last_lists_.clear();
  timers_.clear();
  deferred_.clear();
  on_stack_.clear();
  dead_records_.clear();
  list_blocks_ = nullptr;
  blocks_ = {};
  worlds_.clear();
  ended_worlds_.clear();
  leftovers_.clear();
}

}  // namespace macirq::sw
