// The queue links the primed tasks, soonest first. Times are whole microseconds of the clock, so an
// extended task's due time is exact however often it is primed. The book leaves the format of a
// record's reserved parts to the manager:
//
//   qType       active, extended, primed, installed, then the top 12 bits of the due time
//   tmCount     the low 32 bits of the due time, while the task is primed
//   tmWakeUp    the due time in units of 128 µs, rounded up; doubled and made odd, so never 0
//   tmReserved  a number that rises with each InsXTime, then a byte for that rounding
#include "sw/managers/time_manager.h"

#include <utility>

#include "sw/kernel/queues.h"
#include "sw/kernel/rules.h"
#include "sw/kernel/trap_dispatcher.h"
#include "sw/managers/timer_clock.h"

namespace macirq::sw {
namespace {

constexpr std::uint16_t primed = 0x2000;
constexpr std::uint16_t installed = 0x1000;
constexpr std::uint16_t due_top = 0x0FFF;
constexpr std::int64_t wake_up_unit = 128;
constexpr std::chrono::milliseconds longest_revised_delay{0x53A'8FE5};

// TimeVars points at these.
constexpr Field<Address> soonest{0};
constexpr Field<std::uint32_t> insertions{4};
constexpr Bytes variables_size{8};

class TimeManager {
 public:
  explicit TimeManager(const Os& os) : os_(os), cpu_(os.cpu), clock_(os) {}

  const TimerClock& clock() const { return clock_; }

  OSErr insert() const {
    constexpr std::uint16_t extended_form = raw(trap::ins_x_time) ^ raw(trap::ins_time);
    const Address task = cpu_.regs.a[0];
    const bool extended = os_.version >= OsVersion::v7_0 && (cpu_.regs.d[1] & extended_form) != 0;
    cpu_.spend(Cost::argument_check);
    const bool is_active = is_listed(cpu_, task, timer_task_list(os_));
    os_.rules.note_timer(task, is_active);
    if (is_active) masked(cpu_, [&] { unlink(task); });  // so that the queue does not loop
    cpu_.store(task + timer_task::flags, extended ? installed | timer_task::extended : installed);
    if (!extended) return OSErr::none;
    const std::uint32_t serial =
        cpu_.modify(variables() + insertions, [](std::uint32_t n) { return n + 1; });
    cpu_.modify(task + timer_task::reserved,
                [serial](std::uint32_t old) { return serial << 8 | (old & 0xFF); });
    return OSErr::none;
  }

  OSErr prime() const {
    const Address task = cpu_.regs.a[0];
    const Microseconds delay = delay_of(from_bits<std::int32_t>(cpu_.regs.d[0]));
    OSErr result = OSErr::not_in_queue;
    masked(cpu_, [&] {
      const std::uint16_t flags = cpu_.load(task + timer_task::flags);
      if ((flags & installed) == 0) return;
      if ((flags & primed) != 0) {
        os_.rules.report(Rule::active_timer, "PrimeTime was called for the task at " +
                                                 to_string(task) + ", which is still active");
        unlink(task);  // so that the queue does not loop
      }
      const Clocks now = clock_.stop_alarm();
      const Time read_at = cpu_.time();
      const Microseconds due = choose_due(task, flags, now, delay);
      announce(task, read_at, now, due);
      link(task, flags, due);
      set_alarm(cpu_.load(variables() + soonest), now);
      result = OSErr::none;
    });
    return result;
  }

  OSErr remove() const {
    const Address task = cpu_.regs.a[0];
    masked(cpu_, [&] {
      Microseconds left{};
      if ((cpu_.load(task + timer_task::flags) & primed) != 0) {
        left = std::max(due_of(task) - clock_.time_of(clock_.read()), 0us);
        unlink(task);  // the alarm stays set, and finds nothing to do
      }
      os_.rules.note_timer_removed(task);
      cpu_.store(task + timer_task::flags, 0);
      cpu_.store(task + timer_task::count, is_revised() ? count_of(left) : 0);
    });
    return OSErr::none;
  }

  // One task for each interrupt, so that a timer which is always late cannot shut out the tick.
  void ring() const {
    Address task = nil;
    masked(cpu_, [&] {
      const Clocks now = clock_.stop_alarm();
      const Cell<Address> head = variables() + soonest;
      Address first = cpu_.load(head);
      if (first != nil && clock_.has_come(due_of(first), now)) {
        task = std::exchange(first, cpu_.load(first + element::link));
        cpu_.store(head, first);
        announce_length();
        cpu_.modify(task + timer_task::flags,
                    [](unsigned flags) { return flags & (timer_task::extended | installed); });
        cpu_.store(task + timer_task::count, 0);
      }
      set_alarm(first, now);
    });
    if (task == nil) return;

    const Address routine = cpu_.load(task + timer_task::routine);
    if (is_revised()) cpu_.regs.a[1] = task;
    if (routine != nil || !is_revised()) os_.rules.call_task(Rules::TaskKind::timer, task, routine);
  }

  void microseconds() const {
    Clocks now{};
    masked(cpu_, [&] { now = clock_.read(); });
    const std::int64_t time = clock_.time_of(now).count();
    cpu_.regs.a[0] = static_cast<Address>(time >> 32);
    cpu_.regs.d[0] = static_cast<std::uint32_t>(time);
  }

 private:
  bool is_revised() const { return os_.version >= OsVersion::v6_0_3; }
  Address variables() const { return cpu_.load(lowmem::time_vars); }

  void set_alarm(Address first, Clocks stopped_at) const {
    clock_.set_alarm(first != nil ? std::optional(due_of(first)) : std::nullopt, stopped_at);
  }

  // The original has no negative counts, and takes one for its longest delay.
  Microseconds delay_of(std::int32_t count) const {
    cpu_.spend(Cost::timer_convert);
    const std::chrono::milliseconds whole{count};
    if (!is_revised()) return count < 0 ? std::chrono::milliseconds{INT32_MAX} : whole;
    return count < 0 ? -Microseconds{count} : std::min(whole, longest_revised_delay);
  }

  static std::int32_t count_of(Microseconds left) {
    return static_cast<std::int32_t>(left.count() <= -std::int64_t{INT32_MIN} ? -left.count()
                                                                              : left / 1ms);
  }

  Microseconds choose_due(Address task, unsigned flags, Clocks now, Microseconds delay) const {
    // A delay counts from the end of the present count, so that it is never cut short.
    Microseconds from = delay == 0us ? clock_.time_of(now) : clock_.time_of(now + 1_clk) + 1us;
    if ((flags & timer_task::extended) == 0) return from + delay;

    const std::uint32_t wake_up = cpu_.load(task + timer_task::wake_up);
    const std::uint32_t reserved = cpu_.load(task + timer_task::reserved);
    cpu_.spend(Cost::timer_arm);
    if (wake_up != 0) {  // of the times that it could stand for, the nearest
      const std::int64_t present = from.count() / wake_up_unit;
      const auto ahead = static_cast<std::int32_t>(wake_up - 1 - 2 * present) / 2;
      from = Microseconds{(present + ahead) * wake_up_unit - (reserved & 0xFF)};
    }
    const Microseconds due = std::max(from + delay, 0us);
    const std::int64_t units = (due.count() + wake_up_unit - 1) / wake_up_unit;
    cpu_.store(task + timer_task::wake_up, static_cast<std::uint32_t>(2 * units + 1));
    cpu_.store(
        task + timer_task::reserved,
        (reserved & ~0xFFU) | static_cast<std::uint32_t>(units * wake_up_unit - due.count()));
    return due;
  }

  Microseconds due_of(Address task) const {
    const std::int64_t top = cpu_.load(task + timer_task::flags) & due_top;
    return Microseconds{top << 32 | to_bits(cpu_.load(task + timer_task::count))};
  }

  // Only extended tasks can be made due at the very same time.
  bool was_inserted_later(Address other, Address task) const {
    const auto serial = [this](Address of) -> std::uint32_t {
      const bool extended = (cpu_.load(of + timer_task::flags) & timer_task::extended) != 0;
      return extended ? cpu_.load(of + timer_task::reserved) >> 8 : UINT32_MAX;
    };
    return serial(other) != UINT32_MAX && serial(other) > serial(task);
  }

  // The link that points at the first task for which `stop` holds, or the queue's last link.
  template <class Stop>
  Cell<Address> find_link(const Stop& stop) const {
    return sw::find_link(cpu_, variables() + soonest, stop);
  }

  void link(Address task, unsigned flags, Microseconds due) const {
    const unsigned state = (flags & (timer_task::extended | installed)) | primed |
                           (is_revised() ? timer_task::active : 0U);
    cpu_.store(task + timer_task::flags,
               static_cast<std::uint16_t>(state | (due.count() >> 32 & due_top)));
    cpu_.store(task + timer_task::count, static_cast<std::int32_t>(due.count()));

    const Cell<Address> link = find_link([&](Address other) {
      const Microseconds others = due_of(other);
      return others > due || (others == due && was_inserted_later(other, task));
    });
    cpu_.store(task + element::link, cpu_.load(link));
    cpu_.store(link, task);
    announce_length();
  }

  void unlink(Address task) const {
    const Cell<Address> link = find_link([task](Address other) { return other == task; });
    if (cpu_.load(link) == task) cpu_.store(link, cpu_.load(task + element::link));
    announce_length();
    const Address routine = cpu_.peek(task + timer_task::routine);
    if (routine != nil) cpu_.events().emit(Withdrawal{cpu_.time(), cpu_.name_of(routine), task});
  }

  void announce_length() const {
    if (cpu_.events().wanted<QueueLength>())
      sw::announce_length(cpu_, QueueLength::Queue::timers, timer_task_list(os_));
  }

  void announce(Address task, Time read_at, Clocks now, Microseconds due) const {
    if (!cpu_.events().wanted<Due>()) return;
    const Address routine = cpu_.peek(task + timer_task::routine);
    if (routine == nil) return;
    static constexpr Clock counts(stock_via_clock);
    cpu_.events().emit(
        Due{cpu_.time(), cpu_.name_of(routine), task, read_at, counts.edge(now), due});
  }

  Os os_;
  Processor& cpu_;
  TimerClock clock_;
};

}  // namespace

Address new_timer_task(const Os& os, Address routine) {
  const Address task = os.allocate(timer_task::size);
  os.cpu.store(task + timer_task::routine, routine);
  return task;
}

Cell<Address> timer_task_list(const Os& os) { return os.cpu.peek(lowmem::time_vars) + soonest; }

void install_time_manager(const Os& os) {
  os.cpu.store(lowmem::time_vars, os.allocate(variables_size));
  const TimeManager manager(os);
  manager.clock().start(
      os.subroutine("Time Manager", Role::dispatch, [manager] { manager.ring(); }));
  set_trap(os, trap::ins_time, os.service("InsTime", [manager] { return manager.insert(); }));
  set_trap(os, trap::prime_time, os.service("PrimeTime", [manager] { return manager.prime(); }));
  set_trap(os, trap::rmv_time, os.service("RmvTime", [manager] { return manager.remove(); }));
  if (os.version < OsVersion::v7_0) return;
  set_trap(os, trap::microseconds,
           os.subroutine("Microseconds", Role::service, [manager] { manager.microseconds(); }));
}

}  // namespace macirq::sw
