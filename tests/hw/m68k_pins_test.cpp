// The 68k interface with no board around it: what reaches its sockets.
#include "tests/hw/guest.h"

namespace macirq::test {
namespace {

using testing::ElementsAre;

/// Memory with no wait states that notes each transaction.
struct Spy : hw::Target {
  static constexpr std::uint32_t size = 0x1'0000 + Routines::size;

  explicit Spy(const sc_core::sc_module_name& name) : Target(name, size), bytes(size) {
    advertise_dmi();
  }
  Time access(const Access& access, Time start) override {
    offsets.push_back(access.offset);
    inspect(access);
    return start;
  }
  bool inspect(const Access& access) override {
    access.copy(&bytes[access.offset]);
    return true;
  }
  bool grant(std::uint32_t /*offset*/, tlm::tlm_dmi& dmi, hw::DmiTiming* /*timing*/) override {
    dmi.set_dmi_ptr(bytes.data());
    dmi.allow_read_write();
    return true;
  }

  std::vector<std::uint8_t> bytes;
  std::vector<std::uint32_t> offsets;
};

struct BareCpu : sc_core::sc_module {
  BareCpu(const sc_core::sc_module_name& name, CpuType type, bool lockstep)
      : sc_module(name),
        cpu("cpu", {type, Hertz{10'000'000}, CostTable(type), Address{0x1'0000}}, lockstep,
            events) {
    cpu.bus.bind(memory.socket);
    cpu.cpu_space.bind(cpu_space);
    cpu.ipl_n.bind(ipl_n);
    cpu.addressing_32.bind(addressing_32);
    cpu.full_speed.bind(full_speed);
    cpu_space.register_b_transport(this, &BareCpu::acknowledge);
  }

  void acknowledge(tlm::tlm_generic_payload& payload, sc_core::sc_time& /*delay*/) {
    EXPECT_TRUE(payload.is_read());
    EXPECT_FALSE(payload.is_dmi_allowed());
    EXPECT_EQ(payload.get_streaming_width(), payload.get_data_length());
    EXPECT_EQ(payload.get_response_status(), tlm::TLM_INCOMPLETE_RESPONSE);
    acknowledged.push_back(payload.get_address());
    if (answer) payload.set_response_status(*answer);
    ipl_n.write(7);
  }

  void interrupt(unsigned level) {
    cpu.set_mask(Level::none);
    ipl_n.write(~level & 7);
    cpu.look_ahead();
    cpu.spend(24_clk);
  }

  EventStream events;
  hw::Wire full_speed{"full_speed"};
  hw::M68kInitiator cpu;
  Spy memory{"memory"};
  tlm_utils::simple_target_socket<BareCpu> cpu_space{"cpu_space"};
  hw::Lines ipl_n{"ipl_n", 3};
  hw::Wire addressing_32{"addressing_32"};
  std::optional<tlm::tlm_response_status> answer = tlm::TLM_OK_RESPONSE;
  std::vector<std::uint64_t> acknowledged;
};

void on_bare_cpu(CpuType type, bool lockstep, const std::function<void(BareCpu&)>& program) {
  in_worker([&] {
    BareCpu bare("bare", type, lockstep);
    bool returned = false;
    const Address entry = bare.cpu.define("program", Role::foreground, [&] {
      program(bare);
      returned = true;
      return Exit::rts();
    });
    bare.cpu.set_reset_vector(entry, Address{0x8000});
    sc_core::sc_start(hw::to_kernel(1ms));
    EXPECT_TRUE(returned);
  });
}

TEST(DirectAccess, SparesTransactionsUntilItIsInvalidated) {
  on_bare_cpu(CpuType::m68020, false, [](BareCpu& bare) {
    bare.cpu.read(long_at(0x100));
    bare.memory.offsets.clear();
    bare.cpu.write(long_at(0x104), 0x0102'0304);
    EXPECT_EQ(bare.memory.bytes[0x107], 4);
    bare.memory.socket->invalidate_direct_mem_ptr(0x108, 0x108);
    bare.cpu.read(long_at(0x108));
    bare.cpu.read(long_at(0x10C));
    EXPECT_THAT(bare.memory.offsets, ElementsAre(0x108));
  });
}

TEST(DirectAccess, IsNotUsedInLockstepWhereTheKernelKeepsUp) {
  on_bare_cpu(CpuType::m68020, true, [](BareCpu& bare) {
    bare.memory.offsets.clear();
    bare.cpu.read(long_at(0x100));
    bare.cpu.read(long_at(0x104));
    EXPECT_THAT(bare.memory.offsets, ElementsAre(0x100, 0x104));
    EXPECT_EQ(hw::kernel_time(), bare.cpu.time());
  });
}

TEST(Acknowledge, IsAReadWithTheLevelOnA3ToA1AndTheOtherBitsHigh) {
  on_bare_cpu(CpuType::m68020, true, [](BareCpu& bare) {
    for (const unsigned level : {1U, 5U, 7U}) {
      on_vector(bare.cpu, 24 + level, [] {});
      bare.interrupt(level);
    }
    EXPECT_THAT(bare.acknowledged, ElementsAre(0xFFFF'FFF3, 0xFFFF'FFFB, 0xFFFF'FFFF));
  });
}

TEST(Acknowledge, ThatFailsOrIsNotAnsweredGivesTheSpuriousVector) {
  on_bare_cpu(CpuType::m68020, true, [](BareCpu& bare) {
    int spurious = 0;
    on_vector(bare.cpu, 24, [&] { ++spurious; });
    bare.answer = tlm::TLM_ADDRESS_ERROR_RESPONSE;
    bare.interrupt(3);
    bare.answer.reset();
    bare.interrupt(3);
    EXPECT_EQ(spurious, 2);
  });
}

TEST(M68000, MovesALongInTwoCyclesOfFourClocksAndRefusesAnOddWord) {
  for (const bool lockstep : {false, true}) {
    on_bare_cpu(CpuType::m68000, lockstep, [](BareCpu& bare) {
      EXPECT_EQ(clocks_for(bare.cpu, [&] { bare.cpu.read(word_at(0x100)); }), 4);
      EXPECT_EQ(clocks_for(bare.cpu, [&] { bare.cpu.read(long_at(0x100)); }), 8);
      EXPECT_EQ(clocks_for(bare.cpu, [&] { bare.cpu.read(long_at(0x102)); }), 8);
      EXPECT_THROW(bare.cpu.read(word_at(0x101)), ProcessorFault);
    });
  }
}

TEST(M68000, StacksOnlySrAndPc) {
  on_bare_cpu(CpuType::m68000, true, [](BareCpu& bare) {
    Processor& cpu = bare.cpu;
    std::uint32_t frame = 0;
    on_vector(cpu, 26, [&] { frame = raw(cpu.regs.sp()); });
    bare.interrupt(2);
    ASSERT_EQ(frame, raw(cpu.regs.sp()) - 6);
    EXPECT_EQ(cpu.peek(word_at(frame)), 0x2000);
    EXPECT_EQ(cpu.peek(long_at(frame + 2)), raw(cpu.regs.pc));
  });
}

}  // namespace
}  // namespace macirq::test
