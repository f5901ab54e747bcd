#include <gmock/gmock.h>

#include "tests/rtl/rtl_copy.h"
#include "tests/support/results.h"
#include "tests/support/tools.h"
#include "tests/support/verdicts.h"

namespace macirq::test {
namespace {

using RtlRbv = NeedsVerilator;
using testing::HasSubstr;

TEST_F(RtlRbv, TheBuiltinOnePassesAndServesAsTheCppChipDoes) {
  EXPECT_THAT(failures(verdicts({"machine=iici", "rtl.rbv=builtin"})), testing::IsEmpty());
  const std::string loads = R"(
    machine = "iici"
    duration = "200ms"
    mouse.moving = true
    sound.playing = true
    card = [{ name = "adc", period = "1.3ms", handler = "40us" }])";
  const tb::Json cpp = run(loads)["sources"];
  const tb::Json rtl = run(loads, {"rtl.rbv=builtin"})["sources"];
  for (const char* source : {"video", "sound", "adc"}) {
    EXPECT_EQ(rtl[source]["served"], cpp[source]["served"]) << source;
    EXPECT_NEAR(rtl[source]["latency_ns"]["mean"].get<double>(),
                cpp[source]["latency_ns"]["mean"].get<double>(), 2000)
        << source;
  }
  EXPECT_EQ(rtl, run(loads, {"rtl.rbv=builtin", "sim.lockstep=true"})["sources"]);
}

TEST_F(RtlRbv, FaultsThatRealCoresHadAreFound) {
  const auto first_with = [](const std::string& right, const std::string& wrong) {
    const RtlCopy copy({"rbv.sv"}, {{"rbv.sv", right, wrong}});
    return first_failure(verdicts({"machine=iici", "rtl.rbv=" + copy.list()}, {"rbv.*"}));
  };
  EXPECT_THAT(first_with("(flags & enables_q) == '0", "flags == '0"),
              HasSubstr("/IRQ high when the sound chip asks while it is disabled"));
  EXPECT_THAT(first_with("|| sound_nq &&", "|| write[Flags] && data_i[7] || sound_nq &&"),
              HasSubstr("which must set none"));
}

// It has a port for one slot, and takes the video's request as the board latches it.
TEST_F(RtlRbv, ARelativeIsGuessedAndItsMissingSlotsAreLeftOut) {
  const RtlCopy copy({"rbv.sv"});
  copy.write("relative.sv", R"(
    module relative(input clk_sys, reset, req, we, input [12:0] addr, input [7:0] data_in,
                    output [7:0] data_out, input vblank_irq, slot_irq, asc_irq, output irq_out);
      wire irq_n;
      assign irq_out = !irq_n;
      rbv inner(.clk_i(clk_sys), .rst_ni(!reset), .cs_i(req), .we_i(we), .addr_i(addr), .data_i(data_in),
                .data_o(data_out), .irq_no(irq_n), .slot_ni({!slot_irq, 5'h1F}), .blanking_i(vblank_irq),
                .sound_ni(!asc_irq));
    endmodule)");
  const std::string map = copy.macirq({"ports", "relative.sv", "rbv.sv"}).out;
  EXPECT_THAT(map, HasSubstr("looks like an RBV"));
  copy.write("map.toml", map);
  const Finished checked = copy.macirq({"validate", "map.toml", "--only", "rbv.*,slots.*"});
  EXPECT_EQ(checked.status, 0) << checked.out << checked.err;
  EXPECT_THAT(checked.out, HasSubstr("only one empty slot"));

  copy.write("map.toml", map + "[[card]]\nname = 'adc'\nperiod = '1ms'\nslot = 0xC");
  const Finished refused = copy.macirq({"run", "map.toml"});
  EXPECT_EQ(refused.status, 2);
  EXPECT_THAT(refused.err, HasSubstr("slot $C holds a card"));
}

}  // namespace
}  // namespace macirq::test
