#pragma once

#include "hw/nubus/backplane.h"
#include "hw/nubus/checked_card.h"
#include "hw/rtl/clocked.h"

namespace macirq::hw {

/// A NuBus card in RTL, at its pins. /CLK is high for three quarters of a clock: the bus changes as
/// it rises, and is sampled as it falls. The card sees every transaction, and at each sampling edge
/// what it drives is held to the protocol.
class RtlCard : public CheckedCard, private ClockedRtl {
 public:
  RtlCard(const sc_core::sc_module_name& name, const RtlDesign& design, const CardConfig& config,
          const Machine& machine, EventStream& events);

  void connect(Backplane& backplane) override;

 private:
  SC_HAS_PROCESS(RtlCard);
  using Port = RtlBlock::Port;

  /// Three-state lines. All are active low at the pins, and active high here.
  struct Shared {
    Shared(const RtlBlock& block, const std::string& name)
        : in(block.port(name + "_ni")),
          out(block.port(name + "_no")),
          enable(block.port(name + "_oe_o")) {}
    bool is_driven() const { return enable.is_high(); }
    std::uint32_t asserted() const { return ~out.get() & enable.get(); }
    bool show(std::uint32_t from_others) const { return in.set(~(from_others | asserted())); }

    Port in;
    Port out;
    Port enable;
  };

  Time access(const Access& access, Time start) override;
  bool inspect(const Access& /*access*/) override { return false; }
  bool wait_for_acknowledge();

  void follow() { update(); }
  void make_edge(Edge edge, Clocks cycle, Time at) override;
  void settle(Time at) override;
  void set_reset(bool active) override;
  bool take_inputs() override;
  bool outputs_differ() const override { return nmrq_n_.is_high() == asking(); }
  void drive_outputs() override { follow_request(nmrq_n_.is_high()); }
  bool must_stay_awake() const override;

  void sample(Time at);
  std::string out_of_turn() const;

  Clock bus_clock_;
  bool drives_high_;  // an open collector gives a 0 by driving nothing
  Backplane* backplane_ = nullptr;
  Alarm bus_changes_{"bus_changes"};
  Clocks cycle_{};
  Clocks last_ack_ = never;
  bool in_reset_ = false;
  Port clock_n_ = block.port("clk_ni");
  Port rqst_n_ = block.port("rqst_no");
  Port nmrq_n_ = block.port("nmrq_no");
  Shared start_{block, "start"};
  Shared ad_{block, "ad"};
  Shared tm_{block, "tm"};
  Shared ack_{block, "ack"};
};

}  // namespace macirq::hw
