#pragma once

#include <algorithm>

#include "hw/kernel/pin_driver.h"
#include "models/machine/model.h"

namespace macirq::hw {

/// The pins of any interrupt encoder.
class Encoder : public sc_core::sc_module {
 public:
  sc_core::sc_in<bool> via1_irq_n{"via1_irq_n"};
  sc_core::sc_in<bool> via2_irq_n{"via2_irq_n"};
  sc_core::sc_in<bool> scc_irq_n{"scc_irq_n"};
  sc_core::sc_in<bool> nmi_n{"nmi_n"};
  sc_core::sc_out<std::uint8_t> ipl_n{"ipl_n"};

 protected:
  explicit Encoder(const sc_core::sc_module_name& name) : sc_module(name) {}

  /// Called at the start and at each change of an input. `at` may be ahead of the kernel.
  virtual void encode(Time at) = 0;

  PinDriver<std::uint8_t> ipl_driver_{ipl_n, 7};

 private:
  void end_of_elaboration() override {
    follow([this](Time at) { encode(at); }, via1_irq_n, via2_irq_n, scc_irq_n, nmi_n);
  }
};

/// The GLUE chip's encoder: it shows the highest level that is asked for, and latches nothing.
/// Its real delay is unknown, and here it has none.
class PriorityEncoder : public Encoder {
 public:
  PriorityEncoder(const sc_core::sc_module_name& name, const IrqLevels& levels)
      : Encoder(name), levels_(levels) {}

 private:
  void encode(Time at) override {
    const auto asked = [](bool line_n, Level level) { return line_n ? Level::none : level; };
    const Level highest =
        std::max({asked(via1_irq_n, levels_.via1), asked(via2_irq_n, levels_.via2),
                  asked(scc_irq_n, levels_.scc), asked(nmi_n, levels_.nmi)});
    ipl_driver_.set_soonest(~raw(highest) & 7, at);
  }

  IrqLevels levels_;
};

/// What the Plus and the SE have in an encoder's place: the VIA on /IPL0, the SCC on /IPL1 and the
/// switch on /IPL2, with a gate that withdraws the VIA's line while the SCC asks.
class CompactWiring : public Encoder {
 public:
  explicit CompactWiring(const sc_core::sc_module_name& name) : Encoder(name) {}

 private:
  void encode(Time at) override {
    const unsigned lines = (nmi_n ? 4U : 0U) | (scc_irq_n ? 2U : 0U);
    ipl_driver_.set_soonest(static_cast<std::uint8_t>(lines | (via1_irq_n || !scc_irq_n ? 1U : 0U)),
                            at);
  }
};

}  // namespace macirq::hw
