// Sleep must change no result, whatever a design keeps outside its registers.
#include <random>

#include <fmt/format.h>

#include "tests/rtl/pipeline.h"

namespace macirq::test {
namespace {

// Each makes `shown` follow `level` some clocks late, through something that is not a register.
// {0} is that number of clocks.
constexpr std::array<const char*, 10> hiding_places = {
    "logic [2:0] line[]; initial line = new[{0}];\n"
    "always @(posedge clk_i) begin shown <= line[{0} - 1];\n"
    "  for (int n = {0} - 1; n > 0; n--) line[n] = line[n - 1]; line[0] = level; end\n",
    "logic [2:0] line[$];\n"
    "always @(posedge clk_i) begin line.push_back(level);\n"
    "  if (line.size() > {0}) begin shown <= line[0]; line.delete(0); end end\n",
    "int ages[int]; initial ages[0] = 0;\n"
    "always @(posedge clk_i) if (shown != level) begin ages[0] = ages[0] + 1;\n"
    "  if (ages[0] >= {0}) begin shown <= level; ages[0] = 0; end end\n",
    "string age = \"a string that is too long to lie in its object\";\n"
    "always @(posedge clk_i) if (shown != level) begin age.putc(0, age[0] + 1);\n"
    "  if (age[0] >= \"a\" + {0}) begin shown <= level; age.putc(0, \"a\"); end end\n",
    "class Age; int clocks; endclass\nAge age = new;\n"
    "always @(posedge clk_i) if (shown != level) begin age.clocks++;\n"
    "  if (age.clocks >= {0}) begin shown <= level; age.clocks = 0; end end\n",
    "always @(posedge clk_i) if ($urandom % {0} == 0) shown <= level;\n",
    "always @(posedge clk_i) if ($time / 64000 % {0} == 0) shown <= level;\n",
    "import \"DPI-C\" \\rand = function int draw();\n"
    "always @(posedge clk_i) if (draw() % {0} == 0) shown <= level;\n",
    "int file, digit; initial file = $fopen(\"digits.txt\", \"r\");\n"
    "always @(posedge clk_i) if (shown != level) begin void'($fscanf(file, \"%c\", digit));\n"
    "  if (digit % {0} == 0) shown <= level; digit = 0; end\n",
    "always @(posedge clk_i) if ($c32(\"[] {{ static int n; return ++n; }}()\") % {0} == 0) "
    "shown <= level;\n"};

class HiddenState : public Pipeline {
 protected:
  static std::string encoder_that(const std::string& delays) {
    return module_of(
        "wire [2:0] level = !nmi_ni ? 3'd7 : !scc_irq_ni ? 3'd4 : !via2_irq_ni ? 3'd2 : "
        "3'(!via1_irq_ni);\nlogic [2:0] shown = 0;\nassign ipl_no = ~shown;\n" +
        delays);
  }

  tb::Json run(const std::string& lockstep, unsigned seed) const {
    const Finished finished = folder.macirq({"run", "acquisition", "--duration", "40ms", "--seed",
                                             std::to_string(seed), "--set", "rtl.encoder=enc.sv",
                                             "--set", "sim.lockstep=" + lockstep, "--json", "-"});
    EXPECT_LE(finished.status, 1) << finished.err;
    tb::Json result = tb::Json::parse(finished.out);
    return {{"sources", result["sources"]}, {"violations", result["violations"]}};
  }

  void expect_as_in_lockstep(unsigned seed) const {
    std::mt19937 random(seed);
    std::string digits;
    for (int n = 0; n < 100'000; ++n) digits += static_cast<char>('0' + random() % 10);
    folder.write("digits.txt", digits);
    const std::string design =
        fmt::format(fmt::runtime(hiding_places.at(seed % hiding_places.size())), 3 + random() % 6);
    folder.write("enc.sv", encoder_that(design));
    const tb::Json awake = run("true", seed);
    EXPECT_GE(awake["sources"]["tick"]["served"], 2) << design;
    EXPECT_EQ(run("false", seed), awake) << design;
  }
};

TEST_F(HiddenState, OfEachKindGivesTheResultsOfLockstep) {
  for (unsigned seed = 0; seed < hiding_places.size(); ++seed) expect_as_in_lockstep(seed);
}

TEST_F(HiddenState, DISABLED_TrialsOfRandomDesignsGiveTheResultsOfLockstep) {
  for (unsigned seed = 10; seed < 70; ++seed) expect_as_in_lockstep(seed);
}

// Clock 783 of 15.6672 MHz rises at 49.98 µs, and the next at 50.04 µs.
TEST_F(HiddenState, TimeIsTheSimulatedTimeInTheDesignsUnit) {
  folder.write("enc.sv", "`timescale 1ns / 10ps\n" +
                             encoder_with("always @(posedge clk_i) if ($time > 50000) "
                                          "$fatal(1, \"it is %0d\", $time);"));
  expect(folder.macirq({"run", "--set", "rtl.encoder=enc.sv"}), 1, "it is 5004[01] ");
}

TEST_F(HiddenState, FinalBlocksRunAndFilesAreWhole) {
  folder.write("enc.sv", encoder_with(R"(int log, unclosed, empty, falls;
initial begin log = $fopen("log.txt", "w"); unclosed = $fopen("open.txt", "w"); end
initial empty = $fopen("empty.txt", "w");
always @(negedge scc_irq_ni) begin falls++; $fwrite(log, "fall\n"); $fwrite(unclosed, "."); end
final begin $fwrite(log, "%0d in all", falls); $fclose(log); $fatal(1, "a scoreboard"); end)"));
  folder.write("empty.txt", "of an earlier run");
  const Finished run = folder.macirq(
      {"run", "midi", "--duration", "20ms", "--set", "rtl.encoder=enc.sv", "--json", "-"});
  EXPECT_EQ(run.status, 1);
  const tb::Json violation = tb::Json::parse(run.out)["violations"].at(0);
  EXPECT_EQ(violation["rule"], "rtl");
  EXPECT_THAT(violation.value("detail", ""), testing::ContainsRegex("final block.*a scoreboard"));
  const std::size_t falls = folder.read("open.txt").size();
  EXPECT_GT(falls, 10U);
  std::string log;
  for (std::size_t n = 0; n < falls; ++n) log += "fall\n";
  EXPECT_EQ(folder.read("log.txt"), fmt::format("{}{} in all", log, falls));
  EXPECT_EQ(folder.read("empty.txt"), "");
}

TEST_F(HiddenState, DpiThatNeedsTheUsersOwnCodeIsBadInput) {
  expect(check_source(encoder_with(
             "import \"DPI-C\" function void my_model(); always @(posedge clk_i) my_model();")),
         2, "needs 'my_model'");
}

}  // namespace
}  // namespace macirq::test
