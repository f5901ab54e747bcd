#pragma once

#include "hw/rtl/clocked.h"
#include "hw/video/rbv.h"

namespace macirq::hw {

/// An RBV whose interrupt registers are RTL, on the processor's clock. The video stays ours, and
/// takes the writes that are meant for it too. An access is held for at least four clocks, and read
/// data is taken at its end.
class RtlRbv : public Rbv, private ClockedRtl {
 public:
  RtlRbv(const sc_core::sc_module_name& name, const RtlDesign& design, const Machine& machine,
         VideoFetches& fetches, EventStream& events);

  bool shows_flags() const override { return false; }

 private:
  SC_HAS_PROCESS(RtlRbv);

  struct Held {
    bool selected = false;
    bool write = false;
    std::uint32_t offset = 0;
    std::uint8_t value = 0;
  };

  Time access(const Access& access, Time start) override;
  bool inspect(const Access& /*access*/) override { return false; }
  void update(Time at) override;
  void follow() { ClockedRtl::update(); }

  void make_edge(Edge edge, Clocks cycle, Time at) override;
  void set_reset(bool active) override { reset_n_.set_level(!active); }
  bool take_inputs() override;
  bool outputs_differ() const override { return irq_n_.is_high() != irq_driver_.level(); }
  void drive_outputs(Time at) override { irq_driver_.set(irq_n_.is_high(), at); }

  Time shortest_access_;
  Held held_;
  Alarm changed_{"inputs_changed"};
  Alarm blanking_ends_{"blanking_ends"};
  RtlBlock::Port clock_ = block.port("clk_i");
  RtlBlock::Port reset_n_ = block.port("rst_ni");
  RtlBlock::Port select_ = block.port("cs_i");
  RtlBlock::Port write_ = block.port("we_i");
  RtlBlock::Port address_ = block.port("addr_i");
  RtlBlock::Port data_in_ = block.port("data_i");
  RtlBlock::Port data_out_ = block.port("data_o");
  RtlBlock::Port irq_n_ = block.port("irq_no");
  RtlBlock::Port slots_n_ = block.port("slot_ni");
  RtlBlock::Port blanking_ = block.port("blanking_i");
  RtlBlock::Port video_n_ = block.port("video_ni");
  RtlBlock::Port sound_n_ = block.port("sound_ni");
};

}  // namespace macirq::hw
