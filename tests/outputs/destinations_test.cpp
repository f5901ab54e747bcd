// Every output goes to a descriptor, a pipe, a link or a device as other Unix tools' do.
#include "tests/support/terminal.h"

namespace macirq::test {
namespace {

struct Output {
  std::string name;
  std::string command;  // up to the path
  std::string ending{};
};

class EachOutput : public AtTheTerminal, public testing::WithParamInterface<Output> {
 protected:
  void SetUp() override {
    if (GetParam().ending == ".fst" && !tb::has_fst()) GTEST_SKIP() << "this build has no FST";
    expect_status(0, writing_to("plain"));
    expected_ = read(named("plain"));
    ASSERT_FALSE(expected_.empty());
  }
  static std::string named(const std::string& stem) { return stem + GetParam().ending; }
  static std::string writing_to(const std::string& stem) {
    return "macirq " + GetParam().command + " " + named(stem);
  }
  void expect_whole(const std::string& file, const std::string& before = "",
                    const std::string& after = "") const {
    EXPECT_TRUE(read(file) == before + expected_ + after)
        << file << " has " << read(file).size() << " bytes";
    EXPECT_EQ(shell("ls | grep -c part").out, "0\n");
  }

 private:
  std::string expected_;
};

TEST_P(EachOutput, GoesWhereItsPathLeads) {
  const std::string to_stdout = "ln -sf /dev/stdout " + named("out") + "; ";
  expect_status(0, to_stdout + "echo old >log; " + writing_to("out") + " >>log");
  expect_whole("log", "old\n");
  expect_status(0, "{ echo old; " + writing_to("out") + "; echo new; } >log");
  expect_whole("log", "old\n", "new\n");

  expect_status(0, "mkfifo " + named("pipe") + "; cat " + named("pipe") + " >piped & " +
                       writing_to("pipe") + " && wait $! && test -p " + named("pipe"));
  expect_whole("piped");

  expect_status(
      0, "ln -s new " + named("link") + "; " + writing_to("link") + " && test -L " + named("link"));
  expect_whole("new");

  expect_status(
      0, "ln -s /dev/null " + named("null") + "; " + writing_to("null") + " && test -c /dev/null");
  expect_status(3, "ln -s /dev/full " + named("full") + "; " + writing_to("full"));
}

INSTANTIATE_TEST_SUITE_P(Outputs, EachOutput,
                         testing::Values(Output{"json", "run --duration 20ms --json"},
                                         Output{"csv", "run --duration 20ms --csv"},
                                         Output{"html", "run --duration 20ms --html"},
                                         Output{"samples", "run --duration 20ms --samples"},
                                         Output{"screenshot", "run --duration 20ms --screenshot"},
                                         Output{"vcd", "run --duration 20ms --trace", ".vcd"},
                                         Output{"fst", "run --duration 20ms --trace", ".fst"},
                                         Output{"timeline", "run --duration 20ms --trace", ".json"},
                                         Output{"junit", "validate --only via1.clock --junit"},
                                         Output{"show", "show --json"}),
                         [](const auto& one) { return one.param.name; });

using Destinations = AtTheTerminal;

TEST_F(Destinations, APlainFileKeepsItsPermissionsAndItsOtherNames) {
  expect_status(0,
                "echo old | tee one >two; chmod 640 one; chmod 604 two; ln two other;"
                "macirq run --duration 1ms --json one --csv two");
  EXPECT_EQ(shell("stat -c %a one two").out, "640\n604\n");
  EXPECT_THAT(read("other"), testing::StartsWith("source,"));
  EXPECT_EQ(json("one")["format"], 1);
}

TEST_F(Destinations, ManyMayGoNowhereButOnlyOneToStandardOutput) {
  expect_status(0, "macirq run --duration 1ms --json /dev/null --csv /dev/null --trace /dev/null");
  expect_status(2, "macirq run --duration 1ms --json - --csv /dev/stdout");
  expect_status(2, "macirq run --duration 1ms --json /dev/fd/9");
  expect_status(2, "ln -s loop loop; macirq run --duration 1ms --json loop");
  EXPECT_THAT(shell("macirq run --duration 1ms --trace - | tail -n +1").out,
              testing::HasSubstr("$var"));
}

}  // namespace
}  // namespace macirq::test
