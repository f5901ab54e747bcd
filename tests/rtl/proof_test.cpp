// yosys proves the assertions that stand beside the built-in RTL.
#include <gmock/gmock.h>

#include "tb/host/files.h"
#include "tests/support/tools.h"

namespace macirq::test {
namespace {

class Proof : public testing::Test {
 protected:
  void SetUp() override {
    if (!is_on_path("yosys")) GTEST_SKIP() << "yosys is not on the PATH";
  }

  static std::string source_of(const std::string& top) {
    return tb::read_file(MACIRQ_SOURCE_DIR "/rtl/" + top + ".sv", 1);
  }

  static Finished yosys(const std::string& source, const std::string& script) {
    const Folder folder;
    folder.write("design.sv", source);
    return folder.run({"yosys", "-p", script});
  }

  static Finished prove(const std::string& top, const std::string& source,
                        const std::string& parameters = "") {
    const std::string change = parameters.empty() ? "" : "chparam " + parameters + " " + top + "; ";
    return yosys(source, "read_verilog -sv -formal design.sv; " + change + "prep -top " + top +
                             "; async2sync; chformal -cover -remove; dffunmap; "
                             "sat -tempinduct -prove-asserts -set-init-zero -verify -maxsteps 12");
  }

  static void expect_proven(const std::string& top, const std::string& parameters = "") {
    const Finished proof = prove(top, source_of(top), parameters);
    EXPECT_EQ(proof.status, 0) << parameters << proof.err;
    EXPECT_THAT(proof.out, testing::HasSubstr("Import proof for assert"));
    EXPECT_THAT(proof.out, testing::HasSubstr("Induction step proven: SUCCESS!"));
  }

  static void expect_refuted(const std::string& top, const std::string& right,
                             const std::string& wrong, const std::string& parameters = "") {
    std::string source = source_of(top);
    const std::size_t at = source.find(right);
    ASSERT_NE(at, std::string::npos) << right;
    const Finished proof = prove(top, source.replace(at, right.size(), wrong), parameters);
    EXPECT_NE(proof.status, 0) << wrong;
    EXPECT_THAT(proof.err, testing::HasSubstr("proof did fail")) << wrong;
  }
};

TEST_F(Proof, TheEncodersAssertionsHoldForEachNumberOfStages) {
  for (int stages = 0; stages <= 4; ++stages)
    expect_proven("irq_encoder", "-set Stages " + std::to_string(stages));
}

TEST_F(Proof, TheEncodersAssertionsHoldForOtherLevels) {
  expect_proven("irq_encoder", "-set Via1Level 6 -set Via2Level 4 -set NmiLevel 5 -set Stages 1");
}

TEST_F(Proof, ThePlusWiringsAssertionsHold) { expect_proven("irq_wiring_plus"); }

TEST_F(Proof, FailsForAMutatedEncoder) {
  expect_refuted("irq_encoder", "Scc > level", "Scc < level");
  expect_refuted("irq_encoder", "level = Via2;", "level = level | Via2;");
  expect_refuted("irq_encoder", "~chain[3*Stages+:3]", "~chain[3+:3]", "-set Stages 2");
  expect_refuted("irq_encoder", "levels_q <= '0", "levels_q <= '1", "-set Stages 1");
}

TEST_F(Proof, FailsForAMutatedPlusWiring) {
  expect_refuted("irq_wiring_plus", "via1_irq_ni | ~scc_irq_ni}", "via1_irq_ni}");
  expect_refuted("irq_wiring_plus", "{nmi_ni, scc_irq_ni,", "{scc_irq_ni, nmi_ni,");
}

TEST_F(Proof, BothDesignsSynthesiseWithNoLatch) {
  for (const std::string top : {"irq_encoder", "irq_wiring_plus"}) {
    const Finished run =
        yosys(source_of(top), "read_verilog -sv design.sv; synth -top " + top +
                                  "; check -assert; select -assert-none t:*LATCH*");
    EXPECT_EQ(run.status, 0) << run.err;
  }
}

// Memories are left whole, as an FPGA's tools would leave them.
TEST_F(Proof, TheExampleCardsSynthesiseWithNoLatch) {
  std::string all;
  for (const char* part :
       {"nubus_slave", "nubus_master", "nubus_sampler", "nubus_dma_sampler", "nubus_video"})
    all += source_of(part);
  for (const std::string top : {"nubus_dma_sampler", "nubus_video"}) {
    const Finished run = yosys(
        all, "read_verilog -sv design.sv; synth -flatten -top " + top +
                 " -run :fine; techmap; opt -fast; check -assert; select -assert-none t:*LATCH*; "
                 "select -assert-min 50 t:*DFF*");
    EXPECT_EQ(run.status, 0) << run.err;
  }
}

}  // namespace
}  // namespace macirq::test
