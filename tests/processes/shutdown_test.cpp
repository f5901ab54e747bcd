#include "sw/processes/shutdown.h"

#include "sw/managers/devices.h"
#include "tests/processes/desk.h"

namespace macirq::test::processes {
namespace {

using Lines = std::vector<std::string>;

constexpr std::uint16_t power = 1;
constexpr std::uint16_t restart = 2;
constexpr std::uint16_t on_unmount = 4;
constexpr std::uint16_t on_drivers = 8;
constexpr TrapWord shutdown_trap{0xA895};

// ShutDwnPower and ShutDwnStart have the same numbers as their flags.
void end_with(Desk& d, std::uint16_t ending) {
  d.box.procedure(shutdown_trap, ending);
  ADD_FAILURE() << "it returned";
}

void install_procedure(Desk& d, Address routine, std::uint16_t flags) {
  d.box.procedure(shutdown_trap, routine, flags, std::uint16_t{3});
}

// It logs its flags and D0.
Address logging_procedure(Desk& d, int flags) {
  const Address routine = d.routine([&d, flags] {
    d.log.push_back(std::to_string(flags) + " at " + std::to_string(d.cpu.regs.d[0]));
  });
  install_procedure(d, routine, static_cast<std::uint16_t>(flags));
  return routine;
}

void open_system_driver(Desk& d, const std::string& name, std::uint16_t flags) {
  const Address code = d.block(64, true);
  d.cpu.poke(code, d.driver(name, 0, flags).bytes);
  sw::open_driver(d.os, code);
}

// What the guest's own code logs, without the Shutdown Manager's steps.
void expect_calls(const Script& script, const Lines& expected, const std::string& toml = "") {
  to_the_end("duration = '1s'\n" + toml, script, [&](Desk& d, const tb::Outcome& /*outcome*/) {
    Lines calls;
    std::copy_if(d.log.begin(), d.log.end(), std::back_inserter(calls),
                 [](const std::string& line) { return line.rfind("shutdown: ", 0) != 0; });
    EXPECT_EQ(calls, expected);
  });
}

Script procedures_then(const std::vector<int>& flags, std::uint16_t ending) {
  return [=](Desk& d) {
    for (const int one : flags) logging_procedure(d, one);
    end_with(d, ending);
  };
}

void expect_power_off(const std::string& machine, bool by_software) {
  to_the_end(
      "duration = '1s'\nmachine = '" + machine + "'", [](Desk& d) { end_with(d, power); },
      [&](Desk& d, const tb::Outcome& outcome) {
        EXPECT_EQ(outcome.log.back().kind, by_software ? "power off" : "alert") << machine;
        EXPECT_EQ(outcome.end - outcome.zero < std::chrono::seconds(1), by_software) << machine;
        EXPECT_THAT(d.log, testing::Contains("shutdown: turn off"));
      });
}

TEST(ShutDwnPower, TakesTheFiveStepsInOrder) {
  to_the_end(
      "",
      [](Desk& d) {
        open_system_driver(d, "Disk", 0x1000);
        procedures_then({power, on_unmount, on_drivers}, power)(d);
      },
      [](Desk& d, const tb::Outcome& /*outcome*/) {
        EXPECT_THAT(d.log,
                    ElementsAre("Disk open", "8 at 8", "shutdown: good-bye to drivers",
                                "Disk control -1", "shutdown: save the scrap", "4 at 4",
                                "shutdown: unmount volumes", "1 at 1", "shutdown: turn off"));
      });
}

TEST(ShutDwnPower, SaysGoodByeOnlyToDriversThatAskAndClosesNone) {
  expect_calls(
      [](Desk& d) {
        open_system_driver(d, "Quiet", 0x0400);
        open_system_driver(d, "Disk", 0x1400);
        end_with(d, power);
      },
      {"Quiet open", "Disk open", "Disk control -1"});
}

TEST(ShutDwnPower, TurnsOffThroughVia2) {
  for (const char* machine : {"macii", "iicx"}) expect_power_off(machine, true);
}

TEST(ShutDwnPower, TurnsOffThroughTheRbv) { expect_power_off("iici", true); }

TEST(ShutDwnPower, ShowsTheAlertWhereTheSwitchIsManual) {
  for (const char* machine : {"plus", "se", "se30"}) expect_power_off(machine, false);
}

TEST(ShutDwnPower, DoesNotTellApplications) {
  expect_calls(
      [](Desk& d) {
        d.start("A", d.logger("A"));
        d.start(
            "B", [&] { end_with(d, power); }, usual, launch_behind);
      },
      {"A oapp"});
}

TEST(ShutDwnInstall, CallsOnlyTheProceduresForThatEnding) {
  expect_calls(procedures_then({1, 2, 3}, power), {"1 at 1", "3 at 1"});
  expect_calls(procedures_then({1, 2, 3}, restart), {"2 at 2", "3 at 2"});
}

TEST(ShutDwnInstall, LimitsAnEarlyStepToOneEnding) {
  expect_calls(procedures_then({5, 6, 9, 10}, power), {"9 at 8", "5 at 4"});
  expect_calls(procedures_then({5, 6, 9, 10}, restart), {"10 at 8", "6 at 4"});
}

TEST(ShutDwnInstall, KnowsNoSuchLimitBeforeSystem7) {
  expect_calls(procedures_then({6, 10}, power), {"10 at 8", "6 at 4"}, "os.version = '6.0.3'");
}

TEST(ShutDwnInstall, CallsAProcedureOnlyOnce) {
  expect_calls(procedures_then({on_drivers | on_unmount}, power), {"12 at 8"});
}

TEST(ShutDwnRemove, RemovesAProcedureAtEveryStepAndNoOther) {
  expect_calls(
      [](Desk& d) {
        const Address stack = d.cpu.regs.sp();
        const Address routine = logging_procedure(d, on_drivers);
        logging_procedure(d, on_unmount);
        install_procedure(d, routine, power);
        for (int n = 0; n < 2; ++n) d.box.procedure(shutdown_trap, routine, std::uint16_t{4});
        EXPECT_EQ(d.cpu.regs.sp(), stack);
        end_with(d, power);
      },
      {"4 at 4"});
}

TEST(ShutDwnStart, StartsTheOsAfreshOnEveryKindOfMachine) {
  for (const std::string machine : {"plus", "se", "macii", "se30", "iici"}) {
    int restarts = 0;
    int old_task_runs = 0;
    to_the_end(
        "duration = '2s'\nmachine = '" + machine + "'",
        [&](Desk& d) {
          d.mac.events.on<Restart>([&](const Restart&) { ++restarts; });
          d.start("A", d.logger("A"));
          d.run(58);
          d.after(500, [&] { ++old_task_runs; });
          d.start(
              "B", [&] { end_with(d, restart); }, usual, launch_behind);
        },
        [&](Desk& d, const tb::Outcome& outcome) {
          SCOPED_TRACE(machine);
          EXPECT_EQ(restarts, 1);
          EXPECT_EQ(old_task_runs, 0);
          EXPECT_EQ(d.log.back(), "shutdown: restart");
          EXPECT_EQ(d.cpu.peek(sw::lowmem::first_process), nil);
          EXPECT_NEAR(d.ticks(), 60, 6);  // they count from the restart, half way through
          EXPECT_NEAR(outcome.ticks, 120, 6);
        });
  }
}

TEST(ShutDwnStart, SaysGoodByeOnceToAnOpenDeskAccessory) {
  expect_calls(
      [](Desk& d) {
        d.mac.disk.files.push_back({"Tools", {}, {}, {d.driver("Clock", 12, 0x1000)}});
        d.launch_accessory(d.spec("Tools"), nil);
        d.run();
        end_with(d, restart);
      },
      {"Clock open", "Clock control -1"});
}

TEST(ShutDwnStart, LaunchesTheScenariosApplicationsAgain) {
  to_the_end(
      "duration = '1s'\nos.restart = '500ms'\n[[app]]\nname = 'A'\n", [](Desk& /*d*/) {},
      [](Desk& d, const tb::Outcome& /*outcome*/) {
        EXPECT_THAT(d.log, testing::Contains("shutdown: restart").Times(1));
        const Address process = d.cpu.peek(sw::lowmem::front_process);
        ASSERT_NE(process, nil);
        EXPECT_EQ(sw::name_of_process(d.os, process), "A");
      });
}

TEST(FinderShutdown, QuitsEachApplicationFirstByAnEventOrAClick) {
  expect_calls(
      [](Desk& d) {
        d.start("New", d.logger("New"), clean | high_level);
        d.start("Old", d.logger("Old"), clean);
        d.start("Daemon", d.logger("Daemon"), usual | only_background);
        logging_procedure(d, on_drivers);
        d.take_log();
        sw::shut_down_gracefully(d.os, false);
      },
      {"New quit", "Old click", "Daemon quit", "8 at 8"});
}

TEST(FinderShutdown, IsCalledOffByAnApplicationThatWillNotQuit) {
  on_desk([](Desk& d) {
    const Psn a = d.start("A", [&] {
      for (;;) d.wait();
    });
    logging_procedure(d, on_drivers);
    sw::shut_down_gracefully(d.os, false);
    EXPECT_THAT(d.log, ElementsAre(testing::HasSubstr("called off")));
    EXPECT_THAT(d.processes(), ElementsAre(a));
  });
}

}  // namespace
}  // namespace macirq::test::processes
