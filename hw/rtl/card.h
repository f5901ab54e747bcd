#pragma once

#include "hw/nubus/checked_card.h"
#include "hw/nubus/protocol.h"
#include "hw/rtl/further_clocks.h"
#include "hw/rtl/sleep_watch.h"

namespace macirq::hw {

/// A NuBus card in RTL, at its pins. The backplane clocks it, so it sees every cycle, and at each
/// sampling edge what it drives is held to the protocol.
class RtlCard : public CheckedCard, private nubus::Agent {
 public:
  RtlCard(const sc_core::sc_module_name& name, const RtlDesign& design, const CardConfig& config,
          const Machine& machine, EventStream& events);

  void connect(Backplane& backplane) override;
  bool may_be_master() const override { return may_be_master_; }

 private:
  using Port = RtlBlock::Port;

  /// Three-state lines. All are active low at the pins.
  struct Shared {
    Shared(const RtlBlock& block, const std::string& name)
        : in(block.port(name + "_ni")),
          out(block.port(name + "_no")),
          enable(block.port(name + "_oe_o")) {}
    /// Of up to 8 lines.
    std::uint32_t asserted() const { return ~unsigned{out.byte()} & enable.byte(); }

    Port in;
    Port out;
    Port enable;
  };

  // It is reached at its pins alone.
  Time access(const Access& /*access*/, Time start) override {
    refuse();
    return start;
  }
  bool inspect(const Access& /*access*/) override { return false; }

  void reset() override;
  void rise(const nubus::State& bus, Time at) override;
  void see(const nubus::Levels& lines, Time at) override;
  void fall(const nubus::State& bus, Time at) override;
  void make_own_edge(Time at) override;
  std::int64_t coast(const Clock& quarters, std::int64_t first, std::int64_t end) override;
  bool is_at_rest() const override { return is_asleep_; }
  void tell() override { follow_request(nmrq_n_.is_high()); }
  void outlast_run() override { block_.outlast_run(); }

  bool show(const nubus::Levels& lines);
  void evaluate(Time at);
  void take_outputs();

  RtlBlock block_;
  FurtherClocks further_;
  SleepWatch watch_;
  nubus::Protocol protocol_;
  bool may_be_master_;
  bool has_master_lines_;
  bool is_asleep_ = false;
  std::int64_t next_edge_ = 1;  // even ones rise

  Port clock_n_ = block_.port("clk_ni");
  Port nmrq_n_ = block_.port("nmrq_no");
  Port rqst_in_ = block_.port("rqst_ni");
  Port rqst_out_ = block_.port("rqst_no");
  Port arb_in_ = block_.port("arb_ni");
  Port arb_out_ = block_.port("arb_no");
  Shared start_{block_, "start"};
  Shared ad_{block_, "ad"};
  Shared tm_{block_, "tm"};
  Shared ack_{block_, "ack"};
};

}  // namespace macirq::hw
