#include "tests/sw/guest.h"

namespace macirq::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;

// Traps that the OS leaves free.
constexpr TrapWord os_trap{0xA0F0};
constexpr TrapWord toolbox_trap{0xABF0};

constexpr TrapWord with_bits(TrapWord word, unsigned bits) {
  return static_cast<TrapWord>(raw(word) | bits);
}

void implement(Mac& mac, TrapWord word, Code code) {
  mac.toolbox.set_trap_address(word, new_routine(mac, std::move(code)));
}

// Overwrites what an OS trap's routine may: D0-D2 and A0-A2.
void spoil_trap_registers(Mac& mac) {
  std::fill_n(mac.cpu.regs.d.begin(), 3, 0);
  std::fill_n(mac.cpu.regs.a.begin(), 3, nil);
}

TEST(Traps, TheManagersAreAvailableUnderApplesNumbers) {
  on_mac([](Mac& mac) {
    const std::vector<std::pair<std::uint16_t, std::string>> traps = {
        {0xA033, "VInstall"},    {0xA034, "VRemove"},      {0xA06F, "SlotVInstall"},
        {0xA070, "SlotVRemove"}, {0xA071, "AttachVBL"},    {0xA072, "DoVBLTask"},
        {0xA075, "SIntInstall"}, {0xA076, "SIntRemove"},   {0xA082, "DTInstall"},
        {0xA05D, "SwapMMUMode"}, {0xA055, "StripAddress"}, {0xA96F, "Enqueue"},
        {0xA96E, "Dequeue"},     {0xA975, "TickCount"},    {0xA9C9, "SysError"},
        {0xA850, "InitCursor"},  {0xA851, "SetCursor"},    {0xA852, "HideCursor"},
        {0xA853, "ShowCursor"},  {0xA855, "ShieldCursor"}, {0xA856, "ObscureCursor"}};
    for (const auto& [word, name] : traps) {
      EXPECT_TRUE(mac.toolbox.trap_available(TrapWord{word})) << name;
      const Address routine = mac.toolbox.get_trap_address(TrapWord{word});
      EXPECT_EQ(mac.events.text(mac.cpu.name_of(routine)), name);
    }
    EXPECT_FALSE(mac.toolbox.trap_available(os_trap));
    EXPECT_FALSE(mac.toolbox.trap_available(toolbox_trap));
  });
}

TEST(Traps, AnUnimplementedOneIsSystemError12) {
  expect_crash(
      "", [](Mac& mac) { mac.cpu.trap(os_trap); },
      AllOf(HasSubstr("system error 12"), HasSubstr("$A0F0")));
  expect_crash(
      "", [](Mac& mac) { mac.cpu.trap(toolbox_trap); },
      AllOf(HasSubstr("system error 12"), HasSubstr("$ABF0")));
}

TEST(Traps, SysErrorEndsTheRunAndLeavesItsNumberInDSErrCode) {
  on_mac([](Mac& mac) {
    const Registers before = mac.cpu.regs;
    EXPECT_THROW(mac.toolbox.sys_error(33), SystemError);
    mac.cpu.regs = before;
    EXPECT_EQ(mac.cpu.load(word_at(Address{0xAF0})), 33);
  });
  expect_crash(
      "", [](Mac& mac) { mac.toolbox.sys_error(33); }, HasSubstr("system error 33"));
}

TEST(Traps, TheTablesLieAt400AndE00) {
  on_mac([](Mac& mac) {
    mac.cpu.store(pointer_at(Address{0x400})[0xF0], new_routine(mac, noting(mac, "OS")));
    mac.cpu.store(pointer_at(Address{0xE00})[0x3F0], new_routine(mac, noting(mac, "Toolbox")));
    mac.cpu.trap(os_trap);
    mac.cpu.trap(toolbox_trap);
    EXPECT_THAT(mac.log, ElementsAre("OS", "Toolbox"));
  });
}

TEST(Traps, AnOsRoutineFindsItsTrapWordWithAnyFlagsInD1) {
  on_mac([](Mac& mac) {
    std::vector<std::uint32_t> words;
    implement(mac, os_trap, [&] { words.push_back(mac.cpu.regs.d[1] & 0xFFFF); });
    for (const unsigned flags : {0x000U, 0x100U, 0x600U}) mac.cpu.trap(with_bits(os_trap, flags));
    EXPECT_THAT(words, ElementsAre(0xA0F0, 0xA1F0, 0xA6F0));
  });
}

TEST(Traps, AnOsRoutineGetsTheCallersD0A0AndA1) {
  on_mac([](Mac& mac) {
    Registers before;
    implement(mac, os_trap, [&] { mac.log.push_back(changed_registers(mac, before)); });
    before = mark_registers(mac);
    mac.cpu.trap(os_trap);
    EXPECT_THAT(mac.log, ElementsAre("D1 A7"));
  });
}

TEST(Traps, AnOsTrapChangesOnlyD0) {
  on_mac([](Mac& mac) {
    implement(mac, os_trap, [&] { spoil_trap_registers(mac); });
    const Registers before = mark_registers(mac);
    mac.cpu.trap(os_trap);
    EXPECT_EQ(changed_registers(mac, before), "D0");
  });
}

TEST(Traps, AnOsTrapWithBit8SetAlsoReturnsA0) {
  on_mac([](Mac& mac) {
    implement(mac, os_trap, [&] { spoil_trap_registers(mac); });
    const Registers before = mark_registers(mac);
    mac.cpu.trap(with_bits(os_trap, 0x100));
    EXPECT_EQ(changed_registers(mac, before), "D0 A0");
  });
}

TEST(Traps, AnOsTrapSetsTheConditionCodesFromTheLowWordOfD0) {
  on_mac([](Mac& mac) {
    implement(mac, os_trap, [] {});
    const auto nzvc_after = [&cpu = mac.cpu](std::uint32_t d0) {
      cpu.regs.d[0] = d0;
      cpu.set_sr(StatusRegister{0x200F});
      cpu.trap(os_trap);
      return cpu.sr().bits() & 0xF;
    };
    EXPECT_EQ(nzvc_after(0xFFFF'0000), 0b0100);
    EXPECT_EQ(nzvc_after(0x0000'8000), 0b1000);
    EXPECT_EQ(nzvc_after(0x8000'0080), 0b0000);
  });
}

TEST(Traps, ARoutineRunsAtItsCallersMaskAndAChangeOutlivesIt) {
  on_mac([](Mac& mac) {
    for (const TrapWord word : {os_trap, toolbox_trap}) {
      implement(mac, word, [&] { EXPECT_EQ(mac.cpu.set_mask(Level{5}), Level{3}); });
      mac.cpu.set_mask(Level{3});
      mac.cpu.trap(word);
      EXPECT_EQ(current_mask(mac), 5);
    }
  });
}

TEST(Traps, AToolboxRoutineFindsItsArgumentsAboveTheAddressAfterTheTrap) {
  on_mac([](Mac& mac) {
    Processor& cpu = mac.cpu;
    const auto subtract = [&cpu] {
      const Address top = cpu.regs.sp();
      EXPECT_EQ(cpu.load(Cell<TrapWord>{cpu.load(pointer_at(top)) - 2}), toolbox_trap);
      const int difference = cpu.load(word_at(top + 6)) - cpu.load(word_at(top + 4));
      cpu.store(word_at(top + 8), static_cast<std::int16_t>(difference));
      return Exit::rts(4);
    };
    mac.toolbox.set_trap_address(toolbox_trap, cpu.define("subtract", Role::service, subtract));
    cpu.push<std::int16_t>(0);
    cpu.push<std::int16_t>(50);
    cpu.push<std::int16_t>(8);
    cpu.trap(toolbox_trap, 4);
    EXPECT_EQ(cpu.pop<std::int16_t>(), 42);
  });
}

TEST(Traps, AnAutoPopTrapReturnsToTheAddressThatWasAlreadyOnTheStack) {
  on_mac([](Mac& mac) {
    constexpr TrapWord word = with_bits(toolbox_trap, 0x400);
    Address stack_in_routine = nil;
    implement(mac, toolbox_trap, [&] { stack_in_routine = mac.cpu.regs.sp(); });
    const Address after_trap = mac.cpu.routines().address_of(word) + 2;
    mac.cpu.push(mac.cpu.define("glue's caller", Role::service, [&] {
      mac.log.emplace_back("caller");
      return Exit::jump(after_trap);
    }));
    const Address stack = mac.cpu.regs.sp();
    mac.cpu.trap(word, 4);
    EXPECT_EQ(stack_in_routine, stack);
    EXPECT_THAT(mac.log, ElementsAre("caller"));
  });
}

TEST(Traps, APatchCanGoOnToTheOriginalAndBeTakenOutAgain) {
  on_mac([](Mac& mac) {
    constexpr TrapWord v_remove{0xA034};
    const Address task = vbl_record(mac, 1, [] {});
    const Address original = mac.toolbox.get_trap_address(v_remove);
    mac.toolbox.set_trap_address(v_remove, mac.cpu.define("patch", Role::service, [&] {
      mac.log.emplace_back("patch");
      return Exit::jump(original);
    }));
    EXPECT_EQ(raw(mac.toolbox.v_remove(task)), q_err);
    mac.toolbox.set_trap_address(v_remove, original);
    EXPECT_EQ(raw(mac.toolbox.v_remove(task)), q_err);
    EXPECT_THAT(mac.log, ElementsAre("patch"));
  });
}

TEST(Traps, JDTInstallGoesPastTheTrapTable) {
  on_mac([](Mac& mac) {
    implement(mac, TrapWord{0xA082}, noting(mac, "patch"));
    mac.cpu.regs.a[0] = deferred_record(mac, noting(mac, "task"));
    mac.cpu.call(mac.cpu.load(pointer_at(Address{0xD9C})));
    pass_ticks(mac, 1);
    EXPECT_THAT(mac.log, ElementsAre("task"));
  });
}

TEST(Traps, TheOldFormsOfGetAndSetTrapAddressChooseTheTableByNumber) {
  on_mac([](Mac& mac) {
    Processor& cpu = mac.cpu;
    const auto reaches = [&cpu](std::uint32_t number, Address table) {
      const Address marker{0x1000 + number};
      cpu.regs.d[0] = number;
      cpu.regs.a[0] = marker;
      cpu.trap(TrapWord{0xA047});
      cpu.regs.d[0] = number;
      cpu.regs.a[0] = nil;
      cpu.trap(TrapWord{0xA146});
      return cpu.regs.a[0] == marker && cpu.load(pointer_at(table)[number & 0x1FF]) == marker;
    };
    for (const unsigned number : {0x00U, 0x4FU, 0x54U, 0x57U, 0xA833U}) {
      EXPECT_TRUE(reaches(number, Address{0x400})) << number;
    }
    for (const unsigned number : {0x50U, 0x55U, 0x58U, 0x1FFU, 0xA975U}) {
      EXPECT_TRUE(reaches(number, Address{0xE00})) << number;
    }
  });
}

}  // namespace
}  // namespace macirq::test
