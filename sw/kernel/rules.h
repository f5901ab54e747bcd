#pragma once

#include <map>
#include <set>

#include "sw/abi/traps.h"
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

/// The blocks of the heaps that interrupt-time code must keep out of, each list in order.
struct UnsafeBlocks {
  std::vector<Span> unlocked;
  std::vector<Span> free;
};

/// The checker of interrupt-time rules. The managers tell it what happens, and it emits Violation.
/// It is no part of the guest: it takes no time, and changes nothing.
class Rules final : private InstructionObserver {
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
  /// Calls a Pascal routine of a program's, and mends the stack if that does not drop its
  /// arguments.
  void call_pascal(std::string_view kind, Address routine, std::uint32_t argument_bytes);
  /// A completion routine counts, whenever it runs.
  bool at_interrupt_time() const { return task_ != nullptr || cpu_.at_interrupt_time(); }
  bool is_running(Address record) const { return task_ != nullptr && task_->record == record; }

  /// An A-line instruction, whose frame has gone from the stack.
  void note_trap(TrapWord word, Cell<Address> entry) {
    if (at_interrupt_time()) check_trap(word, entry);
    if (in_primary_init_) check_early_trap(word, entry);
    if (!dead_records_.empty() && word != trap::exit_to_shell) report_dead_frames();
  }
  /// A record is about to join the list that begins at `list`.
  void note_queued(Address record, Cell<Address> list);
  /// The OS has come upon a record in that list, which a program may have linked in itself.
  void note_visit(Address record, Cell<Address> list) {
    if (cpu_.symbols.has_programs()) watch_frame(record, list);
  }
  /// A Time Manager record is in no list until it is primed.
  void note_timer(Address record, bool is_active);
  void note_timer_removed(Address record) { timers_.erase(record); }
  const std::set<Address>& installed_timers() const { return timers_; }
  void note_deferred(Address record);
  void note_deferred_run(Address record, Address routine, Address parameter);

  /// `list_blocks` is asked again only after the next call of this.
  void note_heap_change(std::function<UnsafeBlocks()> list_blocks);
  bool is_free(Address address);

  void add_world(const World& world);
  /// The current application is on its way out, so its frames no longer matter.
  void note_exit();
  /// An application has ended, and `what` still needs its partition.
  void report_leftover(const std::string& application, const std::string& what, Address record);
  void remove_world(Address partition);
  void forget_all();

 private:
  struct Task {
    TaskKind kind;
    Address record;
    Address routine;
    Level mask;
    const Task* outer;
    Address a5 = nil;  // as it found that
    mutable bool has_called_unsafely = false;
  };
  struct OnStack {
    Address record;
    Address stack_base;
    std::optional<Cell<Address>> list;  // none for a timer
  };

  void report_of(const Task* task, const std::string& rule, const std::string& detail) const;
  void check_registers(const Task& task, const Registers& before) const;
  void report_unmasked_init(Slot slot) const;
  void report_lowered_mask(Level mask) const;

  // In trap_rules.cpp
  void check_trap(TrapWord word, Cell<Address> entry) const;
  void check_early_trap(TrapWord word, Cell<Address> entry) const;

  // In memory_rules.cpp
  bool is_attentive() const override;
  void before_instruction(m68k::Core& core) override;
  void watch_frame(Address record, std::optional<Cell<Address>> list);
  void note_stack_pointer(Address stack);
  void report_dead_frames();
  void check_stack();
  void begin_watching();
  const UnsafeBlocks& unsafe_blocks();
  void check_places(const Task& task);
  void check_lock(Address address);
  void check_access(Address address);
  const World* world_of(Address address) const;
  const World* world_at(Address a5) const;
  void check_a5(const World* owner, Address a5) const;

  Processor& cpu_;
  RuleSwitches switches_;
  bool is_watching_ = false;
  const Task* task_ = nullptr;
  Level mask_ = Level::highest;
  Level former_mask_ = Level::highest;
  std::optional<Slot> in_primary_init_;
  mutable std::set<std::string> tolerated_;
  std::map<Address, Cell<Address>> last_lists_;  // by record
  std::set<Address> timers_;
  std::map<Address, std::pair<Address, Address>> deferred_;
  std::vector<OnStack> on_stack_;
  std::vector<Address> dead_records_;  // still to be reported
  std::function<UnsafeBlocks()> list_blocks_;
  UnsafeBlocks blocks_;
  std::vector<World> worlds_;
  std::vector<World> ended_worlds_;  // whose memory no other has taken
  std::set<Address> leftovers_;
};

}  // namespace macirq::sw
