// What differs between machines and between releases of the system software.
#include "sw/kernel/interrupts.h"
#include "tests/sw/timer_task.h"

namespace macirq::test {
namespace {

using testing::ElementsAre;
using testing::Optional;

// The numbers are Gestalt's. Those for machines and processors are recalled.
struct MachineFacts {
  const char* name;
  std::uint32_t number;
  std::uint32_t processor;
  std::optional<Slot> free_slot;
};

struct SystemFacts {
  const char* name;
  std::uint32_t number;
  std::uint32_t time_manager;
};

constexpr std::array<MachineFacts, 6> machine_facts = {{{"plus", 4, 1, std::nullopt},
                                                        {"se", 5, 1, std::nullopt},
                                                        {"macii", 6, 3, Slot{0xB}},
                                                        {"iicx", 8, 4, Slot{0xB}},
                                                        {"se30", 9, 4, Slot{0xB}},
                                                        {"iici", 11, 4, Slot{0xC}}}};
constexpr std::array<SystemFacts, 3> system_facts = {
    {{"6.0", 0x600, 1}, {"6.0.3", 0x603, 2}, {"7.0", 0x700, 3}}};

class Versions : public testing::TestWithParam<std::tuple<MachineFacts, SystemFacts>> {
 protected:
  static MachineFacts machine() { return std::get<0>(GetParam()); }
  static SystemFacts release() { return std::get<1>(GetParam()); }
  static bool has_slots() { return machine().free_slot.has_value(); }
  static bool is_system_7() { return release().number == 0x700; }
  static std::string toml() {
    return "machine = '" + std::string(machine().name) + "'\nos.version = '" + release().name +
           "'\nram.size = '4MB'";
  }
};

using VersionsWithSlots = Versions;

std::string name_of_pairing(const testing::TestParamInfo<Versions::ParamType>& test) {
  std::string name = std::get<0>(test.param).name + std::string("_") + std::get<1>(test.param).name;
  std::replace(name.begin(), name.end(), '.', '_');
  return name;
}

INSTANTIATE_TEST_SUITE_P(, Versions,
                         testing::Combine(testing::ValuesIn(machine_facts),
                                          testing::ValuesIn(system_facts)),
                         name_of_pairing);
INSTANTIATE_TEST_SUITE_P(, VersionsWithSlots,
                         testing::Combine(testing::ValuesIn(machine_facts.begin() + 2,
                                                            machine_facts.end()),
                                          testing::ValuesIn(system_facts)),
                         name_of_pairing);

TEST_P(Versions, GestaltDescribesTheMachineAndTheSystem) {
  on_mac(toml(), [](Mac& mac) {
    const auto ask = [&mac](const char* code) { return mac.toolbox.gestalt(sw::os_type(code)); };
    EXPECT_THAT(ask("mach"), Optional(machine().number));
    EXPECT_THAT(ask("proc"), Optional(machine().processor));
    EXPECT_THAT(ask("ram "), Optional(4U << 20));
    EXPECT_THAT(ask("sysv"), Optional(release().number));
    EXPECT_THAT(ask("tmgr"), Optional(release().time_manager));
  });
}

TEST_P(Versions, OnlyTheTrapsThatTheyHaveAreAvailable) {
  on_mac(toml(), [](Mac& mac) {
    const auto expect = [&mac](bool present, std::initializer_list<std::uint16_t> words) {
      for (const std::uint16_t word : words) {
        EXPECT_EQ(mac.toolbox.trap_available(TrapWord{word}), present) << std::hex << word;
      }
    };
    expect(true, {0xA033, 0xA034, 0xA058, 0xA059, 0xA05A, 0xA1AD});  // VBL, timers, Gestalt
    expect(has_slots(), {0xA06F, 0xA070, 0xA071, 0xA072, 0xA075, 0xA076});
    expect(has_slots() || is_system_7(), {0xA082});  // DTInstall
    expect(is_system_7(), {0xA193});                 // Microseconds
  });
}

TEST_P(Versions, ATimerTaskCanDeferWorkOrElseCrashesForWantOfTheTrap) {
  const auto program = [](Mac& mac) {
    const Address deferred = deferred_record(mac, noting(mac, "deferred"));
    TimerTask timer(mac, TimerTask::Kind::plain, [&] {
      mac.toolbox.dt_install(deferred);
      mac.log.emplace_back("timer");
    });
    timer.start(1);
    mac.idle(5ms);
    EXPECT_THAT(mac.log, ElementsAre("timer", "deferred"));
  };
  if (has_slots() || is_system_7()) {
    on_mac(toml(), program);
  } else {
    expect_crash(toml(), program, testing::HasSubstr("$A082"));
  }
}

TEST_P(VersionsWithSlots, SmallerPrioritiesGoFirstOnlyBeforeBothTheIIciAndSystem7) {
  on_mac(toml(), [](Mac& mac) {
    const Slot slot = machine().free_slot.value_or(Slot{});
    const auto add = [&](int priority, const char* name) {
      const auto serve_if_last = [&mac, slot, name] {
        mac.log.emplace_back(name);
        if (mac.log.size() < 4) return false;
        mac.release(mac.board.nmrq_n(slot));
        return true;
      };
      mac.toolbox.s_int_install(slot_record(mac, priority, serve_if_last), slot);
    };
    add(100, "older");
    add(199, "large");
    add(1, "small");
    add(100, "newer");
    request_on(mac, mac.board.nmrq_n(slot));
    if (is_system_7() || machine().number == 11) {
      EXPECT_THAT(mac.log, ElementsAre("large", "newer", "older", "small"));
    } else {
      EXPECT_THAT(mac.log, ElementsAre("small", "newer", "older", "large"));
    }
  });
}

TEST(Gestalt, AnUnknownSelectorIsError5551) {
  on_mac([](Mac& mac) {
    mac.cpu.regs.d[0] = raw(sw::os_type("none"));
    mac.cpu.trap(TrapWord{0xA1AD});
    EXPECT_EQ(from_bits<std::int16_t>(mac.cpu.regs.d[0]), -5551);
  });
}

TEST(Gestalt, ANewSelectorIsAnsweredByItsFunctionAndAnOldOneIsKept) {
  on_mac([](Mac& mac) {
    const Address function = mac.cpu.define("selector", Role::task, [&cpu = mac.cpu] {
      const Address response = cpu.load(pointer_at(cpu.regs.sp() + 4));
      cpu.store(pointer_at(response), cpu.load(pointer_at(cpu.regs.sp() + 8)) + 1);
      cpu.store(word_at(cpu.regs.sp() + 12), no_err);
      return Exit::rts(8);
    });
    EXPECT_EQ(raw(mac.toolbox.new_gestalt(sw::os_type("mine"), function)), no_err);
    EXPECT_NE(raw(mac.toolbox.new_gestalt(sw::os_type("tmgr"), function)), no_err);
    EXPECT_THAT(mac.toolbox.gestalt(sw::os_type("mine")), Optional(raw(sw::os_type("minf"))));
    EXPECT_THAT(mac.toolbox.gestalt(sw::os_type("tmgr")), Optional(3U));
  });
}

TEST(DeferredTaskGlobals, AreThereOnAnSEWithSystem7) {
  on_mac("machine = 'se'", [](Mac& mac) {
    const Address task = deferred_record(mac, [] {});
    mac.cpu.set_mask(Level::highest);
    EXPECT_EQ(raw(mac.toolbox.dt_install_direct(task)), no_err);
    EXPECT_THAT(elements_of(mac, Address{0xD92}), ElementsAre(task));
  });
}

// Later machines have their globals from $C00 to $DFF, DTQueue and jDTInstall among them.
TEST(DeferredTaskGlobals, AreNotWrittenOverThePlussTrapTable) {
  on_mac("machine = 'plus'\nmouse.moving = true\ncursor.deferred = true", [](Mac& mac) {
    const Cell<Address> table{Address{0xC00}};
    const Address unimplemented = mac.toolbox.get_trap_address(TrapWord{0xA89F});
    for (int number = (0xD92 - 0xC00) / 4; number < (0xDA0 - 0xC00) / 4; ++number) {
      EXPECT_EQ(mac.cpu.peek(table[number]), unimplemented) << "entry " << number;
    }

    const auto whole_table = [&] { return mac.cpu.peek(table.address, Bytes{512 * 4}); };
    const std::vector<std::uint8_t> before = whole_table();
    mac.cpu.set_mask(Level::highest);
    mac.toolbox.dt_install(deferred_record(mac, [&] {
      EXPECT_EQ(whole_table(), before);
      mac.log.emplace_back("task");
    }));
    EXPECT_EQ(whole_table(), before);
    mac.cpu.set_mask(Level::none);
    mac.idle(200ms);
    EXPECT_EQ(whole_table(), before);
    EXPECT_THAT(mac.log, ElementsAre("task"));
  });
}

class IdleSpeed : public testing::Test {
 protected:
  static void run(const Program& program) {
    on_timers_only("cpu.clock = '16MHz'\ncpu.slow_clock = '1MHz'\ncost.tick = 1000", program);
  }

  /// Logs the speed at which a step of 1,000 clocks goes by.
  static void note_speed(Mac& mac, const std::string& who) {
    const Time start = mac.cpu.time();
    mac.cpu.spend(Cost::tick);
    mac.log.push_back(who + " " + std::to_string(1000us / (mac.cpu.time() - start)) + " MHz");
  }

  static void slow_down(Mac& mac) { mac.cpu.store(byte_at(mac.os.model.speed_switch), 1); }
};

TEST_F(IdleSpeed, IsLeftForAHandlerAndItsDeferredTasksAndThenRestored) {
  run([](Mac& mac) {
    const Address task = deferred_record(mac, [&] { note_speed(mac, "deferred"); });
    slow_down(mac);
    note_speed(mac, "before");
    at_level_4(mac, [&] {
      note_speed(mac, "handler");
      mac.toolbox.dt_install(task);
    });
    note_speed(mac, "after");
    EXPECT_THAT(mac.log,
                ElementsAre("before 1 MHz", "handler 16 MHz", "deferred 16 MHz", "after 1 MHz"));
  });
}

TEST_F(IdleSpeed, IsRestoredOnlyByTheOutermostInterrupt) {
  run([](Mac& mac) {
    handle_slot(mac, card_slot, [&] {
      at_level_4(mac, [] {});
      note_speed(mac, "outer");
    });
    slow_down(mac);
    request_on(mac, mac.board.nmrq_n(card_slot));
    note_speed(mac, "after");
    EXPECT_THAT(mac.log, ElementsAre("outer 16 MHz", "after 1 MHz"));
  });
}

TEST_F(IdleSpeed, IsNotEnteredByAnInterruptOfBusyCode) {
  run([](Mac& mac) {
    at_level_4(mac, [] {});
    note_speed(mac, "after");
    EXPECT_THAT(mac.log, ElementsAre("after 16 MHz"));
  });
}

TEST_F(IdleSpeed, HoldsWhileTheOsIdlesAndDelaysOnlyTheWayIntoAHandler) {
  run([](Mac& mac) {
    TimerTask task(mac, TimerTask::Kind::plain, [&] { note_speed(mac, "task"); });
    task.start(10);
    mac.idle(20ms);
    const double at_full_speed = task.runs.at(0);
    task.start(10);
    sw::idle_until(mac.os, mac.cpu.clocks() + 320'000_clk);
    note_speed(mac, "after");
    // Saving eight registers alone takes 24 clocks or more, each now 15/16 µs longer.
    EXPECT_THAT(task.runs.at(0) - at_full_speed,
                just_over(22'500ns - timer_grain, 16 * timer_slack));
    EXPECT_THAT(mac.log, ElementsAre("task 16 MHz", "task 16 MHz", "after 16 MHz"));
  });
}

}  // namespace
}  // namespace macirq::test
