#include "tb/experiments/result.h"
#include "tb/results/json.h"
#include "tests/rules/rig.h"
#include "tests/support/results.h"

namespace macirq::test::rig {
namespace {

// Each trial is written once. `breaks` is the one difference between it and its lawful twin.
struct Trial {
  Mac& mac;
  bool breaks;
  Processor& cpu = mac.cpu;
  sw::AppToolbox apps{cpu};
  Time from{};
  Time to{};
  int deeds = 0;

  // The violation belongs within this.
  void deed(const Code& code) {
    from = cpu.time();
    code();
    to = cpu.time();
    ++deeds;
  }
  Address culprit(Code code) { return mac.os.subroutine("culprit", Role::task, std::move(code)); }
  Address timer(Address record, Address routine) {
    cpu.poke(pointer_at(record + 6), routine);
    mac.toolbox.ins_time(record);
    return record;
  }
  void fire(Address record) {
    mac.toolbox.prime_time(record, 1);
    mac.idle(10ms);
    mac.toolbox.rmv_time(record);
  }
  void in_timer(Code code) { fire(timer(mac.os.allocate(Bytes{22}), culprit(std::move(code)))); }
  void deed_in_timer(const Code& code) {
    in_timer([&] { deed(code); });
  }
};

void allocate_in_a_task(Trial& t) {
  run_editor(t.mac, [&] {
    t.deed_in_timer([&] { call(t.mac, t.breaks ? new_ptr : post_event, Address{1}, 16); });
  });
}

void read_a_block(Trial& t) {
  run_editor(t.mac, [&] {
    const Address handle = handle_of_size(t.mac, 64);
    if (!t.breaks) call(t.mac, h_lock, handle);
    t.deed_in_timer([&] { t.cpu.load(long_at(block_of(t.mac, handle) + 60)); });
  });
}

// The master pointer is used as it stands, with flags in its top byte.
void read_a_purgeable_resource(Trial& t) {
  Editor editor;
  editor.resources = {{sw::os_type("snd "), 1, {1, 2, 3, 4}, "", sw::Resource::purgeable}};
  const auto main = [&] {
    const Address handle = t.apps.get_resource(sw::os_type("snd "), 1);
    if (!t.breaks) call(t.mac, h_lock, handle);
    t.deed_in_timer([&] { t.cpu.load(long_at(t.cpu.load(pointer_at(handle)))); });
  };
  run_editor(t.mac, main, editor);
}

void keep_a_pointer_past_unlocking(Trial& t) {
  run_editor(t.mac, [&] {
    const Address handle = handle_of_size(t.mac, 64);
    call(t.mac, h_lock, handle);
    const Address kept = t.cpu.load(pointer_at(handle));
    if (t.breaks) call(t.mac, h_unlock, handle);
    t.deed_in_timer([&] { t.cpu.store(long_at(kept), 1); });
  });
}

void call_a_segment(Trial& t) {
  Editor editor;
  editor.segments = {{{new_routine(t.mac, [] {})}}};
  const auto main = [&] {
    const Address entry = t.apps.jump_table_entry(1);
    t.cpu.call(entry);
    if (t.breaks) t.apps.procedure(unload_seg, entry);
    t.cpu.poke(byte_at(Address{0xBB2}), 0);
    t.deed_in_timer([&] { t.cpu.call(entry); });
  };
  run_editor(t.mac, main, editor);
}

void read_a_global_while_switched_out(Trial& t) {
  run_editor(t.mac, [&] {
    const Address own_a5 = t.cpu.regs.a[5];
    const Address record = t.timer(t.apps.new_ptr(Bytes{22}, 0x200), t.culprit([&] {
      const Address found = t.cpu.regs.a[5];
      if (!t.breaks) t.cpu.regs.a[5] = own_a5;
      t.deed([&] { t.cpu.load(long_at(t.cpu.regs.a[5] - 4)); });
      t.cpu.regs.a[5] = found;
    }));
    launch(t.mac, sw::file_of(application(t.mac, "other", [&] { t.fire(record); })));
    const sw::Local event(t.cpu, Bytes{16});
    while (t.deeds == 0) t.apps.wait_next_event(event.address, 1);
  });
}

void change_a_register(Trial& t) {
  run_editor(t.mac,
             [&] { t.deed([&] { t.in_timer([&] { ++t.cpu.regs.d[t.breaks ? 4 : 3]; }); }); });
}

void change_a_register_in_a_slot_handler(Trial& t) {
  run_editor(t.mac, [&] {
    handle_slot(t.mac, card_slot, [&] { t.cpu.regs.a[t.breaks ? 2 : 1] += 2; });
    t.deed([&] {
      request_on(t.mac, t.mac.board.nmrq_n(card_slot));
      t.mac.idle(1ms);
    });
  });
}

void quit_with_a_timer(Trial& t) {
  t.deed([&] {
    run_editor(t.mac, [&] {
      const Address record = t.timer(t.apps.new_ptr(Bytes{22}, 0x200), t.culprit([] {}));
      t.mac.toolbox.prime_time(record, 60'000);
      if (!t.breaks) t.mac.toolbox.rmv_time(record);
    });
  });
}

// The record lies deep in its frame, so that interrupts do not overwrite it.
Address timer_in(Trial& t, const sw::Local& frame) {
  t.cpu.poke(frame.address, std::vector<std::uint8_t>(22));
  t.mac.toolbox.prime_time(t.timer(frame.address, t.culprit([] {})), 60'000);
  return frame.address;
}

void leave_a_frame(Trial& t, bool after_another_kind) {
  run_editor(t.mac, [&] {
    Address record = nil;
    {
      const sw::Local frame(t.cpu, Bytes{2048});
      if (after_another_kind) {
        t.cpu.poke(word_at(frame.address + 4), 1);
        t.cpu.poke(word_at(frame.address + 10), 100);
        t.mac.toolbox.v_install(frame.address);
        t.mac.toolbox.v_remove(frame.address);
      }
      record = timer_in(t, frame);
      pass_ticks(t.mac, 1);
      if (!t.breaks) t.mac.toolbox.rmv_time(record);
    }
    t.deed([&] { pass_ticks(t.mac, 1); });
    if (t.breaks) t.mac.toolbox.rmv_time(record);
  });
}

void change_a_deferred_task(Trial& t) {
  run_editor(t.mac, [&] {
    const Address record = deferred_record(t.mac, [] {});
    t.deed([&] {
      t.in_timer([&] {
        if (!t.breaks) t.cpu.store(long_at(record + 12), 7);
        t.mac.toolbox.dt_install(record);
        t.cpu.store(long_at(record + 12), 7);
      });
    });
  });
}

void install_a_deferred_task_twice(Trial& t) {
  run_editor(t.mac, [&] {
    const Address record = deferred_record(t.mac, [] {});
    t.in_timer([&] { t.mac.toolbox.dt_install(record); });
    t.in_timer([&] {
      if (t.breaks) t.mac.toolbox.dt_install(record);
      t.deed([&] { t.mac.toolbox.dt_install(record); });
      t.cpu.poke(pointer_at(record), nil);  // or it would follow itself for ever
    });
  });
}

void prime_twice(Trial& t) {
  run_editor(t.mac, [&] {
    const Address record = t.timer(t.mac.os.allocate(Bytes{22}), t.culprit([] {}));
    t.mac.toolbox.prime_time(record, 5);
    t.mac.idle(t.breaks ? 4ms : 6ms);
    t.deed([&] { t.mac.toolbox.prime_time(record, 5); });
  });
}

void remove_a_vbl_task(Trial& t) {
  run_editor(t.mac, [&] {
    const Address other = vbl_record(t.mac, 100, [] {});
    const Address own = vbl_record(t.mac, 1, [] {});
    t.cpu.poke(pointer_at(own + 6),
               t.culprit([&] { t.deed([&] { t.mac.toolbox.v_remove(t.breaks ? own : other); }); }));
    t.mac.toolbox.v_install(other);
    t.mac.toolbox.v_install(own);
    pass_ticks(t.mac, 2);
  });
}

void change_the_mask_in_a_slot_handler(Trial& t) {
  run_editor(t.mac, [&] {
    handle_slot(t.mac, card_slot, [&] {
      t.deed([&] { t.cpu.set_mask(t.cpu.set_mask(t.breaks ? Level{1} : Level{3})); });
    });
    request_on(t.mac, t.mac.board.nmrq_n(card_slot));
    t.mac.idle(1ms);
  });
}

// Between two ticks, or the stack sniffer would end the application.
void grow_the_stack(Trial& t) {
  run_editor(t.mac, [&] {
    const Address record = t.timer(t.mac.os.allocate(Bytes{22}), t.culprit([] {}));
    pass_ticks(t.mac, 1);
    const Address lowest = heap_end(t.mac) + (t.breaks ? -4 : 1024);
    const sw::Local frame(t.cpu, Bytes{t.cpu.regs.sp() - lowest});
    t.deed([&] { t.fire(record); });
  });
}

void install_a_timer_twice(Trial& t) {
  run_editor(t.mac, [&] {
    const Address record = t.timer(t.mac.os.allocate(Bytes{22}), t.culprit([] {}));
    if (!t.breaks) t.mac.toolbox.rmv_time(record);
    t.deed([&] { t.mac.toolbox.ins_time(record); });
  });
}

void free_a_record(Trial& t) {
  run_editor(t.mac, [&] {
    const Address block = t.apps.new_ptr(Bytes{64}, 0x200);
    const Address record = t.timer(block + 32, t.culprit([] {}));
    if (t.breaks) call(t.mac, dispose_ptr, block);
    t.deed([&] { t.fire(record); });
  });
}

void leave_arguments(Trial& t) {
  run_editor(t.mac, [&] {
    const Address function =
        t.cpu.define("culprit", Role::task, [&] { return Exit::rts(t.breaks ? 0 : 8); });
    constexpr sw::OSType selector = sw::os_type("mine");
    call(t.mac, 0xA3AD, function, to_bits(selector));              // NewGestalt
    t.deed([&] { call(t.mac, 0xA1AD, nil, to_bits(selector)); });  // Gestalt
  });
}

void ask_a_driver_in_a_task(Trial& t) {
  const Address block = t.mac.os.allocate(Bytes{52});
  run_editor(t.mac, [&] {
    t.deed_in_timer([&] { t.apps.with(TrapWord(t.breaks ? 0xA005 : 0xA405), block, 0); });
  });
}

struct RuleCase {
  std::string rule;
  std::string variant;
  void (*trial)(Trial&);
  std::string task;
  std::vector<std::string> calls;  // some of them, outermost first
};

const std::vector<RuleCase> rule_cases = {
    {"unsafe_call", "", allocate_in_a_task, "culprit", {"editor", "culprit"}},
    {"synchronous_call", "", ask_a_driver_in_a_task, "culprit", {"editor", "culprit"}},
    {"unlocked_handle", "", read_a_block, "culprit", {"editor", "culprit"}},
    {"unlocked_handle", "_resource", read_a_purgeable_resource, "culprit", {"editor", "culprit"}},
    {"unlocked_handle", "_kept", keep_a_pointer_past_unlocking, "culprit", {"editor", "culprit"}},
    {"unloaded_segment", "", call_a_segment, "culprit", {"editor", "culprit"}},
    {"wrong_a5", "", read_a_global_while_switched_out, "culprit", {"other", "culprit"}},
    {"registers", "", change_a_register, "culprit", {"editor"}},
    {"registers", "_slot", change_a_register_in_a_slot_handler, "test", {"editor"}},
    {"dead_partition", "", quit_with_a_timer, "Process Manager", {"Process Manager"}},
    {"dead_frame", "", [](Trial& t) { leave_a_frame(t, false); }, "editor", {"editor"}},
    {"dead_frame", "_reused", [](Trial& t) { leave_a_frame(t, true); }, "editor", {"editor"}},
    {"deferred_record", "_changed", change_a_deferred_task, "test", {"editor"}},
    {"deferred_record",
     "_twice",
     install_a_deferred_task_twice,
     "culprit",
     {"culprit", "DTInstall"}},
    {"active_timer", "", prime_twice, "editor", {"editor", "PrimeTime"}},
    {"vbl_self_removal", "", remove_a_vbl_task, "culprit", {"editor", "culprit", "VRemove"}},
    {"slot_mask", "", change_the_mask_in_a_slot_handler, "test", {"editor", "test"}},
    {"stack_in_heap", "", grow_the_stack, "editor", {"editor"}},
    {"installed_twice", "", install_a_timer_twice, "editor", {"editor", "InsTime"}},
    {"freed_block", "", free_a_record, "culprit", {"editor"}},
    {"unbalanced_stack", "", leave_arguments, "editor", {"editor", "Gestalt"}},
};

class EachRule : public testing::TestWithParam<RuleCase> {
 protected:
  using Check = std::function<void(const Trial&, const std::vector<Violation>&)>;

  static void try_it(const std::string& toml, bool breaks, const Check& check) {
    std::vector<Violation> seen;
    on_mac(
        toml,
        [&](Mac& mac) {
          Trial trial{mac, breaks};
          GetParam().trial(trial);
          EXPECT_EQ(trial.deeds, 1);
          check(trial, seen);
        },
        [&](Mac& mac) {
          mac.events.on<Violation>([&](const Violation& one) { seen.push_back(one); });
        });
  }
  static void expect_none(const Trial& /*trial*/, const std::vector<Violation>& seen) {
    for (const Violation& one : seen) ADD_FAILURE() << one.rule << ": " << one.detail;
  }
};

TEST_P(EachRule, IsReportedWithItsTimeTaskAndCalls) {
  try_it("", true, [](const Trial& trial, const std::vector<Violation>& seen) {
    ASSERT_FALSE(seen.empty());
    for (const Violation& one : seen) EXPECT_EQ(one.rule, GetParam().rule) << one.detail;
    const Violation& first = seen.front();
    EXPECT_GE(first.at, trial.from);
    EXPECT_LE(first.at, trial.to);
    EXPECT_EQ(first.task, GetParam().task);
    auto place = first.calls.begin();
    for (const std::string& name : GetParam().calls) {
      place = std::find(place, first.calls.end(), name);
      EXPECT_TRUE(place != first.calls.end()) << name << testing::PrintToString(first.calls);
    }
  });
}

TEST_P(EachRule, SparesItsLawfulTwin) { try_it("", false, expect_none); }

TEST_P(EachRule, CanBeSwitchedOff) {
  try_it("rules." + GetParam().rule + " = false", true, expect_none);
}

INSTANTIATE_TEST_SUITE_P(Rules, EachRule, testing::ValuesIn(rule_cases),
                         [](const auto& one) { return one.param.rule + one.param.variant; });

TEST(RuleChecker, HasATrialForEveryRule) {
  for (const std::string_view name : sw::rule_names) {
    if (name == "primary_init") continue;  // runs before any trial: see CardWithRom
    EXPECT_THAT(rule_cases, testing::Contains(testing::Field(&RuleCase::rule, std::string(name))));
  }
}

TEST(RuleChecker, KeepsTheOthersOnWhenOneIsOff) {
  on_mac("rules.registers = false", [](Mac& mac) {
    mac.events.on<Violation>([&mac](const Violation& one) { mac.log.push_back(one.rule); });
    Trial trial{mac, true};
    prime_twice(trial);
    EXPECT_THAT(mac.log, testing::ElementsAre("active_timer"));
  });
}

TEST(RuleChecker, PutsARepeatedViolationInTheJsonOnceWithItsCount) {
  in_worker([] {
    Mac mac(scenario("duration = '100ms'"));
    Trial trial{mac, true};
    const tb::Json all = tb::json_of(tb::violations_of(mac.run([&] {
      for (int n = 0; n < 3; ++n) trial.in_timer([&] { call(mac, h_lock); });
    })));
    ASSERT_EQ(all.size(), 1U);
    EXPECT_EQ(all[0]["rule"], "unsafe_call");
    EXPECT_EQ(all[0]["task"], "culprit");
    EXPECT_EQ(all[0]["count"], 3);
    EXPECT_EQ(all[0]["calls"].front(), "idle");
    EXPECT_THAT(all[0]["calls"].get<std::vector<std::string>>(), testing::Contains("culprit"));
    EXPECT_THAT(all[0]["detail"].get<std::string>(), testing::HasSubstr("HLock"));
    EXPECT_GT(span(all[0]["at_ns"]), 1ms);
    EXPECT_LT(span(all[0]["at_ns"]), 2ms);
  });
}

}  // namespace
}  // namespace macirq::test::rig
