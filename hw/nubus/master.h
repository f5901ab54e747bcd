#pragma once

#include "hw/nubus/agent.h"

namespace macirq::hw::nubus {

/// A bus master in C++, which keeps to the rules of arbitration: it asks only while nobody does,
/// and stays parked on the bus until another asks.
class Master : public Agent {
 protected:
  /// A transaction or an attention cycle.
  struct Order {
    Levels start_cycle;
    std::uint32_t written = 0;
    bool locks = false;  ///< keeps the bus for the next order
  };

  Master(Slot id, bool is_parked) : id_(id), is_parked_(is_parked) {}
  ~Master() = default;

  /// What it wants to start in `cycle`. Once it has an order, it must have one until that begins.
  virtual std::optional<Order> order_for(Clocks cycle) const = 0;
  virtual void begin(Clocks /*cycle*/) {}
  virtual void end(const Transaction& transaction) = 0;
  bool is_idle() const { return !is_in_transfer_ && !is_asking_ && !order_for(never); }

 private:
  void rise(const State& bus, Time at) override;
  void see(const Levels& lines, Time at) override;
  void fall(const State& bus, Time at) override;
  bool is_at_rest() const override { return is_idle(); }

  Slot id_;
  bool is_parked_;
  bool is_asking_ = false;
  bool is_holding_ = false;
  bool is_in_transfer_ = false;
  Clocks contended_{};
  std::uint32_t written_ = 0;
};

}  // namespace macirq::hw::nubus
