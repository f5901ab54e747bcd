// Long work: its progress, and what is left when the user or the host stops it.
#include "tests/support/terminal.h"

namespace macirq::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;

class LongWork : public AtTheTerminal {
 protected:
  /// Starts `command`, and once it has had a worker at work for a while, does `action` with the two
  /// in $p and $w.
  static std::string during(const std::string& command, const std::string& action) {
    return command +
           " & p=$!; while w=$(cat /proc/$p/task/$p/children) && [ -z \"$w\" ]; do sleep 0.05; "
           "done; "
           "sleep 2; " +
           action + "; wait $p";
  }
  const std::string ten_days = " --duration 864000s ";
};

TEST_F(LongWork, CtrlCLeavesARunsFilesValidAndMarked) {
  const Finished done = shell(during("macirq run" + ten_days +
                                         "--json r.json --csv r.csv --html r.html --samples s.csv "
                                         "--trace w.vcd --trace t.json --trace-filter os",
                                     "kill -INT $p"));
  EXPECT_EQ(done.status, 130);
  EXPECT_THAT(done.err, AllOf(HasSubstr("partial"), testing::Not(HasSubstr("left"))));
  const tb::Json result = json("r.json");
  EXPECT_EQ(result["partial"], true);
  const tb::Json tick = result["sources"]["tick"];
  EXPECT_NEAR(tick["served"].get<double>(),
              result["simulated_ns"].get<double>() / 1e9 * 783'360 / 13'024, 1.01);
  EXPECT_EQ(read_csv(read("r.csv")).at(0).at("partial"), "true");
  EXPECT_THAT(read("r.html"), HasSubstr("is partial"));
  EXPECT_THAT(shell("tail -qn1 s.csv w.vcd t.json").out,
              AllOf(HasSubstr(",partial,"), HasSubstr("$comment partial"),
                    HasSubstr(R"(],"metadata":{"partial":true}})")));
}

TEST_F(LongWork, ASweepKeepsItsFinishedPointsForALaterMerge) {
  EXPECT_EQ(
      shell(during("macirq sweep --jobs 2 --vary duration=1ms,864000s,864000s,2ms --json r.json",
                   "kill -TERM $p"))
          .status,
      130);
  EXPECT_EQ(json("r.json")["partial"], true);
  ASSERT_EQ(json("r.json")["points"].size(), 1);
  EXPECT_THAT(shell("macirq merge r.json").out, HasSubstr("1 of 4 points"));
}

TEST_F(LongWork, TheCursorKeepsNoDepthThatWasCutShort) {
  EXPECT_EQ(shell(during("macirq cursor" + ten_days +
                             "--jobs 1 --json r.json --html r.html --trace w.vcd",
                         "kill -INT $p"))
                .status,
            130);
  EXPECT_EQ(json("r.json")["partial"], true);
  EXPECT_EQ(json("r.json")["depths"].size(), 0);
  EXPECT_THAT(names(), ElementsAre("r.html", "r.json"));
  expect_status(1, "macirq compare r.json r.json");
}

TEST_F(LongWork, AValidationSkipsWhatItDidNotFinish) {
  EXPECT_EQ(shell(during("macirq validate --set sim.lockstep=true --set cpu.clock=500MHz --only "
                         "clocks --jobs 1 --json r.json",
                         "kill -INT $p"))
                .status,
            130);
  const tb::Json result = json("r.json");
  EXPECT_EQ(result["partial"], true);
  EXPECT_EQ(result["checks"].back()["detail"], "the run was interrupted");
  for (const tb::Json& check : result["checks"]) EXPECT_NE(check["status"], "fail");
}

TEST_F(LongWork, ASecondCtrlCGivesUp) {
  write("r.json", "old");
  EXPECT_EQ(shell(during("macirq run" + ten_days + "--json r.json",
                         "kill -STOP $w; kill -INT $p; sleep 1; kill -INT $p"))
                .status,
            130);
  EXPECT_EQ(read("r.json"), "old");
  EXPECT_THAT(names(), ElementsAre("r.json"));
}

TEST_F(LongWork, AKilledWorkerIsAnErrorThatSparesEarlierFiles) {
  write("r.json", "old");
  const Finished done =
      shell(during("macirq run" + ten_days + "--json r.json --samples s.csv", "kill -KILL $w"));
  EXPECT_EQ(done.status, 3);
  EXPECT_THAT(done.err, HasSubstr("a worker died: Killed"));
  EXPECT_EQ(read("r.json"), "old");
  EXPECT_THAT(names(), ElementsAre("r.json"));
}

TEST_F(LongWork, AKilledWorkerCostsASweepOnePoint) {
  EXPECT_EQ(shell(during("macirq sweep --jobs 1 --vary duration=864000s,1ms --json r.json",
                         "kill -KILL $w"))
                .status,
            1);
  EXPECT_THAT(json("r.json")["points"][0]["detail"], HasSubstr("a worker died"));
  EXPECT_EQ(json("r.json")["points"][1]["status"], "ok");
}

TEST_F(LongWork, ShowsProgressOnATerminal) {
  write("long.sh", during("macirq run" + ten_days, "kill -INT $p"));
  EXPECT_THAT(shell("script -qec 'sh long.sh' /dev/null </dev/null").out,
              testing::ContainsRegex("simulating, [0-9]+ %, about [0-9.]+ (s|min|h) left"));
}

class FailingHost : public AtTheTerminal {};

// A limit on the size of files stands in for a disk that fills during the run.
TEST_F(FailingHost, AFullDiskSparesEarlierFiles) {
  for (const std::string output : {"--trace old.vcd", "--trace old.fst", "--trace old.json",
                                   "--samples old.csv", "--json old.json", "--html old.html"}) {
    const std::string name = output.substr(output.find(' ') + 1);
    if (name == "old.fst" && tb::fst_support() != tb::FstSupport::whole) continue;
    write(name, "old");
    const Finished done = shell("ulimit -f 16; macirq run busy --duration 300ms " + output);
    EXPECT_EQ(done.status, 3) << output;
    EXPECT_THAT(done.err, AllOf(HasSubstr("cannot write"), HasSubstr("File too large"))) << output;
    EXPECT_EQ(read(name), "old");
    EXPECT_THAT(names(), ElementsAre(name));
    std::filesystem::remove(path(name));
  }
}

TEST_F(FailingHost, AClosedPipeIsAnError) {
  const Finished done =
      shell("(macirq run busy --duration 5s --samples - --json r.json; echo $? >&2) | true");
  EXPECT_THAT(done.err, AllOf(HasSubstr("Broken pipe"), testing::EndsWith("3\n")));
  EXPECT_THAT(names(), testing::IsEmpty());
}

TEST_F(FailingHost, APathThatCannotBeWrittenIsRefusedBeforeTheWork) {
  for (const std::string output :
       {"--json no/such", "--csv no/such", "--html no/such", "--samples no/such",
        "--screenshot no/such", "--trace no/such.vcd"}) {
    const Finished done = shell("macirq run --duration 864000s " + output);
    EXPECT_EQ(done.status, 2);
    EXPECT_THAT(done.err, testing::ContainsRegex("no/such.*: cannot write"));
  }
}

}  // namespace
}  // namespace macirq::test
