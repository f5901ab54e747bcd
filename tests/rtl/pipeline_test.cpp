// From a user's files to a verdict, through the program.
#include "tests/rtl/pipeline.h"

#include <fmt/format.h>

#include "tb/host/files.h"
#include "tb/results/json.h"
#include "tb/text/text.h"

namespace macirq::test {
namespace {

namespace fs = std::filesystem;
using testing::ContainsRegex;
using testing::HasSubstr;
using testing::Not;

TEST_F(Pipeline, TakesSeveralFilesAndIncludeFoldersRelativeToTheScenarioWithSpacesInTheirPaths) {
  folder.write("my core/the headers/levels.svh", "`define SCC 3'd4\n");
  folder.write("my core/src files/beside.svh", "`define INNER inner\n");
  folder.write("my core/src files/the top.sv",
               "`include \"beside.svh\"\n" + module_of("`INNER i (.*);\n"));
  folder.write("my core/inner.sv",
               "`include \"levels.svh\"\n" + module_of(logic_with("`SCC"), "inner"));
  folder.write("my core/board.toml",
               "rtl.encoder = ['inner.sv', 'src files/the top.sv']\n"
               "rtl.encoder_include = ['the headers']");
  expect_pass(check({"my core/board.toml"}));
  const std::string files = "rtl.encoder=my core/src files/the top.sv,my core/inner.sv";
  expect_pass(check({"--set", files, "--set", "rtl.encoder_include=my core/the headers"}));
  expect(check({"--set", files}), 2, "my core/inner.sv:1:.*levels.svh");
}

TEST_F(Pipeline, TakesParametersAsAnArrayATableOrAnOption) {
  folder.write("enc.sv", module_of(logic_with("On ? 3'(Scc) : 3'd5"),
                                   "enc #(parameter int Scc = 3, parameter bit On = 0)"));
  folder.write("array.toml",
               "rtl.encoder = 'enc.sv'\nrtl.encoder_parameters = ['Scc=4', 'On=true']");
  folder.write("table.toml",
               "rtl.encoder = 'enc.sv'\nrtl.encoder_parameters = { Scc = 4, On = true }");
  expect_pass(check({"array.toml"}));
  expect_pass(check({"table.toml"}));
  expect_pass(
      check({"--set", "rtl.encoder=enc.sv", "--set", "rtl.encoder_parameters=Scc=4,On=true"}));
  expect_scc_at(6, check({"table.toml", "--set", "rtl.encoder_parameters=Scc=6"}));
  expect(check({"table.toml", "--set", "rtl.encoder_parameters=Absent=1"}), 2, "Absent");
  expect(check({"table.toml", "--set", "rtl.encoder_parameters=Scc"}), 2, "NAME=VALUE");
}

TEST_F(Pipeline, FindsTheTopModuleByItsPorts) {
  expect_pass(
      check_source(module_of("assign y = a;\n", "spare", "input a, output y") + encoder_with()));
}

TEST_F(Pipeline, NeedsTheTopNamedIfTwoModulesFit) {
  expect(check_source(encoder_with() + module_of(logic_with("3'd3"), "other")), 2,
         "more than one of the modules enc, other .*rtl.encoder_top");
  const auto with_top = [this](const std::string& top) {
    return check({"--set", "rtl.encoder=enc.sv", "--set", "rtl.encoder_top=" + top});
  };
  expect_pass(with_top("enc"));
  expect_scc_at(3, with_top("other"));
  expect(with_top("absent"), 2, "absent.* not found");
}

TEST_F(Pipeline, TakesPlainVerilogThatUsesNewKeywordsAsNames) {
  expect_pass(check_source(encoder_with("reg priority; always @* priority = nmi_ni;"), "enc.v"));
}

TEST_F(Pipeline, TakesSystemVerilogInAVerilogFile) {
  expect_pass(check_source(encoder_with("logic q; always_comb q = nmi_ni;"), "enc.v"));
}

TEST_F(Pipeline, ASyntaxErrorInPlainVerilogIsNotBlamedOnANewKeyword) {
  const Finished run = check_source(encoder_with("reg priority;\nwire a = ;"), "enc.v");
  expect(run, 2, "enc.v:3:.*syntax error");
  EXPECT_THAT(run.err, Not(HasSubstr("priority")));
}

TEST_F(Pipeline, ASyntaxErrorHasTheUsersPathAndLine) {
  const Finished run = check_source(encoder_with("\nwire a = ;"), "my core/bad one.sv");
  expect(run, 2, "my core/bad one.sv:3:.*syntax error");
  EXPECT_THAT(run.err, Not(HasSubstr("macirq_source")));
}

TEST_F(Pipeline, LintWarningsAreShownEachTimeAndDoNotStopIt) {
  for (int time = 0; time < 2; ++time) {
    const Finished run = check_source(encoder_with("wire [1:0] narrow = ipl_no;"));
    expect_pass(run);
    EXPECT_THAT(run.err, ContainsRegex("%Warning-WIDTH[A-Z]*: enc.sv:2:"));
  }
}

TEST_F(Pipeline, AFloodOfLintIsCutShortAndThenOnlyCounted) {
  std::string body;
  for (int n = 0; n < 20; ++n) body += fmt::format("wire [1:0] narrow{} = ipl_no;\n", n);
  folder.write("enc.sv", encoder_with(body));
  // The folder's name makes the warnings new to the cache.
  const Words options = {"--set", "rtl.encoder=" + folder.path("enc.sv")};
  const Finished first = check(options);
  expect(first, 0, "narrow0 .*narrow4 .* has 20 warnings");
  EXPECT_THAT(first.err, Not(HasSubstr("narrow5")));
  const Finished second = check(options);
  EXPECT_EQ(std::count(second.err.begin(), second.err.end(), '\n'), 1) << second.err;
  const std::string file = tb::trimmed(second.err.substr(second.err.find("are in ") + 7));
  EXPECT_THAT(tb::read_file(file.substr(0, file.find('\n')), 1), HasSubstr("narrow19"));
}

TEST_F(Pipeline, OldHabitsAreWarnings) {
  expect(check_source(
             module_of("reg [2:0] level;\n"
                       "always @(posedge clk_i) if (!rst_ni) level = 0; else level <= "
                       "!nmi_ni ? 7 : !scc_irq_ni ? 4 : !via2_irq_ni ? 2 : 3'(!via1_irq_ni);\n"
                       "wire [2:0] shown; always @* shown = ~level;\n"
                       "assign ipl_no = shown;\n")),
         0, "1 passed.*%Warning-PROCASSWIRE");
}

TEST_F(Pipeline, TheBuiltinDesignsGiveNoLintWarnings) {
  for (const std::string name : {"irq_encoder", "irq_wiring_plus"}) {
    const Finished run = folder.run({"verilator", "--lint-only", "-Wall", "--assert",
                                     MACIRQ_SOURCE_DIR "/rtl/" + name + ".sv"});
    EXPECT_EQ(run.status, 0) << run.err;
  }
}

TEST_F(Pipeline, EachWrongPortIsNamed) {
  const Finished run = check_source(module_of(
      "", "enc",
      "input clk_i, rst_ni, via1_irq_n, via2_irq_ni, output nmi_ni, output [3:0] ipl_no"));
  expect(run, 2, "port via1_irq_ni is missing[^;]*; is it the one called 'via1_irq_n'");
  expect(run, 2, "port scc_irq_ni is missing: it must be an input of 1 bit");
  expect(run, 2, "port nmi_ni is an output of 1 bit, and must be an input of 1 bit");
  expect(run, 2, "port ipl_no is an output of 4 bits, and must be an output of 3 bits");
}

TEST_F(Pipeline, AFurtherInputIsHeldLowWithAWarning) {
  expect(check_source(
             module_of(logic_with("aux_i ? 3'd6 : 3'd4"), "enc", encoder_ports + ", input aux_i")),
         0, "nothing drives the input aux_i");
}

TEST_F(Pipeline, MissingAndEmptyFilesAreBadInput) {
  expect(check({"--set", "rtl.encoder=absent.sv"}), 2, "there is no file 'absent.sv'");
  expect(check_source(""), 2, "[Nn]o top level module");
}

TEST(WithoutVerilator, AskingForRtlSaysWhatToInstallAndAllElseWorks) {
  const Folder folder;
  std::vector<std::string> command = {
      "env",    "PATH=" + folder.path(""), program_under_test(), "validate",
      "--only", "encoder.levels"};
  EXPECT_EQ(folder.run(command).status, 0);
  command.insert(command.end(), {"--set", "rtl.encoder=builtin"});
  const Finished run = folder.run(command);
  EXPECT_EQ(run.status, 2);
  EXPECT_THAT(run.err, HasSubstr("apt install verilator"));
}

TEST_F(Pipeline, TwoRunsShareAColdCacheThatGoesByContent) {
  const Words own_cache = {"MACIRQ_CACHE=" + folder.path("the cache")};
  const auto cached = [this] {
    std::map<fs::path, fs::file_time_type> files;
    for (const auto& file : fs::directory_iterator(folder.path("the cache")))
      files[file.path().filename()] = file.last_write_time();
    return files;
  };
  const std::string source = "`include \"scc.svh\"\n" + module_of(logic_with("`SCC"));
  for (const std::string place : {"a/", "b/"}) {
    folder.write(place + "enc.sv", source);
    folder.write(place + "scc.svh", "`define SCC 3'd4\n");
  }
  expect(folder.run({"env", own_cache[0], "sh", "-c",
                     R"("$@" & first=$!; "$@"; second=$?; wait $first && exit $second)", "sh",
                     program_under_test(), "validate", "--only", "levels", "--set",
                     "rtl.encoder=a/enc.sv"}),
         0, "1 passed.*1 passed");
  const auto after_first = cached();
  EXPECT_EQ(after_first.size(), 2U) << "Verilator's library and the design, with nothing half made";

  const Words elsewhere = {"--set", "rtl.encoder=b/enc.sv"};
  expect_pass(check(elsewhere, own_cache));
  EXPECT_TRUE(cached() == after_first) << "the same content was compiled again";

  // Neither the size nor the date of the included file tells of this change.
  const auto date = fs::last_write_time(folder.path("b/scc.svh"));
  folder.write("b/scc.svh", "`define SCC 3'd3\n");
  fs::last_write_time(folder.path("b/scc.svh"), date);
  expect_scc_at(3, check(elsewhere, own_cache));
  EXPECT_EQ(cached().size(), 4U) << "a second design, and Verilator's headers precompiled";

  // Cut short, a library loads, and crashes when it is used. Another design's loads and runs.
  const auto is_first = [&after_first](const fs::path& name) {
    return after_first.count(name) > 0;
  };
  std::map<bool, std::string> libraries;
  for (const auto& [name, written] : cached()) {
    if (name.extension() == ".so") libraries[is_first(name)] = "the cache" / name;
  }
  for (const std::string& wrong :
       {folder.read(libraries[true]).substr(0, 9000), folder.read(libraries[false])}) {
    folder.write(libraries[true], wrong);
    expect_pass(check({"--set", "rtl.encoder=a/enc.sv"}, own_cache));
  }
}

// After each change of its inputs, an encoder is given a clock on trial to see whether it may
// sleep.
TEST_F(Pipeline, ATrialClockNeitherPrintsNorStopsNorCounts) {
  folder.write("enc.sv", encoder_with("reg was = 1; int falls = 0; always @(posedge clk_i) begin "
                                      "was <= via1_irq_ni; if (was && !via1_irq_ni) begin "
                                      "falls <= falls + 1; $display(\"fall %0d\", falls); "
                                      "if (falls == 2) $fatal(1, \"enough\"); end end"));
  const auto run_with = [this](const std::string& lockstep) {
    const Finished run = folder.run({program_under_test(), "run", "--set", "rtl.encoder=enc.sv",
                                     "--set", "sim.lockstep=" + lockstep, "--json", "r.json"});
    expect(run, 1, "fall 0 .*fall 1 .*fall 2");
    Words printed;
    for (const std::string& line : tb::split_at(run.err, '\n')) {
      if (tb::starts_with(line, "Info:")) printed.push_back(line);
    }
    EXPECT_EQ(printed.size(), 3U);
    return std::pair(printed, tb::Json::parse(folder.read("r.json"))["violations"]);
  };
  const auto sleeping = run_with("false");
  EXPECT_THAT(sleeping.second.dump(), HasSubstr("enough"));
  EXPECT_EQ(sleeping, run_with("true"));
}

TEST_F(Pipeline, TheResultTellsDesignsApartAndHasNoPathOfTheHost) {
  const auto result_for = [this](const std::string& place, const std::string& header) {
    folder.write(place + "/inc/a.svh", header);
    folder.write(place + "/enc.sv", encoder_with("`include \"a.svh\""));
    return check({"--set", "rtl.encoder=" + folder.path(place + "/enc.sv"), "--set",
                  "rtl.encoder_include=" + folder.path(place + "/inc"), "--json", "-"})
        .out;
  };
  const std::string stops = "always @(negedge nmi_ni) $fatal(1, \"no\");\n";
  const std::string here = result_for("here", stops);
  EXPECT_THAT(here, HasSubstr("a.svh:1"));
  EXPECT_THAT(here, Not(HasSubstr("macirq test")));
  EXPECT_THAT(here, Not(HasSubstr("macirq_source")));
  EXPECT_EQ(here, result_for("far away", stops));
  EXPECT_NE(tb::Json::parse(here)["config"],
            tb::Json::parse(result_for("here", stops + "// changed\n"))["config"]);
}

TEST_F(Pipeline, OscillatingLogicFailsWithAClearMessage) {
  expect(
      check_source(module_of("wire ring = ~(ring & !scc_irq_ni);\n" + logic_with("{ring, 2'b0}"))),
      1, "never settles.* enc.sv:[0-9]+ .*oscillates");
}

TEST_F(Pipeline, AnEndlessLoopIsGivenUp) {
  expect(check_source(module_of("logic [2:0] n;\n"
                                "always @(posedge clk_i) while (!scc_irq_ni) n = n + $random;\n" +
                                logic_with("n"))),
         1, "never settles.*loop has no end");
}

TEST_F(Pipeline, FatalIsAResultOfValidateAndOfRun) {
  expect(check_source(encoder_with(
             R"(always @(posedge clk_i) if (!via1_irq_ni) $fatal(1, "code %0d", 6 * 7);)")),
         1, "FAIL .*enc.sv:2: .*code 42");
  const Finished run = folder.macirq({"run", "--set", "rtl.encoder=enc.sv", "--json", "-"});
  EXPECT_EQ(run.status, 1);
  const tb::Json violation = tb::Json::parse(run.out)["violations"].at(0);
  EXPECT_EQ(violation["rule"], "rtl");
  EXPECT_THAT(violation.value("detail", ""), HasSubstr("code 42"));
}

TEST_F(Pipeline, FatalAtPowerOnIsAResult) {
  expect(check_source(encoder_with(R"(initial $fatal(1, "bad build");)")), 1,
         "FAIL .*enc.sv:2: .*bad build");
}

TEST_F(Pipeline, FinishIsAResultAndTheOtherChecksRun) {
  folder.write("enc.sv", encoder_with("always @(posedge clk_i) if (!nmi_ni) $finish;"));
  expect(check({"--set", "rtl.encoder=enc.sv", "--only", "via1.clock"}), 1,
         "called \\$finish at enc.sv:2.*1 passed, 1 failed");
}

TEST_F(Pipeline, AFailedAssertionIsNamed) {
  expect(check_source(encoder_with("always @(posedge clk_i) no_nmi: assert (nmi_ni);")), 1,
         "FAIL .*enc.sv:2: Assertion failed in .*no_nmi");
}

TEST_F(Pipeline, DisplayGoesToStandardErrorAndIsCutShort) {
  folder.write(
      "enc.sv",
      encoder_with(
          R"(int n; always @(posedge clk_i) begin n <= n + 1; $display("clock %0d", n); end)"));
  const Finished run = check({"--set", "rtl.encoder=enc.sv", "--json", "-"});
  expect(run, 0, "clock 1 .*clock 2 .*not shown");
  EXPECT_TRUE(tb::Json::accept(run.out)) << run.out;
  EXPECT_LT(std::count(run.err.begin(), run.err.end(), '\n'), 200);
}

TEST_F(Pipeline, WhatIsLeftInForOtherSimulatorsDoesNoHarm) {
  folder.write("enc.sv", encoder_with(R"(initial begin
    if ($test$plusargs("fail")) $fatal;
    $dumpfile("own.vcd"); $dumpvars;
    $fdisplay(32'h8000_0001, "for standard output");
  end)"));
  const Finished run = check({"--set", "rtl.encoder=enc.sv", "--json", "-"});
  expect(run, 0, "for standard output");
  EXPECT_TRUE(tb::Json::accept(run.out)) << run.out;
}

TEST_F(Pipeline, InnerSignalsAppearInTheWaveform) {
  expect_pass(
      check({"--set", "rtl.encoder=" MACIRQ_SOURCE_DIR "/tests/rtl/harmless_encoders/submodule.sv",
             "--trace", "wave.vcd"}));
  const std::string wave = folder.read("wave.vcd");
  const std::size_t name = wave.find(" stages ", wave.find("$scope module line "));
  ASSERT_NE(name, std::string::npos);
  const std::size_t code = wave.rfind(' ', name - 1);
  // Level 4 enters the line, and then fills it.
  for (const std::string value : {"100", "100100100100"})
    EXPECT_THAT(wave, HasSubstr(value + wave.substr(code, name - code) + "\n"));
}

}  // namespace
}  // namespace macirq::test
