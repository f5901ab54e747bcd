#pragma once

#include <map>
#include <set>

#include "sw/kernel/os.h"
#include "sw/kernel/queues.h"
#include "sw/kernel/rule.h"

namespace macirq::sw {

struct Span {
  Address first{};
  Address end{};

  /// The top byte of an address may hold flags.
  bool holds(Address address) const {
    return (raw(address) & 0xFF'FFFF) - raw(first) < end - first;
  }
};

/// The checker of interrupt-time rules. The managers tell it what happens, and it emits Violation.
/// It is no part of the guest: it takes no time, and changes nothing.
class Rules {
 public:
  enum class TaskKind : std::uint8_t { vbl, timer, deferred, slot_handler, completion };

  /// What the Process Manager knows of an application's memory.
  struct World {
    std::string name;
    Span partition;
    Span globals;  ///< A5 points at their end
  };

  Rules(Processor& cpu, const RuleSwitches& switches);

  void report(Rule rule, const std::string& detail) const;
  /// For any other failure that the guest survives.
  void report(const std::string& rule, const std::string& detail) const;

  /// What breaks Apple's rules and yet works on a Macintosh is logged, once.
  void tolerate(const std::string& what) const;

  /// Calls a card's PrimaryInit, which is `size` long, and holds it to its limits.
  void call_primary_init(Slot slot, Address entry, Bytes size);

  /// Calls a task or a handler, and sees that it keeps to its conventions. 68k code is known by
  /// `name`, if there is one.
  void call_task(TaskKind kind, Address record, Address routine, const std::string* name = nullptr);
  /// A completion routine counts, whenever it runs.
  bool at_interrupt_time() const { return task_ != nullptr || cpu_.at_interrupt_time(); }
  bool is_running(Address record) const { return task_ != nullptr && task_->record == record; }

  /// An A-line instruction, whose frame has gone from the stack.
  void note_trap(TrapWord word, Cell<Address> entry) const {
    if (at_interrupt_time()) check_trap(word, entry);
    if (in_primary_init_) check_early_trap(word, entry);
  }
  /// A record has joined the list that begins at `list`.
  void note_queued(Address record, Cell<Address> list);
  void note_deferred(Address record);
  void note_deferred_run(Address record, Address routine, Address parameter);

  /// `list_blocks` gives the relocatable blocks that are not locked. It is asked again only after
  /// the next call of this.
  void note_heap_change(std::function<std::vector<Span>()> list_blocks);
  void add_world(const World& world);
  void remove_world(Address partition);
  void forget_all();

 private:
  struct Task {
    TaskKind kind;
    Address record;
    Address routine;
    Level mask;
    const Task* outer;
  };
  struct OnStack {
    Address record;
    Address stack_base;
    Cell<Address> list;
  };

  void report_of(const Task* task, const std::string& rule, const std::string& detail) const;
  void check_trap(TrapWord word, Cell<Address> entry) const;
  void check_early_trap(TrapWord word, Cell<Address> entry) const;
  void check_registers(const Task& task, const Registers& before) const;
  void check_mask(Level mask) const;
  void check_stack();
  void check_access(Address address);
  void check_a5(Address address) const;
  void begin_watching();

  Processor& cpu_;
  RuleSwitches switches_;
  const Task* task_ = nullptr;
  std::optional<Slot> in_primary_init_;
  mutable std::set<std::string> tolerated_;
  std::vector<OnStack> on_stack_;
  std::map<Address, std::pair<Address, Address>> deferred_;
  std::function<std::vector<Span>()> list_blocks_;
  std::vector<Span> unlocked_;
  std::vector<World> worlds_;
};

/// Whether a record is in the list that begins at `list`, by debug access.
bool is_listed(Processor& cpu, Address record, Cell<Address> list);

}  // namespace macirq::sw
