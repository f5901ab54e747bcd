#include <malloc.h>

#include "sw/memory/memory_manager.h"
#include "tests/processes/desk.h"

namespace macirq::test::processes {
namespace {

// Starts a parent that launches `child`, and logs what each Application Died event carries.
void watch_child(Desk& d, std::uint16_t parent_flags, const Code& child) {
  d.add("Child", child);
  d.start(
      "Parent",
      [&d] {
        const Psn launched = d.launch("Child").psn;
        d.loop(for_ever, [&](const std::string& event) {
          if (event != "obit") return;
          const Address got = d.block(20);
          d.cpu.poke(long_word(got + 4), 12);
          EXPECT_EQ(d.dispatch(0x33, d.block(252), got, got + 8, got + 4), no_err);
          EXPECT_EQ(d.psn_at(got + 12), launched);
          d.log.push_back("died with " + std::to_string(d.cpu.peek(long_word(got + 8))));
        });
      },
      parent_flags);
  d.run();
}

// Each context has a SystemC thread, which is one of these.
std::size_t count_objects(const std::vector<sc_core::sc_object*>& objects) {
  std::size_t count = objects.size();
  for (const sc_core::sc_object* object : objects)
    count += count_objects(object->get_child_objects());
  return count;
}

void exit_to_shell(Desk& d) { d.cpu.trap(TrapWord{0xA9F4}); }

TEST(ExitToShell, DoesNotReturnAndBringsAnotherProcessForward) {
  on_desk([](Desk& d) {
    const Psn a = d.start("A", d.logger("A"));
    d.start("B", [&] {
      exit_to_shell(d);
      d.log.emplace_back("returned");
    });
    EXPECT_THAT(d.log, ElementsAre("A oapp", "A suspend", "A resume"));
    EXPECT_THAT(d.processes(), ElementsAre(a));
    EXPECT_EQ(d.front().second, a);
  });
}

TEST(ExitToShell, SendsApplicationDiedToALauncherThatAsks) {
  on_desk([](Desk& d) {
    watch_child(d, usual | app_died, [&] { exit_to_shell(d); });
    EXPECT_THAT(d.log, ElementsAre("died with 0"));
  });
}

TEST(ExitToShell, SendsNothingToALauncherThatDoesNotAsk) {
  on_desk([](Desk& d) {
    watch_child(d, usual, [&] { exit_to_shell(d); });
    EXPECT_THAT(d.log, IsEmpty());
    EXPECT_EQ(d.processes().size(), 1U);
  });
}

TEST(ExitToShell, RemovesTheApplicationsPatches) {
  on_desk([](Desk& d) {
    const TrapWord tick_count{0xA975};
    const Address original = d.mac.toolbox.get_trap_address(tick_count);
    d.start("A", [&] {
      for (int n = 0; n < 2; ++n) d.mac.toolbox.set_trap_address(tick_count, d.routine([] {}));
      d.log.emplace_back("patched");
      exit_to_shell(d);
    });
    EXPECT_THAT(d.log, ElementsAre("patched"));
    EXPECT_EQ(d.mac.toolbox.get_trap_address(tick_count), original);
  });
}

TEST(ProcessEnd, ReturningFromMainSendsApplicationDied) {
  on_desk([](Desk& d) {
    watch_child(d, usual | app_died, [] {});
    EXPECT_THAT(d.log, ElementsAre("died with 0"));
  });
}

TEST(ProcessEnd, ASystemErrorEndsOnlyThatProcessAndReachesItsLauncher) {
  on_desk([](Desk& d) {
    watch_child(d, usual | app_died, [&] { d.mac.toolbox.sys_error(4); });
    EXPECT_THAT(d.log, ElementsAre("died with 4"));
    EXPECT_THAT(std::exchange(d.broken, {}), ElementsAre(testing::StartsWith("crash: Child")));
  });
}

TEST(ProcessEnd, SerialNumbersAreNotUsedAgain) {
  on_desk([](Desk& d) {
    const Psn first = d.start("A", [] {});
    EXPECT_NE(d.launch("A").psn, first);
  });
}

TEST(ProcessEnd, AThousandLaunchesAndQuitsLeakNothing) {
  on_desk("duration = '600s'", [](Desk& d) {
    const Address nothing = d.routine([] {});
    int runs = 0;
    int deaths = 0;
    // It leaves behind a patch, a VBL task, a driver, a handle and an unread event.
    d.add("Child",
          [&] {
            d.mac.toolbox.set_trap_address(TrapWord{0xA9FE}, nothing);
            const Address task = d.block(14);
            d.cpu.poke(word(task + 4), 1);
            d.cpu.poke(pointer(task + 6), nothing);
            d.mac.toolbox.v_install(task);
            d.launch_accessory(nil, nil);
            d.box.new_handle(Bytes{100});
            if (runs % 3 == 0) d.wait(0);
            if (++runs % 2 == 0) exit_to_shell(d);
          })
        .resources.push_back(
            {sw::os_type("DRVR"), 12, sw::driver_code(0x1000, nothing, nothing, nothing)});

    using Stock = std::tuple<Bytes, Bytes, Bytes, std::size_t, std::size_t, std::size_t, Address>;
    std::vector<Stock> stocks;
    std::vector<std::size_t> host_bytes;
    stocks.reserve(2);
    host_bytes.reserve(2);
    const auto take_stock = [&] {
      const sw::Heap partitions(d.os, d.cpu.peek(sw::lowmem::process_zone));
      stocks.emplace_back(sw::system_heap(d.os).free_bytes(), partitions.free_bytes(),
                          partitions.largest_free(), d.cpu.routines().all().size(),
                          d.queue(Address{0x160}).size(),
                          count_objects(sc_core::sc_get_top_level_objects()), d.cpu.regs.sp());
      host_bytes.push_back(mallinfo2().uordblks + mallinfo2().hblkhd);
    };
    constexpr int warm_up = 6;
    const Psn parent = d.start(
        "Parent",
        [&] {
          for (; deaths < warm_up + 1000; ++deaths) {
            if (deaths == warm_up) take_stock();
            ASSERT_EQ(d.launch("Child").result, no_err);
            while (d.wait() != "obit") {
            }
            while (d.wait(0) != "null") {
            }
          }
          take_stock();
        },
        usual | app_died);
    while (d.next(parent).first != param_err) d.run(60);

    EXPECT_EQ(runs, warm_up + 1000);
    ASSERT_EQ(stocks.size(), 2U);
    EXPECT_EQ(stocks[1], stocks[0]);
    EXPECT_LT(host_bytes[1], host_bytes[0] + 8000);  // a quarter of the least block for each launch
  });
}

}  // namespace
}  // namespace macirq::test::processes
