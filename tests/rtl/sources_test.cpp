// File lists, defines, waivers, data files and VHDL.
#include "tests/rtl/pipeline.h"

namespace macirq::test {
namespace {

using testing::HasSubstr;
using testing::Not;

using Sources = Pipeline;

TEST_F(Sources, AListGivesFilesFoldersDefinesAndOtherLists) {
  folder.write("ip/my inc/levels.svh", "`define TWICE(x) 3'(2 * x)\n");
  folder.write("ip/lib/inner.sv",
               "`include \"levels.svh\"\n" + module_of(logic_with("`TWICE(`HALF)"), "inner"));
  folder.write("ip/top.sv", module_of("`ifdef SIM\ninner i (.*);\n`endif\n"));
  folder.write("ip/sim/more.f", "-y ${LIBRARY} +libext+.sv /* two\nlines */ ip\\top.sv\n");
  folder.write("ip/all.f",
               "\xEF\xBB\xBF// the core\r\n# and more\r\n\"+incdir+my inc\"\r\n"
               "+define+SIM+HALF=2 -sv\r\n-f sim/more.f\r\ntop.sv\r\n");
  const Words list = {"--set", "rtl.encoder=ip/all.f"};
  expect(check(list, {"LIBRARY=lib"}), 0, "1 passed.*all.f:4: '-sv' is left out");
  expect_scc_at(6,
                check({list[0], list[1], "--set", "rtl.encoder_defines=HALF=3"}, {"LIBRARY=lib"}));
  expect(check(list), 2, "more.f:1: the environment has no variable 'LIBRARY'");
}

TEST_F(Sources, ABadListIsRefusedWithItsLine) {
  const auto with_list = [this](const std::string& text) {
    folder.write("a.f", text);
    return check({"--set", "rtl.encoder=a.f"});
  };
  folder.write("model.c", "");
  expect(with_list("\n/*\n*/ absent.v"), 2, "a.f:3: there is no file 'absent.v'");
  expect(with_list("\n-f a.f"), 2, "a.f:2: the list 'a.f' includes itself");
  expect(with_list("-y"), 2, "a.f:1: -y needs a value");
  expect(with_list("model.c"), 2, "a.f:1: 'model.c' is not RTL");
  expect(with_list("// nothing /*"), 2, "names no file");
}

TEST_F(Sources, DefinesComeAsATableAndAWaiverSilencesLintWhereverItIsListed) {
  folder.write("rtl/enc.sv", module_of("wire [1:0] narrow = ipl_no;\n" + logic_with("`SCC")));
  folder.write("lint.vlt", "`verilator_config\nlint_off -rule WIDTH -file \"rtl/enc.sv\"\n");
  folder.write(
      "board.toml",
      "rtl.encoder = ['rtl/enc.sv', 'lint.vlt']\nrtl.encoder_defines = { SCC = \"3'd4\" }");
  const Finished run = check({"board.toml"});
  expect_pass(run);
  EXPECT_EQ(run.err, "");
}

TEST_F(Sources, ReadmemFindsItsFileFromAnywhereSeesAChangeAndMissesItLoudly) {
  folder.write("core/rtl/enc.sv",
               module_of("logic [2:0] levels[1];\ninitial $readmemh(\"data/scc.hex\", levels);\n" +
                         logic_with("levels[0]")));
  const Words options = {"--set", "rtl.encoder=core/rtl/enc.sv"};
  expect(check(options), 2, "loads a memory from 'data/scc.hex', and there is no such file");
  const auto config_with = [&](const char* level, int status) {
    folder.write("core/data/scc.hex", level);
    const Finished run = check({options[0], options[1], "--json", "-"});
    EXPECT_EQ(run.status, status) << run.err;
    return tb::Json::parse(run.out)["config"];
  };
  const tb::Json right = config_with("4\n", 0);
  EXPECT_NE(config_with("3\n", 1), right);
}

TEST_F(Sources, AParameterMayNameAFileThatLiesBesideTheScenario) {
  folder.write("ip/a/b/c/enc.sv",
               module_of("logic [2:0] levels[1];\ninitial $readmemb(File, levels);\n" +
                             logic_with("levels[0] + 3'(More)"),
                         "enc #(parameter File = \"\", More = 0)"));
  folder.write("job/my scc.mem", "011\r\n");
  folder.write("job/board.toml",
               "rtl.encoder = '../ip/a/b/c/enc.sv'\n"
               "rtl.encoder_parameters = { File = 'my scc.mem', More = '0x1' }");
  expect_pass(check({"job/board.toml"}));
}

TEST_F(Sources, ATestBenchAmongThemIsNotTakenForTheTop) {
  expect_pass(
      check_source(encoder_with() + "module bench; logic c; always #5 c = !c; endmodule\n"));
}

const char* const vhdl_encoder = R"(library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
entity Enc is
  generic (Scc : integer := 3);
  port (Via1_n, Via2_n, Scc_n, Nmi_n : in std_logic; Level : out std_logic_vector(2 downto 0));
end;
architecture rtl of Enc is
  signal asks : std_logic_vector(3 downto 0);
begin
  asks <= not (Nmi_n & Scc_n & Via2_n & Via1_n);
  process (asks) begin
    case asks is
      when "0000" => Level <= "000";
      when "0001" => Level <= "001";
      when "0010" | "0011" => Level <= "010";
      when "0100" | "0101" | "0110" | "0111" => Level <= std_logic_vector(to_unsigned(Scc, 3));
      when others => Level <= "111";
    end case;
  end process;
end;
)";

TEST_F(Sources, AGhdlThatIsMissingOrDropsWhenOthersIsRefusedByName) {
  folder.write("enc.vhd", vhdl_encoder);
  const Words options = {"--set", "rtl.encoder=enc.vhd"};
  const Words only_ours = {"PATH=" + folder.path("bin")};
  expect(check(options, only_ours), 2, "VHDL needs GHDL, which is not on the PATH.*Debian 13");
  folder.write(
      "bin/ghdl",
      "#!/bin/sh\n[ $1 = --version ] && echo 'GHDL 2.0.0 (Debian)' || echo 'module known;'\n");
  std::filesystem::permissions(folder.path("bin/ghdl"), std::filesystem::perms::owner_all);
  expect(check(options, only_ours), 2, "GHDL 2.0.0 cannot be used.*when others.*Debian 13");
}

TEST_F(Sources, VhdlRunsThroughASoundGhdl) {
  if (!is_on_path("ghdl")) GTEST_SKIP() << "ghdl is not on the PATH";
  folder.write("my enc.vhd", vhdl_encoder);
  const Finished ports = folder.macirq({"ports", "my enc.vhd"});
  if (folder.run({"ghdl", "--version"}).out.rfind("GHDL 2.0", 0) == 0) {
    expect(ports, 2, "GHDL 2.0.* silently leaves `when others` out");
    GTEST_SKIP() << "this GHDL is faulty: its refusal was checked, and VHDL was not run";
  }
  folder.write("board.toml", ports.out);
  expect_scc_at(3, check({"board.toml"}));
  const Finished run = check({"board.toml", "--set", "rtl.encoder_parameters=Scc=4"});
  expect_pass(run);
  EXPECT_THAT(run.err, Not(HasSubstr("%Warning")));
  folder.write("my enc.vhd", std::string("\n\nentity is\n") + vhdl_encoder);
  expect(check({"board.toml"}), 2, "my enc.vhd:3:");
}

}  // namespace
}  // namespace macirq::test
