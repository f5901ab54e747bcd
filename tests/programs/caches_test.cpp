// The caches and the posted write, as a program on the whole machine meets them.
#include <fmt/format.h>

#include "tests/programs/workshop.h"

namespace macirq::test {
namespace {

using testing::Contains;
using testing::HasSubstr;

class Caches : public Workshop {
 protected:
  void build(const std::string& source) const { assemble(source, {"-m68030"}); }
  Json hold(const std::string& source, const Words& machines,
            const std::string& toml = one_program) const {
    build(source);
    return expect_file_to_hold(machines, toml);
  }
  std::int64_t clocks_on(const std::string& machine, const std::string& source) const {
    return whole(
        hold("ori.w #0x700,sr\n" + source + "\nrts", {machine})["programs"]["mine"]["clocks"]);
  }

  // The card fills `buffer` after the program has read it, and the program goes on after `remedy`.
  static std::string reading_dma(const std::string& before, const std::string& remedy) {
    return fmt::format(R"(
        {}
        ori.w   #0x700,sr
        lea     buffer(pc),a2
        move.l  a2,0xFAA00010
        move.l  #0x55555555,d3
        move.l  d3,(a2)
        tst.l   (a2)
1:      btst    #0,0xFAA00003
        beq.s   1b
        {}
        moveq   #0,d0
        cmp.l   (a2),d3
        seq     d0
        rts
        .balign 256
        .skip   128
buffer: .skip   64)",
                       before, remedy);
  }

  // It takes level 2 for itself, and counts its entries in 20 ms.
  static std::string slot_vector(const std::string& before_return) {
    return fmt::format(R"(
        move.b  #0x40,0x50F26012
        move.l  0x68,a3
        lea     handler(pc),a0
        move.l  a0,0x68
        moveq   #0,d7
        move.l  #60000,d1
1:      subq.l  #1,d1
        bne.s   1b
        ori.w   #0x700,sr
        move.l  a3,0x68
        move.l  d7,d0
        rts
handler:
        btst    #0,0xFCC00003
        bne.s   2f
        addq.l  #1,d7
        rte
2:      move.l  d0,0xFCC00004
        {}
        rte)",
                       before_return);
  }
  const std::string slow_card =
      one_program +
      "[[card]]\nname = 'slow'\nslot = 0xC\nstart = '1ms'\nperiod = '1ms'\nwait_states = 30\n";
};

TEST_F(Caches, ABusMastersWriteDoesNotReachTheDataCache) {
  const std::string toml =
      one_program +
      "[[card]]\nname = 'dma'\nslot = 0xA\nstart = '5ms'\nperiod = '1s'\ndma = '16B'\n";
  const auto is_stale = [&](const char* machine, const std::string& before,
                            const std::string& remedy) {
    return hold(reading_dma(before, remedy), {machine}, toml)["programs"]["mine"]["d0"] != 0;
  };
  EXPECT_TRUE(is_stale("iicx", "", ""));
  EXPECT_FALSE(is_stale("macii", "", ""));
  EXPECT_FALSE(is_stale("iicx", "", "movec cacr,d0; bset #11,d0; movec d0,cacr"));
  EXPECT_FALSE(is_stale("iicx", "", "moveq #3,d0; .word 0xA198"));  // FlushDataCache
  EXPECT_FALSE(is_stale("iicx", "lea buffer(pc),a0; move.w #64,a1; moveq #2,d0; .word 0xA05C", ""));
}

TEST_F(Caches, AnAddressThatWasRamIn24BitModeReachesTheCardAfterASwap) {
  hold(R"(
        ori.w   #0x700,sr
        move.l  #0x11223344,0x180000
        tst.l   0xF9180000
        moveq   #1,d0
        .word   0xA05D
        move.l  0xF9180000,d3
        .word   0xA05D
        cmp.l   0x180000,d3
        must    ne
        rts)",
       {"iicx"});
}

TEST_F(Caches, HwPrivSwapsThemAndSaysHowTheyWere) {
  hold(R"(
        movec   cacr,d3
        same    l, #0x3111, d3
        sub.l   a0,a0
        moveq   #2,d0
        .word   0xA198
        move.l  a0,d3
        same    l, #1, d3
        movec   cacr,d3
        same    l, #0x3011, d3
        move.w  #1,a0
        moveq   #2,d0
        .word   0xA198
        move.l  a0,d3
        same    l, #0, d3
        rts)",
       {"iicx"});
}

TEST_F(Caches, CodeThatAProgramChangesIsStaleUntilItIsFlushed) {
  const auto result_after = [this](const std::string& flush) {
    return hold(fmt::format(R"(
        ori.w   #0x700,sr
        lea     1f(pc),a2
        jsr     (a2)
        move.w  #0x7002,(a2)
        {}
        jmp     (a2)
        .balign 16
1:      moveq   #1,d0
        rts)",
                            flush),
                {"macii"})["programs"]["mine"]["d0"];
  };
  EXPECT_EQ(result_after("nop"), 1);
  EXPECT_EQ(result_after(".word 0xA0BD"), 2);
  EXPECT_EQ(result_after("move.l sp,a0; move.l sp,a1; moveq #16,d0; .word 0xA02E"), 2);
}

// Each turn runs 48 longs of code that take 4 clocks each from the cache, and 5 + 2 from RAM.
TEST_F(Caches, AnOsRoutineDisplacesOnlyWhatCodeOfItsSizeWould) {
  const auto turn = [this](const std::string& call) {
    const auto in = [&](int turns, int longs) {
      return clocks_on("macii",
                       fmt::format("moveq #{},d7; 1: {}; .fill {},4,0x22002200; dbra d7,1b", turns,
                                   call, longs));
    };
    return (in(20, 48) - in(10, 48) - in(20, 0) + in(10, 0)) / 10;
  };
  const std::int64_t after_small = turn(".word 0xA055");  // StripAddress
  EXPECT_NEAR(static_cast<double>(turn("")), 48 * 4, 1);
  EXPECT_GT(after_small, 48 * 4);
  EXPECT_LT(after_small, 48 * 6);
  EXPECT_GE(turn(".word 0xA0BD"), 48 * 7 - 8);
}

// Four reads from each line. The IIci's bursts take 5 clocks to the first, and then there are hits.
TEST_F(Caches, OnlyTheIiciBurstsAndNeverFromRom) {
  const auto gain = [this](const char* machine, const char* from) {
    const auto with = [&](const char* control) {
      return clocks_on(machine,
                       fmt::format("move.l #{},d0; movec d0,cacr; lea {},a0; move.w #499,d7;"
                                   "1: .rept 4; move.l (a0)+,d0; .endr; dbra d7,1b",
                                   control, from));
    };
    return static_cast<double>(with("0x2101") - with("0x3101")) / 500;
  };
  EXPECT_NEAR(gain("iici", "0x180000"), 3 * (8 - 4), 1);
  EXPECT_NEAR(gain("iici", "0x40800000"), 0, 0.1);
  EXPECT_EQ(gain("iicx", "0x180000"), 0);
}

TEST_F(Caches, AHandlerThatReturnsBeforeItsWriteArrivesIsEnteredAgain) {
  const Json hasty = hold(slot_vector(""), {"iici"}, slow_card);
  EXPECT_GE(hasty["programs"]["mine"]["d0"], 15);
  EXPECT_THAT(each(hasty["warnings"], "kind"), Contains("posted_write"));
  EXPECT_THAT(each(hasty["cpu"], "activity"), Contains("re-entry after a posted write"));
  EXPECT_THAT(macirq_run(slow_card, {"--machine", "iici"}).err, HasSubstr("was posted"));

  const Json patient = hold(slot_vector("nop"), {"iici"}, slow_card);
  EXPECT_EQ(patient["programs"]["mine"]["d0"], 0);
  EXPECT_THAT(each(patient["warnings"], "kind"), testing::Not(Contains("posted_write")));
}

TEST_F(Caches, LockstepGivesTheSameBytes) {
  const auto expect_same = [this](const char* machine, const std::string& toml) {
    const auto result = [&](const std::string& lockstep) {
      Json all = result_of(
          toml, {"--machine", machine, "--duration", "40ms", "--set", "sim.lockstep=" + lockstep});
      all["config"].erase("sim.lockstep");
      return all;
    };
    EXPECT_EQ(Json::diff(result("true"), result("false")), Json::array()) << machine;
  };
  build(slot_vector(""));
  expect_same("iici", slow_card);
  // What a call displaces is the same whether its registers move at once or one by one.
  build("1: .word 0xA055; .fill 48,4,0x22002200; bra 1b");
  expect_same("macii", "cost = {save_register = 4, restore_register = 4}\n" + one_program);
  compile({"-m68030", "-DMIX_NO_START", "-Wl,-e,mix", MACIRQ_SOURCE_DIR "/tests/programs/mix.c"});
  const std::string loaded = "mouse.moving = true\n" + one_program +
                             "[[card]]\nname = 'adc'\nperiod = '313us'\njitter = '50us'\n";
  for (const char* machine : {"macii", "iicx", "iici"}) {
    expect_same(machine, loaded);
    expect_same(machine, loaded + "dma = '64B'\n");
  }
}

}  // namespace
}  // namespace macirq::test
