#pragma once

#include <functional>
#include <vector>

#include "models/core/units.h"

namespace macirq::hw {

/// NuBus's shared lines, for cards that are modelled at their pins. They hold the latest
/// transaction, whoever answers it, with every signal active high. Times are NuBus clocks.
class Backplane {
 public:
  /// TM1 and TM0 in the acknowledge cycle.
  enum class Status : std::uint8_t { try_again, timeout, error, complete };

  struct Transaction {
    Clocks start = never;
    Clocks ack = never;
    Address address{};
    unsigned size = 0;
    bool write = false;
    std::uint32_t data = 0;  ///< on its lanes
    Status status = Status::complete;
  };

  struct Levels {
    bool start = false;
    bool ack = false;
    std::uint8_t tm = 0;
    std::uint32_t ad = 0;
  };

  /// With no acknowledge before this clock of a transaction, the board supplies a time-out.
  static constexpr Clocks timeout{256};

  /// `listener` is told of the clock in which the lines will change.
  void listen(std::function<void(Clocks)> listener) { listeners_.push_back(std::move(listener)); }
  bool has_listeners() const { return !listeners_.empty(); }

  /// Starts a transaction for as many of the bytes as one transfer mode can carry.
  void begin(Clocks start, Address address, const std::uint8_t* bytes, unsigned size, bool write);
  /// `bytes` are those of a read, if it has any.
  void acknowledge(Clocks clock, Status status, const std::uint8_t* bytes = nullptr);
  /// The same from a card that drives the lines itself.
  void acknowledge_with(Clocks clock, Status status, std::uint32_t ad);
  /// Takes a read's bytes off their lanes.
  void collect(std::uint8_t* bytes) const;

  const Transaction& transaction() const { return now_; }
  Levels levels(Clocks clock) const;

 private:
  std::uint32_t on_lanes(const std::uint8_t* bytes) const;

  Transaction now_;
  std::vector<std::function<void(Clocks)>> listeners_;
};

/// The slot in whose standard or super space an address lies.
constexpr Slot slot_of(Address address) {
  return static_cast<Slot>(raw(address) >> (raw(address) >> 28 == 0xF ? 24 : 28) & 0xF);
}

}  // namespace macirq::hw
