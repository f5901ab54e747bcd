// Measurements on real machines. Each test makes a row of the first table of docs/accuracy.md, and
// requires that page to show it.
#include <fmt/format.h>

#include "tb/host/files.h"
#include "tests/programs/workshop.h"

namespace macirq::test {
namespace {

class RealMachines : public Workshop {
 protected:
  static inline const Words macii = {"--machine", "macii"};
  static inline const Words iicx = {"--machine", "iicx"};
  static inline const Words iici = {"--machine", "iici"};
  static inline const Words iici_with_card = {"--machine", "iici", "--set", "video.card=toby"};
  static constexpr double mac_ii_mhz = 15.6672;

  static void expect_row(const std::string& label, double real, double ours, double percent) {
    const double error = 100 * (ours / real - 1);
    EXPECT_LE(std::abs(error), percent) << label << ": " << ours;
    const std::string page = tb::read_file(MACIRQ_SOURCE_DIR "/docs/accuracy.md", 1);
    const std::size_t at = page.find("\n| " + label + " |");
    const std::string row =
        at == std::string::npos ? "" : page.substr(at, page.find('\n', at + 1) - at);
    const long whole_error = std::lround(error);
    const std::string cells = fmt::format("| {:g} | {:.3g} | {}{} % |", real, ours,
                                          whole_error > 0 ? "+" : "", whole_error);
    // The figures of compiled code hang on the compiler's version, so those need only be near.
    if (label.find("compiled") == std::string::npos) {
      EXPECT_THAT(row, testing::HasSubstr(cells)) << label;
    }
    EXPECT_THAT(row, testing::HasSubstr(fmt::format("| {:g} |", real))) << label;
    fmt::print("| {} {}\n", label, cells);
  }

  Json program_on(Words options, const std::string& duration = "2s") const {
    options.insert(options.end(), {"--duration", duration});
    Json program = result_of(one_program, options)["programs"]["mine"];
    EXPECT_EQ(program["state"], "returned");
    return program;
  }

  /// Clocks for a turn of `body` and a DBRA that lies `place` bytes into a long, with interrupts
  /// off. The OS's part counts too.
  double turn(const Words& machine, const std::string& body, int place = 2,
              const std::string& before = "", int turns = 2000) const {
    const auto nanoseconds = [&](int count) {
      assemble(fmt::format(R"(
        ori.w   #0x700,sr
        lea     0x180000,a0
        {}
        move.w  #{},d6
        jmp     1f
        .balign 256
        .skip   (256 + {} - (2f - 1f)) & 3
1:      {}
2:      dbra    d6,1b
        rts
        .balign 16
return: rts
resume: rte)",
                           before, count - 1, place, body),
               {machine[1] == "plus" ? "-m68000" : "-m68030"});
      return program_on(machine)["ended_ns"].get<double>();
    };
    const double megahertz =
        machine[1] == "iici" ? 25 : mac_ii_mhz / (machine[1] == "plus" ? 2 : 1);
    return (nanoseconds(2 * turns) - nanoseconds(turns)) / turns * megahertz / 1000;
  }

  /// Builds a C function, to be called with its stack at `stack`, or else on the system's.
  void build(const std::string& function, Words arguments, const char* stack = nullptr) const {
    folder.write("start.s",
                 fmt::format(".globl begin\nbegin: move.l %sp,%a2\n{}\njsr {}\n"
                             "move.l %a2,%sp\nrts\n",
                             stack != nullptr ? fmt::format("lea {},%sp", stack) : "", function));
    arguments.insert(arguments.end(), {"start.s", "-Wl,-e,begin"});
    compile(arguments);
  }
  void build_mix(const char* processor, const char* stack = nullptr) const {
    build(
        "mix",
        {processor, "-DMIX_NO_START", "-DMIX_ROUNDS=1", MACIRQ_SOURCE_DIR "/tests/programs/mix.c"},
        stack);
  }
  double seconds_on(const Words& machine) const {
    return program_on(machine, "5s")["ended_ns"].get<double>() / 1e9;
  }
};

TEST_F(RealMachines, LoopsOnA68020) {
  const auto expect = [this](const char* label, const char* body, int place, double real) {
    expect_row(fmt::format("68020: {}, at {}", label, place), real, turn(macii, body, place), 5);
  };
  expect("empty loop", "", 2, 6.01);
  expect("empty loop", "", 0, 7.01);
  expect("`MOVE.W D2,D0`", "move.w d2,d0", 2, 8.01);
  expect("`MOVE.W D2,D0`", "move.w d2,d0", 0, 9.01);
  expect("`LSL.L #8,D3`", "lsl.l #8,d3", 0, 11.01);
  expect("`BFSET D1{0:1}`", "bfset d1{#0:#1}", 2, 20.02);
  for (const int place : {0, 2}) {
    expect_row("68020: `MOVE.W D1,(A0)`, to RAM of 8 clocks", 8.05,
               turn({"--machine", "macii", "--set", "ram.wait_states=5"}, "move.w d1,(a0)", place),
               5);
  }
}

TEST_F(RealMachines, LoopsOnA68030) {
  const auto expect = [this](const char* label, const char* body, double real, double percent = 5,
                             int place = 2) {
    expect_row(fmt::format("68030: {}", label), real,
               turn(iici_with_card, body, place, "move.l #resume,0x80"), percent);
  };
  expect("empty loop, at 0", "", 6.01, 5, 0);
  expect("`MOVE.W D2,D0`, at 2", "move.w d2,d0", 8.03);
  expect("`MULU.W #$5555,D5`", "mulu.w #0x5555,d5", 36.02);
  expect("`MOVE.L (A0),D0`, `LEA 16(A0),A0`", "move.l (a0),d0; lea 16(a0),a0", 18.02);
  expect("`MOVE.L D1,(A0)`, `LEA 16(A0),A0`", "move.l d1,(a0); lea 16(a0),a0", 12.0);
  expect("`BSR.W` to an `RTS`", "bsr.w return", 21.08, 10);
  expect("`TRAP #0` to an `RTE`", "trap #0", 64.1, 10);
}

TEST_F(RealMachines, DelayLoops) {
  expect_row("Macintosh II: TimeDBRA, in turns a µs", 2.619, mac_ii_mhz / turn(macii, ""), 5);
  const auto counting = [this](int count) {
    return turn(iicx, fmt::format("moveq #{},d0; 3: subq.l #1,d0; bcc.s 3b", count));
  };
  expect_row("68030: Linux's delay loop", 8, (counting(20) - counting(10)) / 10, 5);
}

TEST_F(RealMachines, CopiesOverNuBus) {
  const auto microseconds = [this](const char* from, const char* to) {
    const std::string body = fmt::format(
        "lea {},a0; lea {},a1; .rept 4; .rept 8; move.l (a0)+,(a1)+; .endr; .endr; add.w #128,d5",
        from, to);
    return turn(iicx, "and.w #0x3F80,d5;" + body, 2,
                "moveq #0,d5; lea 0x180000,a2; lea 0x190000,a3; lea 0xF9910000,a4", 200) /
           32 / mac_ii_mhz;
  };
  const double within = microseconds("(a2,d5.w)", "(a3,d5.w)");
  expect_row("IIcx: a long's further cost to the video card, in µs", 0.58,
             microseconds("(a2,d5.w)", "(a4,d5.w)") - within, 20);
  expect_row("IIcx: the same from the card", 0.55, microseconds("(a4,d5.w)", "(a3,d5.w)") - within,
             12);
}

TEST_F(RealMachines, TheIicisOwnVideo) {
  build_mix("-m68020", "0x1F0000");
  const double low = seconds_on(iici) / seconds_on(iici_with_card);
  EXPECT_LT(low, 1.1);
  expect_row("IIci: compiled code with its own video, over a card; stack in bank B", 1.08, low, 10);
  build_mix("-m68020");
  expect_row("IIci: the same compiled code with the stack in bank A", 1.08,
             seconds_on(iici) / seconds_on(iici_with_card), 10);
}

TEST_F(RealMachines, OneMachineAgainstAnother) {
  build_mix("-m68000");
  const double plus = seconds_on({"--machine", "plus"});
  const double se = seconds_on({"--machine", "se"});
  expect_row("Classic's speed over the Plus's, in compiled code", 1.15, plus / se, 15);
}

TEST_F(RealMachines, CallsOfTheOs) {
  const Words plus = {"--machine", "plus"};
  const double trap =
      turn(plus, ".word 0xA055", 2, "lea return,a0; move.w #0xA055,d0; .word 0xA247", 500);
  expect_row("68000: dispatch of an OS trap, in µs", 45,
             (trap - turn(plus, "jsr (a2)", 2, "lea return,a2", 500)) / (mac_ii_mhz / 2), 10);
  const std::string reading = "move.l a2,a0; .word 0xA059, 0xA458; moveq #0,d0; .word 0xA05A";
  expect_row("IIci: reading a timer, in µs", 160,
             turn(iici, reading, 2, "move.l a0,a2; .word 0xA458", 200) / 25, 40);
}

// The source is someone else's, so it stays outside the project.
using RealMachineVectors = RealMachines;
TEST_F(RealMachineVectors, X25519OnAnSe30) {
  const char* source = std::getenv("MACIRQ_DONNA");
  if (source == nullptr) GTEST_SKIP() << "MACIRQ_DONNA does not name agl's curve25519-donna.c";
  folder.write("string.h",
               "typedef unsigned size_t; void* memcpy(void*, const void*, size_t);"
               "void* memset(void*, int, size_t);");
  folder.write("main.c", R"(
    #include "string.h"
    void* memcpy(void* to, const void* from, size_t n) {
      for (size_t i = 0; i < n / 4; ++i) ((volatile long*)to)[i] = ((const long*)from)[i];
      return to;
    }
    void* memset(void* to, int byte, size_t n) {
      for (size_t i = 0; i < n / 4; ++i) ((volatile long*)to)[i] = byte;
      return to;
    }
    int curve25519_donna(unsigned char*, const unsigned char*, const unsigned char*);
    /* The first vector of RFC 7748 */
    static const unsigned long scalar[] = {0xa546e36b, 0xf0527c9d, 0x3b16154b, 0x82465edd,
                                           0x62144c0a, 0xc1fc5a18, 0x506a2244, 0xba449ac4};
    static const unsigned long point[] = {0xe6db6867, 0x583030db, 0x3594c1a4, 0x24b15f7c,
                                          0x726624ec, 0x26b3353b, 0x10a903a6, 0xd0ab1c4c};
    unsigned long x25519(void) {
      unsigned long out[8];
      curve25519_donna((void*)out, (const void*)scalar, (const void*)point);
      return out[0];
    })");
  const Words arguments = {"-m68020", "-O3", "-fbuiltin", "-I.", "main.c", source, "-lgcc"};
  build("x25519", arguments);
  EXPECT_EQ(program_on({"--machine", "se30"}, "3s")["d0"], 0xC3DA'5537);
  expect_row("SE/30: X25519 as compiled code, in s", 1.681, seconds_on({"--machine", "se30"}), 10);
  fmt::print("On a IIci, its video makes that {:.3f} times as long",
             seconds_on(iici) / seconds_on(iici_with_card));
  build("x25519", arguments, "0x1F0000");
  const double low = seconds_on(iici) / seconds_on(iici_with_card);
  fmt::print(", or {:.3f} with the stack in bank B\n", low);
  EXPECT_LT(low, 1.1);
}

}  // namespace
}  // namespace macirq::test
