#pragma once

#include "hw/nubus/backplane.h"
#include "hw/nubus/master.h"

namespace macirq::hw {

/// The bridge as a master, for the processor. It contends with id 0, and so wins only when it is
/// alone. It is parked on the bus from reset.
class BoardMaster final : public nubus::Master {
 public:
  BoardMaster(Backplane& backplane, const Clock& clock, const EventStream& events)
      : Master(Slot::main_board, true), backplane_(backplane), clock_(clock), events_(events) {}

  /// These two suspend the calling thread. A transaction is for as many of the bytes as one
  /// transfer mode carries, and starts once the board has the bus. Returns that cycle.
  Clocks start(Clocks earliest, Address address, const std::uint8_t* bytes, unsigned size,
               bool write);
  const nubus::Transaction& wait_for_end();

  /// It suspends nobody. The processor must leave the bus alone until the cycle has been made,
  /// and a resource lock keeps it until the next.
  void attend(Clocks earliest, nubus::Attention kind, std::uint32_t ad);
  /// Whether the processor has asked for the bus, and has not yet got it.
  bool is_waiting() const { return order_.has_value(); }

  /// The word on its lanes, or nothing if the read fails.
  std::optional<std::uint32_t> read_after_run(Address address);

 private:
  void post(Clocks earliest, const Order& order);
  std::optional<Order> order_for(Clocks cycle) const override {
    return cycle >= start_ ? order_ : std::nullopt;
  }
  void begin(Clocks cycle) override;
  void end(const nubus::Transaction& transaction) override;
  void tell() override { progress_.notify(); }

  Backplane& backplane_;
  Clock clock_;
  const EventStream& events_;
  std::optional<Order> order_;
  Clocks start_{};  // the earliest, until it has begun
  nubus::Transaction ended_;
  bool is_awaited_ = false;
  sc_core::sc_event progress_{"progress"};
};

}  // namespace macirq::hw
