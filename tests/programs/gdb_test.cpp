// `run --gdb`, driven by the real GDB and by raw packets.
#include <numeric>
#include <random>

#include <fmt/format.h>

#include "tests/programs/workshop.h"

namespace macirq::test {
namespace {

using testing::ContainsRegex;
using testing::HasSubstr;

// A driver for the general card, which notes how often it has served that.
const std::string counting_driver = R"(#include "toolbox.h"
static SlotIntQElement element;
volatile long served;
volatile long doubled;
int serve(volatile char *card) {
  card[4] = 1;
  served += 1;
  doubled = served + served;
  return 1;
}
SLOT_HANDLER(slot_handler, serve);
int open_driver(long slot) {
  element.sqType = sIQType;
  element.sqAddr = slot_handler;
  element.sqParm = 0xF0000000 | slot << 24 | slot << 20;
  return SIntInstall(&element, slot);
}
DRIVER_ENTRY(start, open_driver);
)";

class Gdb : public Workshop {
 protected:
  static inline const std::string with_card =
      "mouse.moving = true\n" + one_program +
      "[[card]]\nname = 'adc'\nperiod = '1.3ms'\nprogram = 'mine'\n";

  void build_driver() const {
    folder.write("driver.c", counting_driver);
    compile({"-O0", "-g", "-I" MACIRQ_SOURCE_DIR "/examples/m68k", "driver.c"});
  }

  /// What GDB prints. The run's result goes to "debugged.json".
  std::string session(const std::string& toml, const Words& commands) const {
    folder.write("test.toml", toml);
    Words words = {"gdb-multiarch", "-nx", "-batch", "-ex",
                   fmt::format("target remote | '{}' run test.toml --gdb --json debugged.json",
                               program_under_test())};
    for (const std::string& command : commands) words.insert(words.end(), {"-ex", command});
    const Finished finished = folder.run(words);
    return finished.out + finished.err;
  }

  void expect_the_result_of_a_plain_run(const std::string& toml) const {
    macirq_run(toml, {"--json", "plain.json"});
    EXPECT_THAT(folder.read("plain.json"), HasSubstr("latency_ns"));
    EXPECT_EQ(folder.read("debugged.json"), folder.read("plain.json"));
  }

  static std::string packet(const std::string& payload) {
    const auto add = [](unsigned sum, char byte) { return sum + static_cast<unsigned char>(byte); };
    return fmt::format("${}#{:02x}", payload,
                       std::accumulate(payload.begin(), payload.end(), 0U, add) % 256);
  }
  /// What comes back for these bytes.
  Finished raw_session(const std::string& toml, const std::string& bytes) const {
    folder.write("test.toml", toml);
    folder.write("packets", bytes);
    return folder.run({"sh", "-c", R"("$0" run test.toml --gdb --json debugged.json <packets)",
                       program_under_test()});
  }
};

class RealGdb : public Gdb {
 protected:
  void SetUp() override {
    Gdb::SetUp();
    if (!is_on_path("gdb-multiarch")) GTEST_SKIP() << "gdb-multiarch is not on the PATH";
  }
};

TEST_F(RealGdb, BreaksInASlotHandlerReadsStepsAndChangesNoResult) {
  build_driver();
  const std::string said = session(
      with_card, {"break serve",           "ignore 1 4",    "continue",       "print served",
                  "monitor time",          "monitor time",  "next",           "next",
                  "print served",          "monitor where", "monitor queues", "delete",
                  "watch doubled",         "continue",      "continue",       "delete",
                  "rwatch *(long *)0x16A", "continue",      "delete",         "continue"});
  EXPECT_THAT(said, ContainsRegex("Breakpoint 1, serve \\(card=.*\\) at driver.c:6"));
  EXPECT_THAT(said, HasSubstr("$1 = 4\n"));
  EXPECT_THAT(said, HasSubstr("8\t  doubled = served + served;\n$2 = 5\n"));
  EXPECT_THAT(said, HasSubstr("Old value = 10\nNew value = 12\n"));
  EXPECT_THAT(said, HasSubstr("Hardware read watchpoint 3: *(long *)0x16A\n\nValue = "));
  EXPECT_THAT(
      said, HasSubstr("with the mask at 2: idle > level 2 > VIA2 primary > slot dispatcher > adc"));
  EXPECT_THAT(said, ContainsRegex("slot handler \\(slot \\$.\\) at \\$0010....: slot_handler"));
  const std::size_t time = said.find("Time: ");
  ASSERT_NE(time, std::string::npos) << said;
  const std::string line = said.substr(time, said.find('\n', time) + 1 - time);
  EXPECT_THAT(said, HasSubstr(line + line));
  EXPECT_THAT(said, HasSubstr("exited normally"));
  expect_the_result_of_a_plain_run(with_card);
}

TEST_F(RealGdb, StopsAtABrokenRuleAndAtACrash) {
  assemble(R"(
        lea     record,a0
        _VInstall
        wait    3
        moveq   #0,d5
share:  divu    d5,d0
task:   moveq   #4,d0
grab:   _NewPtr
        rts
record: vbl_record task, 1)");
  const std::string said = session(
      one_program, {"continue", "info symbol $pc", "continue", "info symbol $pc", "continue"});
  EXPECT_THAT(said, HasSubstr("unsafe_call: NewPtr"));
  EXPECT_THAT(said,
              ContainsRegex(
                  "SIGTRAP.*\ngrab in section.*SIGSEGV.*\nshare in section.*exited with code 01"));
  expect_the_result_of_a_plain_run(one_program);
}

TEST_F(RealGdb, StepsOverTrapsAndInterruptsAndChangesRegistersAndMemory) {
  assemble(R"(
        lea     record,a0
        _VInstall
        move.w  #3,a0
before: _Delay
after:  move.l  value,d0
        add.l   d1,d0
        rts
task:   move.w  #1,10(a0)
        rts
value:  .long   1
record: vbl_record task, 1)");
  const std::string said = session(
      one_program, {"break *before", "continue", "stepi", "info symbol $pc", "monitor pending",
                    "set $d1 = 40", "set *(long *)&value = 2", "detach"});
  EXPECT_THAT(said, HasSubstr("after in section"));
  EXPECT_THAT(said, HasSubstr("Pending requests:"));
  EXPECT_EQ(Json::parse(folder.read("debugged.json"))["programs"]["mine"]["d0"], 42);
}

TEST_F(Gdb, CtrlCStopsCodeThatSpinsAndAMachineThatIdles) {
  for (const char* source : {"move.w #0x2700,sr; 1: bra.s 1b", "rts"}) {
    assemble(source);
    const Finished finished =
        raw_session(one_program, packet("?") + packet("c") + "\3" + packet("qRcmd,70656e64696e67"));
    EXPECT_THAT(finished.out, HasSubstr(packet("T02"))) << source;
    expect_the_result_of_a_plain_run(one_program);
  }
}

TEST_F(Gdb, ShowsTheRequestsThatWait) {
  assemble("move.w #0x2700,sr; move.w #60000,d0; 1: dbra d0,1b; _Debugger; rts");
  const std::string out =
      raw_session(one_program, packet("c") + packet("qRcmd,70656e64696e67")).out;
  EXPECT_THAT(out, HasSubstr("7469636b2068617320776169746564"));  // "tick has waited"
}

TEST_F(Gdb, KillingWritesNothing) {
  EXPECT_NE(raw_session("duration = '1s'", packet("k")).status, 0);
  EXPECT_THAT(folder.names(), testing::Not(testing::Contains("debugged.json")));
}

TEST_F(Gdb, KeepsStandardOutputToItself) {
  const Finished finished = macirq_run("", {"--gdb", "--json", "-"});
  EXPECT_EQ(finished.status, 2);
  EXPECT_THAT(finished.err, HasSubstr("--gdb"));
}

TEST_F(Gdb, RefusesBadPacketsAndGoesOn) {
  const std::string out =
      raw_session("duration = '20ms'", "$g#00" + packet("mfbb00000,4") + packet("mzz") +
                                           packet(std::string(20'000, 'q')) +
                                           packet("P0=00000001") + packet("m15a,2"))
          .out;
  const std::string error = "+" + packet("E01");
  EXPECT_THAT(out, HasSubstr("-+" + packet("E0e") + error + error + error + "+" + packet("0700")));
}

// None of these changes the machine or ends the session.
TEST_F(Gdb, SurvivesRandomPackets) {
  assemble("rts");
  std::mt19937 random(1);
  const Words beginnings = {
      "m", "p", "Z", "z", "q", "qRcmd,", "qXfer:features:read:target.xml:", "qXfer:exec-file:read",
      "v", "H", "",  "g"};
  std::string bytes;
  for (int n = 0; n < 3000; ++n) {
    std::string payload = beginnings[random() % beginnings.size()];
    for (auto left = random() % 14; left > 0; --left)
      payload += "0123456789abef,,:;-\xFF"[random() % 20];
    bytes += random() % 8 == 0 ? payload : packet(payload);
  }
  const Finished finished = raw_session(one_program, bytes);
  EXPECT_EQ(finished.status, 0) << finished.err;
  expect_the_result_of_a_plain_run(one_program);
}

}  // namespace
}  // namespace macirq::test
