#pragma once

#include "hw/irq/encoder.h"
#include "hw/rtl/clocked.h"
#include "models/machine/machine.h"

namespace macirq::hw {

/// An interrupt encoder in RTL, on the processor's clock.
class RtlEncoder : public Encoder, private ClockedRtl {
 public:
  RtlEncoder(const sc_core::sc_module_name& name, const RtlDesign& design, const Machine& machine,
             EventStream& events);

 private:
  void encode(Time at) override { take_change(at, clock_); }
  void make_edge(Edge edge, Clocks cycle, Time at) override;
  void set_reset(bool active) override { reset_n_.set_level(!active); }
  bool take_inputs() override;
  bool outputs_differ() const override { return ipl_n_.get() != ipl_driver_.level(); }
  void drive_outputs(Time at) override { ipl_driver_.set_soonest(ipl_n_.byte(), at); }

  RtlBlock::Port clock_ = block.port("clk_i");
  RtlBlock::Port reset_n_ = block.port("rst_ni");
  RtlBlock::Port via1_irq_n_ = block.port("via1_irq_ni");
  RtlBlock::Port via2_irq_n_ = block.port("via2_irq_ni");
  RtlBlock::Port scc_irq_n_ = block.port("scc_irq_ni");
  RtlBlock::Port nmi_n_ = block.port("nmi_ni");
  RtlBlock::Port ipl_n_ = block.port("ipl_no");
};

}  // namespace macirq::hw
