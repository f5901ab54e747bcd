#include "sw/processes/hooks.h"

#include <algorithm>

#include <fmt/format.h>

#include "sw/abi/trap_names.h"
#include "sw/kernel/deferred_queue.h"
#include "sw/kernel/trap_dispatcher.h"
#include "sw/managers/gestalt.h"
#include "sw/managers/slot_interrupts.h"
#include "sw/managers/time_manager.h"
#include "sw/managers/unit_table.h"
#include "sw/managers/vertical_retrace.h"
#include "sw/memory/heap.h"
#include "sw/processes/shutdown.h"

namespace macirq::sw {
namespace {

// A program may have spoilt any of it, and that is not found out here.
class Census {
 public:
  explicit Census(const Os& os) : os_(os), cpu_(os.cpu) {}

  void count_queues() {
    count_tasks();
    guarded([this] { count_drivers(); });
    add_list(Kind::notification, "", lowmem::notification_queue + queue_header::head,
             notification::response, false);
    add_list(Kind::shutdown_procedure, "", lowmem::shutdown_queue + queue_header::head,
             shutdown_entry::routine, false);
    for (const Address entry : peek_list(cpu_, lowmem::gestalt_functions)) {
      add(Kind::gestalt_function, plain_name(read(entry + gestalt_entry::selector)), entry,
          gestalt_entry::function, false);
    }
  }

  void count_patches() {
    for (const auto& [first, count] :
         {std::pair{0xA000U, 256U}, {0xA800U, os_.model.rom.toolbox_traps}}) {
      for (unsigned number = first; number < first + count; ++number) {
        const auto word = static_cast<TrapWord>(number);
        if (!is_patched(os_, word)) continue;
        const std::string_view name = trap::name_of(word);
        add_vector(name.empty() ? fmt::format("${:04X}", number) : std::string(name),
                   trap_entry(os_, word), Kind::patch);
      }
    }
  }

  void count_vectors() {
    add_vector("jGNEFilter", lowmem::j_gne_filter, Kind::filter);
    for (int number = vector::bus_error; number < vector::first_trap + 16; ++number) {
      const int level = number - vector::spurious;
      const bool is_interrupt = level >= 1 && level <= raw(Level::highest);
      add_vector(
          is_interrupt ? fmt::format("level {}", level) : fmt::format("exception {}", number),
          lowmem::vectors[number]);
    }
    add_table("Lvl1DT", lowmem::lvl1_dt);
    add_table("Lvl2DT", lowmem::lvl2_dt);
    for (const auto& [name, cell] : named_vectors) add_vector(name, cell);
    if (os_.model.rom.has_early_low_memory) return;
    add_table("VIA2DT", lowmem::via2_dt);
    add_vector("jDoVBLTask", lowmem::j_do_vbl_task);
    add_vector("jDTInstall", lowmem::j_dt_install);
    add_vector("jSwapMMU", lowmem::j_swap_mmu);
  }

  std::vector<Hook> hooks;

 private:
  using Kind = Hook::Kind;

  static constexpr std::array<std::pair<const char*, Cell<Address>>, 12> named_vectors = {
      {{"jCrsrTask", lowmem::j_crsr_task},
       {"jHideCursor", lowmem::j_hide_cursor},
       {"jShowCursor", lowmem::j_show_cursor},
       {"jShieldCursor", lowmem::j_shield_cursor},
       {"jInitCrsr", lowmem::j_init_crsr},
       {"jSetCrsr", lowmem::j_set_crsr},
       {"jCrsrObscure", lowmem::j_crsr_obscure},
       {"jFetch", lowmem::j_fetch},
       {"jStash", lowmem::j_stash},
       {"jIODone", lowmem::j_io_done},
       {"ADB keyboard", lowmem::adb_keyboard_service},
       {"ADB mouse", lowmem::adb_mouse_service}}};

  template <class T>
  T read(Cell<T> cell) const {
    return cpu_.try_peek(cell).value_or(T{});
  }
  template <class Steps>
  static void guarded(const Steps& steps) {
    try {
      steps();
    } catch (const BusError&) {
      return;
    }
  }

  void add(Kind kind, const std::string& where, Address record, Field<Address> routine,
           bool is_armed) {
    const Address code = read(record + routine);
    hooks.push_back({kind, where, record, code == notification::standard ? nil : code, is_armed});
  }
  void add_list(Kind kind, const std::string& where, Cell<Address> list, Field<Address> routine,
                bool is_armed = true) {
    for (const Address record : peek_list(cpu_, list)) {
      add(kind, where, record, routine,
          is_armed && (kind != Kind::vbl_task || read(record + vbl_task::count) != 0));
    }
  }
  void add_vector(const std::string& name, Cell<Address> cell, Kind kind = Kind::vector) {
    if (const Address code = read(cell); code != nil && !cpu_.routines().holds(code))
      hooks.push_back({kind, name, cell.address, code, false});
  }
  void add_table(std::string_view name, Cell<Address> table) {
    for (int n = 0; n < 8; ++n) add_vector(fmt::format("{}[{}]", name, n), table[n]);
  }

  void count_tasks() {
    add_list(Kind::vbl_task, "", lowmem::vbl_queue + queue_header::head, vbl_task::routine);
    for (const Slot slot : os_.model.interrupting_slots()) {
      const std::string where = "slot " + to_string(slot);
      add_list(Kind::vbl_task, where, slot_vbl_queue(cpu_, slot) + queue_header::head,
               vbl_task::routine);
      add_list(Kind::slot_handler, where, slot_handler_list(os_, slot), slot_handler::routine);
    }
    std::set<Address> idle = os_.rules.installed_timers();
    for (const Address record : peek_list(cpu_, timer_task_list(os_))) {
      add(Kind::timer_task, "", record, timer_task::routine, true);
      idle.erase(record);
    }
    for (const Address record : idle) add(Kind::timer_task, "", record, timer_task::routine, false);
    add_list(Kind::deferred_task, "", deferred_task_list(os_), deferred_task::routine);
  }

  void count_drivers() {
    for (const Address unit : peek_units(os_)) {
      Address code = cpu_.peek(unit + dce::driver);
      if ((cpu_.peek(unit + dce::flags) & driver::is_in_handle) != 0)
        code = read(Cell<Address>{code});
      std::string name = peek_string(cpu_, stripped(code) + driver::name);
      std::replace_if(
          name.begin(), name.end(), [](unsigned char one) { return one < ' ' || one > '~'; }, '?');
      hooks.push_back({Kind::driver, name, unit, stripped(code), false});
      add_list(Kind::driver_request, name, unit + dce::queue + queue_header::head, io::completion);
    }
  }

  const Os& os_;
  Processor& cpu_;
};

}  // namespace

std::string name_of(Hook::Kind kind) {
  constexpr std::array names = {"patch",
                                "vector",
                                "filter",
                                "VBL task",
                                "Time Manager task",
                                "deferred task",
                                "slot handler",
                                "driver request",
                                "driver",
                                "notification",
                                "shutdown procedure",
                                "Gestalt function"};
  return names.at(raw(kind));
}

std::string describe(const Hook& hook) {
  return "a " + name_of(hook.kind) + (hook.where.empty() ? "" : " (" + hook.where + ")");
}

std::vector<Hook> queued_hooks(const Os& os) {
  Census census(os);
  census.count_queues();
  return census.hooks;
}

std::vector<Hook> all_hooks(const Os& os) {
  Census census(os);
  census.count_patches();
  census.count_vectors();
  census.count_queues();
  return census.hooks;
}

}  // namespace macirq::sw
