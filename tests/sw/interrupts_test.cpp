#include "tests/sw/guest.h"

namespace macirq::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

constexpr Address lvl1_dt{0x192};
constexpr Address via2_dt{0xD70};

// Goes by what the bus does, and checks that MMU32Bit agrees. $F0000000 is address 0 in 24-bit
// mode, and an empty slot in 32-bit mode.
int address_bits(Mac& mac) {
  int bits = 24;
  try {
    mac.cpu.peek(byte_at(Address{0xF000'0000}));
  } catch (const BusError&) {
    bits = 32;
  }
  EXPECT_EQ(mac.cpu.peek(byte_at(Address{0xCB2})), bits == 32 ? 1 : 0);
  return bits;
}

// Takes over a VIA's timer 2 and its CB1 pin, and makes both ask.
void raise_two_sources(Mac& mac, Address via, Address table, hw::Wire& cb1) {
  Processor& cpu = mac.cpu;
  const auto reg = [via](via::Register which) { return sw::via_register(via, which); };
  for (const via::Source source : {via::Source::cb1, via::Source::t2}) {
    cpu.store(pointer_at(table)[raw(source)], new_routine(mac, [&mac, via, reg, source] {
                EXPECT_EQ(mac.cpu.regs.a[1], via);
                mac.cpu.store(reg(via::Register::flags), via::bit(source));
                mac.log.push_back("bit " + std::to_string(raw(source)) + " at " +
                                  std::to_string(current_mask(mac)));
              }));
    cpu.store(reg(via::Register::enables), via::summary | via::bit(source));
  }
  cpu.store(reg(via::Register::t2_low), 1);
  cpu.store(reg(via::Register::t2_high), 0);
  mac.work(20us);
  request_on(mac, cb1);
}

TEST(PrimaryHandler, CallsAViasSecondaryHandlersLowestBitFirstWithTheViaInA1) {
  on_mac([](Mac& mac) {
    silence_machine(mac);
    mac.cpu.set_mask(Level{2});
    raise_two_sources(mac, mac.os.model.via1, lvl1_dt, mac.board.via1.cb1);
    raise_two_sources(mac, mac.os.model.via2, via2_dt, mac.board.via2().cb1);
    mac.cpu.set_mask(Level::none);
    EXPECT_THAT(mac.log, ElementsAre("bit 4 at 2", "bit 5 at 2", "bit 4 at 1", "bit 5 at 1"));
  });
}

TEST(PrimaryHandler, PassesOverAFlagThatIsNotEnabled) {
  on_mac([](Mac& mac) {
    silence_machine(mac);
    const std::uint32_t ticks = mac.toolbox.tick_count();
    mac.idle(20ms);  // the tick sets its flag, which is bit 1
    raise_two_sources(mac, mac.os.model.via1, lvl1_dt, mac.board.via1.cb1);
    EXPECT_THAT(mac.log, ElementsAre("bit 5 at 1", "bit 4 at 1"));
    EXPECT_EQ(mac.toolbox.tick_count(), ticks);
  });
}

TEST(PrimaryHandler, LetsInOnlyHigherLevelsAndThenRestoresTheMask) {
  on_mac([](Mac& mac) {
    const auto note_mask = [&] { mac.log.push_back(std::to_string(current_mask(mac))); };
    handle_slot(mac, card_slot, [&] {
      note_mask();
      const std::uint32_t ticks = mac.cpu.load(sw::lowmem::ticks);
      at_level_4(mac, note_mask);
      mac.work(20ms);
      EXPECT_EQ(mac.cpu.load(sw::lowmem::ticks), ticks);
      note_mask();
    });
    request_on(mac, mac.board.nmrq_n(card_slot));
    note_mask();
    EXPECT_THAT(mac.log, ElementsAre("2", "4", "2", "0"));
  });
}

TEST(PrimaryHandler, KeepsEveryRegisterAndTheConditionCodesAtEachLevel) {
  on_mac("mouse.moving = true", [](Mac& mac) {
    const auto spoil = [&] {
      spoil_scratch_registers(mac);
      mac.cpu.set_sr(mac.cpu.sr().after_test(0));
      mac.log.emplace_back("spoilt");
    };
    handle_level_4(mac, spoil);
    handle_slot(mac, card_slot, spoil);
    mac.toolbox.v_install(vbl_record(mac, 2, spoil));
    const Registers before = mark_registers(mac);
    mac.cpu.set_sr(StatusRegister{0x201B});
    request_on(mac, mac.board.scc_irq_n);
    request_on(mac, mac.board.nmrq_n(card_slot));
    mac.idle(1100ms);
    EXPECT_EQ(mac.log.size(), 3);
    EXPECT_EQ(changed_registers(mac, before), "");
    EXPECT_EQ(mac.cpu.sr().bits(), 0x201B);
  });
}

TEST(PrimaryHandler, RunsHandlersIn24BitModeAndThenRestoresTheMode) {
  on_mac([](Mac& mac) {
    std::vector<int> modes;
    const auto note_mode = [&] { modes.push_back(address_bits(mac)); };
    handle_slot(mac, card_slot, note_mode);
    for (const Addressing mode : {Addressing::bits32, Addressing::bits24}) {
      mac.toolbox.swap_mmu_mode(mode);
      mac.toolbox.v_install(vbl_record(mac, 1, note_mode));
      const Registers before = mark_registers(mac);
      pass_ticks(mac, 1);
      request_on(mac, mac.board.nmrq_n(card_slot));
      at_level_4(mac, note_mode);
      note_mode();
      EXPECT_EQ(changed_registers(mac, before), "");
    }
    EXPECT_THAT(modes, ElementsAre(24, 24, 24, 32, 24, 24, 24, 24));
  });
}

TEST(PrimaryHandler, RestoresTheModeAtAnyClockOfSwapMMUMode) {
  on_mac([](Mac& mac) {
    silence_machine(mac);
    handle_level_4(mac, [&] { EXPECT_EQ(address_bits(mac), 24); });
    const Clocks start = mac.cpu.clocks();
    mac.toolbox.swap_mmu_mode(Addressing::bits24);
    const Clocks length = mac.cpu.clocks() - start;

    for (Clocks delay{}; delay < length; delay += 1_clk) {
      for (const Addressing mode : {Addressing::bits32, Addressing::bits24}) {
        mac.board.stimulus.hold(mac.board.scc_irq_n, false, mac.cpu.clocks() + delay);
        ASSERT_NE(mac.toolbox.swap_mmu_mode(mode), mode);
        mac.work(10us);
        ASSERT_EQ(address_bits(mac), mode == Addressing::bits32 ? 32 : 24) << raw(delay);
      }
    }
  });
}

TEST(PrimaryHandler, AnInterruptThatNobodyHandlesIsSystemError13) {
  const auto error_13 = HasSubstr("system error 13");
  expect_crash(
      "", [](Mac& mac) { request_on(mac, mac.board.scc_irq_n); }, error_13);
  expect_crash(
      "", [](Mac& mac) { request_on(mac, mac.board.nmi_n); }, error_13);
}

TEST(AddressingMode, BeginsAt24BitsAndSwapMMUModeReturnsTheOldOne) {
  on_mac([](Mac& mac) {
    EXPECT_EQ(address_bits(mac), 24);
    EXPECT_EQ(raw(mac.toolbox.swap_mmu_mode(Addressing::bits32)), 0);
    EXPECT_EQ(raw(mac.toolbox.swap_mmu_mode(Addressing::bits32)), 1);
    EXPECT_EQ(address_bits(mac), 32);
    EXPECT_EQ(raw(mac.toolbox.swap_mmu_mode(Addressing::bits24)), 1);
    EXPECT_EQ(address_bits(mac), 24);
  });
}

TEST(AddressingMode, StripAddressClearsTheTopByteInEitherMode) {
  on_mac([](Mac& mac) {
    for (const Addressing mode : {Addressing::bits24, Addressing::bits32}) {
      mac.toolbox.swap_mmu_mode(mode);
      EXPECT_EQ(mac.toolbox.strip_address(Address{0xFEDC'BA98}), Address{0x00DC'BA98});
    }
  });
}

}  // namespace
}  // namespace macirq::test
