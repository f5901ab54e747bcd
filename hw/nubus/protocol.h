#pragma once

#include <string>
#include <utility>

#include "hw/nubus/agent.h"

namespace macirq::hw::nubus {

/// Holds one card at its pins to the rules of NuBus, as a master and as a slave.
class Protocol {
 public:
  /// Which of the three-state lines the card drives, be it high or low.
  struct Enables {
    bool start = false;
    bool ack = false;
    bool tm = false;
    bool ad = false;
  };
  /// Each goes on from "card 'adc' in slot $B".
  using Finding = std::optional<std::string>;

  Protocol(const Agent& card, Slot slot, bool may_be_open_collector)
      : card_(card), slot_(slot), drives_high_(!may_be_open_collector) {}

  /// At each sampling edge. Returns the rule that it has broken.
  Finding judge(const State& bus, const Enables& driven, bool drives_ad_high);
  /// What it did in that cycle that a Macintosh tolerates.
  Finding take_remark() { return std::exchange(remark_, std::nullopt); }

  bool is_addressed(const State& bus) const {
    return bus.latest.spans(bus.cycle) && slot_of(bus.latest.address) == slot_;
  }

 private:
  Finding judge_request(const State& bus) const;
  Finding judge_start(const State& bus, const Enables& driven) const;
  Finding judge_transfer(const State& bus, const Enables& driven) const;
  Finding judge_slave(const State& bus, const Enables& driven) const;
  std::string out_of_turn(const State& bus, const Enables& driven) const;
  void follow_master(const State& bus);
  bool has_won(const State& bus) const;

  const Agent& card_;
  Slot slot_;
  bool drives_high_;  // an open collector gives a 0 by driving nothing
  Finding remark_;
  Clocks last_ack_ = never;

  // Of its master, as of the last cycle
  bool asked_ = false;
  bool is_parked_ = false;
  bool is_holding_ = false;
  bool has_resource_lock_ = false;
  Clocks contended_{};
  Clocks unused_{};  // while the bus was its own, and idle
  Clocks last_own_ = never;
  unsigned locked_transactions_ = 0;
  unsigned locked_refusals_ = 0;  // among them
  unsigned marks_ = 0;            // of words in its block
};

}  // namespace macirq::hw::nubus
