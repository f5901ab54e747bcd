// Other people's names, polarities, pins and clocks.
#include <fmt/ranges.h>

#include "tb/text/text.h"
#include "tests/rtl/pipeline.h"
#include "tests/rtl/rtl_copy.h"

namespace macirq::test {
namespace {

using testing::HasSubstr;
using testing::Not;

class PortMap : public Pipeline {
 protected:
  Finished check_with(const std::string& map) const {
    folder.write("board.toml", "rtl.encoder = 'enc.sv'\n[rtl.encoder_ports]\n" + map);
    return check({"board.toml"});
  }
};

const std::string odd_encoder = module_of(
    "always @(posedge c) if (wipe) level <= 0; else if (done && mode == 2)\n"
    "  level <= asks[3] ? 3'd7 : asks[2] ? 3'd4 : asks[1] ? 3'd2 : {2'b0, asks[0]};\n"
    "assign {ready, high, low} = {1'b1, ~level};\n",
    "enc",
    "input c, wipe, done, input [3:0] asks, input [1:0] mode, output reg [2:0] level, "
    "output ready, high, output [1:0] low");
const std::string odd_inputs =
    "c = 'clk_i'\nwipe = '!rst_ni'\ndone = 'ready'\nmode = 2\n"
    "asks = '~{nmi_ni, scc_irq_ni, via2_irq_ni, via1_irq_ni}'\n";

TEST_F(PortMap, JoinsExpressionsConstantsBitsAndInversesFromAFileOrTheCommandLine) {
  folder.write("enc.sv", odd_encoder);
  expect_pass(check_with(odd_inputs + "level = '!ipl_no'"));
  expect_pass(check_with(odd_inputs + "level = 'open'\nhigh = 'ipl_no[2]'\nlow = 'ipl_no[1:0]'"));
  expect(check({"board.toml", "--set",
                "rtl.encoder_ports=mode=2'b10,asks=~{nmi_ni,1'b1,via2_irq_ni,via1_irq_ni}"}),
         1, "with SCC asking");
}

TEST_F(PortMap, AWrongEntryIsRefusedWithItsLine) {
  folder.write("enc.sv", odd_encoder);
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"levle = 'open'", "has no such port; did you mean 'level'"},
      {"ipl_no = 'level'", "its own name goes on the left"},
      {"level = 'ipl_n'", "no output of an interrupt encoder.*did you mean 'ipl_no'"},
      {"level = 'nmi_ni'", "no output of an interrupt encoder"},
      {"high = 'ipl_no'", "an output of 1 bit, and 'ipl_no' has 3"},
      {"high = 'ipl_no[3]'", "ipl_no has the bits .2:0."},
      {"done = 'open'", "an input cannot be open"},
      {"done = 2", "too few for 2"},
      {"done = 'nmi && 1'", "'nmi' is no input"},
      {"done = '1; initial $finish'", "not a Verilog expression"},
      {"done = '(nmi_ni'", "not a Verilog expression"},
      {"mode = '10MHz'", "an input of 2 bits"},
      {"done = '0Hz'", "port 'done'"}};
  for (const auto& [entry, cause] : cases) expect(check_with(entry), 2, "board.toml:3: .*" + cause);
  expect(check_with(odd_inputs + "level = '!ipl_no'\nhigh = 'ipl_no[2]'"), 2,
         "board.toml:9: .*level drives ipl_no too, and the two would be at odds");
  expect(check_with(odd_inputs + "high = 'ipl_no[2]'"), 2, "nothing drives some bits of ipl_no");
  expect(check_with("level = '!ipl_no'\nc = 'clk_i'\nwipe = '!rst_ni'\ndone = 'nmi_ni &&'\n"), 2,
         "board.toml:6: port 'done'.*syntax error");
}

TEST_F(PortMap, AClockOrResetThatIsLeftLooseIsAnError) {
  const auto with = [this](const std::string& port, const std::string& logic) {
    return check_source(module_of("reg q;" + logic + logic_with("{2'b10, q}"), "enc",
                                  encoder_ports + ", input " + port));
  };
  expect(with("pixelClk", ""), 2, "nothing drives the input pixelClk, which is a clock");
  expect(with("por_rst_n", ""), 2, "which is a reset.*por_rst_n = \"rst_ni\"");
  expect(with("xtal", "always @(posedge xtal) q <= !q;\n"), 2, "xtal, which is a clock or");
  expect(with("osc", "wire b = !osc; always @(negedge b) q <= !q;\n"), 2, "osc, which is a");
  expect(with("first, burst, clk_sel, unlock", ""), 0, "nothing drives the input unlock");
}

TEST_F(PortMap, OpenCollectorsArePulledUp) {
  expect_pass(check_source(module_of(
      "wire [2:0] on = !nmi_ni ? 3'd7 : !scc_irq_ni ? 3'd4 : !via2_irq_ni ? 3'd2 : "
      "3'(!via1_irq_ni);\n"
      "for (genvar n = 0; n < 3; n++) begin : g assign ipl_no[n] = on[n] ? 1'b0 : 1'bz; end\n")));
}

TEST_F(PortMap, APinThatIsDrivenAgainstTheBoardIsAViolation) {
  const std::string ports =
      "input clk_i, rst_ni, via1_irq_ni, via2_irq_ni, inout scc_irq_ni, nmi_ni, output [2:0] "
      "ipl_no";
  expect_pass(check_source(module_of(logic_with("3'd4"), "enc", ports)));
  expect(check_source(module_of("assign nmi_ni = scc_irq_ni ? 1'bz : 1'b0;\n" + logic_with("3'd4"),
                                "enc", ports)),
         1, "drives nmi_ni while the board does, and the two are at odds");
}

TEST_F(PortMap, AClockThatADelayMakesIsRefusedWithItsLine) {
  for (const char* clock : {"always #5 f = !f;", "initial forever #(2 + 3) f = !f;",
                            "always begin f = 0; #5 f = 1; #5; end", "assign #5 f = !f;"}) {
    expect(check_source(encoder_with(
               fmt::format("logic f; int n;\n{}\nalways @(posedge f) n <= n + 1;", clock))),
           2, "enc.sv:3: this delay makes a clock");
  }
  expect_pass(check_source(encoder_with("logic q; always @(posedge clk_i) q <= #1 nmi_ni;")));
}

class MappedVia : public Pipeline {
 protected:
  /// With the map that `macirq ports` gives.
  Finished validate(const std::string& top, const std::string& more = "") const {
    const Finished ports = folder.macirq({"ports", top, "--include", MACIRQ_SOURCE_DIR "/rtl"});
    EXPECT_THAT(ports.out, HasSubstr("looks like a 6522 VIA")) << ports.err;
    folder.write("via.toml", ports.out);
    Words command = {"validate", "via.toml", "--only",
                     "via1.timer*,via1.ports,via1.vectors,via1.clock"};
    if (!more.empty()) command.insert(command.end(), {"--set", "rtl.via1_ports=" + more});
    return folder.macirq(command);
  }
};

TEST_F(MappedVia, AnFpgaCoreNeedsNoWrapperOnOurClockOrAFastOneOfItsOwn) {
  const std::string core = MACIRQ_SOURCE_DIR "/tests/rtl/fpga_via.sv";
  expect(validate(core), 0, " 0 failed, 0 skipped");
  expect(validate(core, "clock=7.3728MHz"), 0, " 0 failed, 0 skipped");
  expect(validate(core, "clock=1MHz"), 2, "needs at least 3.13344MHz");
}

TEST_F(MappedVia, OneWithThePinsOfTheChipRunsOnPhi2) {
  folder.write("chip.sv", R"(
module chip (input PHI2, RES_n, CS1, CS2_n, RW, CA1, input [3:0] RS, inout [7:0] D, PA, PB,
             inout CA2, CB1, CB2, output IRQ_n, input clk);
  wire [7:0] d, pa, pa_on, pb, pb_on;
  wire irq_n, ca2, ca2_on, cb1, cb1_on, cb2, cb2_on;
  logic was_high;
  always @(posedge clk) was_high <= PHI2;
  via6522 core (.clk_i(clk), .rst_ni(RES_n), .phi2_rise_i(!PHI2 && !was_high),
    .phi2_fall_i(PHI2 && was_high), .cs_i(CS1 && !CS2_n), .we_i(!RW), .rs_i(RS), .data_i(D),
    .data_o(d), .irq_no(irq_n), .ca1_i(CA1), .pa_i(PA), .pa_o(pa), .pa_oe_o(pa_on), .pb_i(PB),
    .pb_o(pb), .pb_oe_o(pb_on), .ca2_i(CA2), .ca2_o(ca2), .ca2_oe_o(ca2_on), .cb1_i(CB1),
    .cb1_o(cb1), .cb1_oe_o(cb1_on), .cb2_i(CB2), .cb2_o(cb2), .cb2_oe_o(cb2_on));
  for (genvar n = 0; n < 8; n++) begin : g
    assign PA[n] = pa_on[n] ? pa[n] : 1'bz;
    assign PB[n] = pb_on[n] ? pb[n] : 1'bz;
  end
  assign D = CS1 && !CS2_n && RW ? d : 8'bz;
  assign CA2 = ca2_on ? ca2 : 1'bz;
  assign CB1 = cb1_on ? cb1 : 1'bz;
  assign CB2 = cb2_on ? cb2 : 1'bz;
  assign IRQ_n = irq_n ? 1'bz : 1'b0;
endmodule
)");
  expect(validate("chip.sv"), 0, " 0 failed, 0 skipped");
  expect(validate("chip.sv", "RW=!we_i || cs_i"), 1, "drives D while the board does");
}

class MappedCard : public Pipeline {
 protected:
  MappedCard() {
    folder.write("card.sv", tb::read_file(MACIRQ_SOURCE_DIR "/tests/rtl/timer_card.sv", 1));
    folder.write("nubus_slave.sv", tb::read_file(MACIRQ_SOURCE_DIR "/rtl/nubus_slave.sv", 1));
  }
  void SetUp() override {
    Pipeline::SetUp();
    if (!IsSkipped()) folder.write("card.toml", folder.macirq({"ports", "card.sv"}).out);
  }

  Finished macirq(Words command, const Words& settings) const {
    command.insert(command.begin() + 1, "card.toml");
    for (const std::string& setting : settings)
      command.insert(command.end(), {"--set", "card.card." + setting});
    return folder.macirq(command);
  }
  Finished run(Words settings, const std::string& duration = "10.5ms") const {
    settings.insert(settings.end(), driver.begin(), driver.end());
    return macirq({"run", "--duration", duration, "--json", "-"}, settings);
  }
  static tb::Json result_of(const Finished& finished) {
    EXPECT_EQ(finished.status, 0) << finished.err;
    return tb::Json::parse(finished.out);
  }

  const Words driver = {"setup=long $0 = 1", "asking=long $8 & 1", "clear=long $8 = 1"};
};

TEST_F(MappedCard, RunsOnThreeStatePinsOrOpenCollectors) {
  for (const char* style : {"OpenCollector=0", "OpenCollector=1"}) {
    const tb::Json result = result_of(run({std::string("rtl_parameters=") + style}));
    EXPECT_EQ(result["sources"]["card"]["served"], 10) << style;
    EXPECT_THAT(result["warnings"].dump(), Not(HasSubstr("never_")));
  }
}

// A period of 31.3344 MHz is 31,913.81 ps. Rounded, it would be 18 ns out in 3 ms.
TEST_F(MappedCard, AClockOfItsOwnIsExactAtAnyRatio) {
  for (const auto& [rate, period] : {std::pair{31'334'400, 94'000}, std::pair{32'768, 100}}) {
    Words settings = driver;
    settings.push_back(fmt::format("rtl_ports=clk100={}Hz", rate));
    settings.push_back(fmt::format("rtl_parameters=Period={}", period));
    ASSERT_EQ(macirq({"run", "--duration", "100ms", "--samples", "all.csv"}, settings).status, 0);
    std::vector<double> times;
    for (const std::string& line : tb::split_at(folder.read("all.csv"), '\n')) {
      if (line.rfind("card,", 0) == 0) times.push_back(std::stod(line.substr(5)));
    }
    ASSERT_GE(times.size(), 32U);
    EXPECT_NEAR(times[31] - times[0], 31 * 1e9 * period / rate, 1.0) << rate;
  }
}

TEST_F(MappedCard, ARunSaysThatItNeverAskedOrWasNeverClocked) {
  const tb::Json warnings = result_of(run({"rtl_ports=clk100=0"}))["warnings"];
  EXPECT_EQ(warnings.at(0)["kind"], "never_clocked");
  EXPECT_EQ(warnings.at(1)["kind"], "never_asked");
  EXPECT_EQ(result_of(run({}, "500us"))["warnings"].at(0)["kind"], "never_asked");
}

TEST_F(MappedCard, WithNoClearOnlyItsProtocolIsCheckedAndTheRestIsListed) {
  expect(macirq({"validate", "--only", "card."}, {}), 0,
         "skip card.card.served it gives no 'clear'.* 1 passed, 0 failed, 6 skipped");
  expect(macirq({"validate", "--only", "card."}, {"rtl_parameters=DecodesBadly=1"}), 1,
         "FAIL card.card.protocol");
  expect(macirq({"run"}, {}), 2, "card.toml:6: card 'card' needs 'clear'");
}

TEST_F(MappedCard, AProgramThatOnlyStartsItLeavesTheRequestsToClear) {
  // MOVE.L #1,$FB000000 and RTS.
  folder.write("start.bin", std::string("\x23\xFC\0\0\0\x01\xFB\0\0\0\x4E\x75", 12));
  folder.write("card.toml",
               folder.read("card.toml") + "\n[[program]]\nname = 'start'\nfile = 'start.bin'\n");
  const tb::Json result =
      result_of(macirq({"run", "--duration", "10ms", "--json", "-", "--set", "os.addressing=32"},
                       {"slot=11", "program=start", "clear=long $8 = 1"}));
  EXPECT_NEAR(result["sources"]["card"]["served"].get<double>(), 10, 1);  // one a millisecond
  EXPECT_THAT(result["log"].dump(), testing::HasSubstr("'start' installed no handler"));
}

TEST_F(MappedCard, AFailureCountsTheRequestsThatCame) {
  Words settings = driver;
  settings.insert(settings.end(), {"period=1ms", "rtl_ports=clk100=5MHz"});  // one in 20 ms
  expect(macirq({"validate", "--only", "card.card.served"}, settings), 1,
         "in 54 ms. Saw 2 requests, and 2 served");
}

TEST_F(MappedCard, ABusMasterGetsNoAllClear) {
  expect(run({"rtl_parameters=WantsTheBus=1"}), 1, "contends with \\$0 on /ARB");
}

TEST_F(MappedCard, AnOutputThatLooksLikeNuBussAndGoesNowhereIsAWarning) {
  std::string scenario;
  for (const std::string& line : tb::split_at(folder.read("card.toml"), '\n')) {
    if (line.rfind("nub_rqstn", 0) != 0 && line.rfind("led", 0) != 0) scenario += line + '\n';
  }
  folder.write("card.toml", scenario);
  std::string card = folder.read("card.sv");
  folder.write("card.sv", card.replace(card.find(", nub_rqstn,"), 12, ", output nub_rqstn,"));
  const Finished finished = run({});
  expect(finished, 0, "the output nub_rqstn goes nowhere; it looks like 'rqst_no'");
  EXPECT_THAT(finished.err, Not(HasSubstr("output led")));
}

}  // namespace
}  // namespace macirq::test
