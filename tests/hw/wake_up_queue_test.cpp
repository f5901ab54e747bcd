#include "hw/kernel/wake_up_queue.h"

#include <gmock/gmock.h>

#include "tests/support/isolation.h"

namespace macirq::test {
namespace {

/// Asks for each of its appointments in turn, and notes when it is woken.
struct Sleeper : sc_core::sc_module {
  SC_HAS_PROCESS(Sleeper);
  Sleeper(const sc_core::sc_module_name& name, std::vector<Time> times)
      : sc_module(name), appointments(std::move(times)) {
    SC_METHOD(wake);
    wake_ups.wakes(sensitive);
  }

  void wake() {
    wake_ups.awake();
    woken.push_back(hw::kernel_time());
    for (const Time time : appointments) {
      if (time > hw::kernel_time()) wake_ups.wake_by(time);
    }
  }

  hw::WakeUpQueue wake_ups;
  std::vector<Time> appointments;
  std::vector<Time> woken;
};

TEST(WakeUpQueue, KeepsMoreAppointmentsThanItHasAlarmsInAnyOrder) {
  in_worker([] {
    Sleeper far_first("far_first", {50us, 40us, 30us, 20us, 10us});
    Sleeper near_first("near_first", {10us, 20us, 30us, 40us, 50us});
    sc_core::sc_start(hw::to_kernel(1ms));
    const std::vector<Time> expected{0us, 10us, 20us, 30us, 40us, 50us};
    EXPECT_EQ(far_first.woken, expected);
    EXPECT_EQ(near_first.woken, expected);
  });
}

TEST(WakeUpQueue, LeavesAFarAlarmSetWhileNearOnesComeAndGo) {
  in_worker([] {
    Sleeper sleeper("sleeper", {900us, 10us, 20us, 30us});
    const std::uint64_t before = hw::alarms_set;
    sc_core::sc_start(hw::to_kernel(1ms));
    EXPECT_EQ(sleeper.woken.size(), 1 + 4);
    EXPECT_EQ(hw::alarms_set - before, 4);
  });
}

}  // namespace
}  // namespace macirq::test
