// NuBus's shared lines. Every signal is active high here, and times are NuBus clocks.
#pragma once

#include <tuple>

#include "models/core/units.h"

namespace macirq::hw::nubus {

/// TM1 and TM0 in an acknowledge cycle, and in an attention cycle.
enum class Status : std::uint8_t { try_again, timeout, error, complete };
enum class Attention : std::uint8_t { cache, resource_lock, reserved, null };

/// TM1 and TM0 in a start cycle. A slave marks a word of a block with TM0 alone.
constexpr std::uint32_t tm_write = 2;
constexpr std::uint32_t tm_byte = 1;
constexpr std::uint32_t tm_mark = 1;

/// The board acknowledges in the last of so many clocks, if nobody else has.
constexpr Clocks timeout{256};

struct Levels {
  bool start = false;
  bool ack = false;
  bool rqst = false;
  std::uint32_t tm = 0;
  std::uint32_t arb = 0;
  std::uint32_t ad = 0;

  bool is_attention() const { return start && ack; }
  bool marks_a_word() const { return !start && !ack && tm == tm_mark; }

  Levels& operator|=(const Levels& other) {
    start |= other.start;
    ack |= other.ack;
    rqst |= other.rqst;
    tm |= other.tm;
    arb |= other.arb;
    ad |= other.ad;
    return *this;
  }
  friend bool operator==(const Levels& a, const Levels& b) {
    return std::tie(a.start, a.ack, a.rqst, a.tm, a.arb, a.ad) ==
           std::tie(b.start, b.ack, b.rqst, b.tm, b.arb, b.ad);
  }
};

/// The lines of ARB that a contender drives: its id, down to where it sees a higher one.
constexpr std::uint32_t bid(Slot id, std::uint32_t arb) {
  const std::uint32_t against = arb & ~unsigned{raw(id)};
  return against == 0 ? raw(id) : raw(id) & ~0U << (31 - __builtin_clz(against));
}

constexpr bool wins(Slot id, std::uint32_t arb) { return (arb & ~unsigned{raw(id)}) == 0; }

constexpr Clocks contest{2};

/// The slot in whose standard or super space an address lies.
constexpr Slot slot_of(Address address) {
  return static_cast<Slot>(raw(address) >> (raw(address) >> 28 == 0xF ? 24 : 28) & 0xF);
}

class Agent;

/// From a start cycle to its acknowledge.
struct Transaction {
  Transaction() = default;
  Transaction(Clocks cycle, const Levels& start_cycle, const Agent* its_master);

  /// Whether `cycle` is one of those that follow the start cycle.
  bool spans(Clocks cycle) const { return start < cycle && cycle <= ack; }

  Clocks start = never;
  Clocks ack = never;
  const Agent* master = nullptr;
  Address address{};   ///< of its first byte
  unsigned size = 0;   ///< of one transfer
  unsigned words = 1;  ///< more in a block, or 0 for a code that means nothing
  bool write = false;
  Status status = Status::complete;
  std::uint32_t data = 0;  ///< on AD in the acknowledge cycle
};

/// The start cycle for as many of `size` bytes as one transfer mode can carry. A read of an odd
/// size fetches the whole word.
Levels start_cycle_for(Address address, unsigned size, bool write);

/// The byte at an address travels on the lane of its low bits. The 68020 copies a byte or a word
/// across the others.
std::uint32_t on_lanes(Address address, const std::uint8_t* bytes, unsigned size);
void take_off_lanes(std::uint32_t ad, Address address, std::uint8_t* bytes, unsigned size);

/// The bus as all its agents see it.
struct State {
  Clocks cycle{};
  Levels lines;   ///< now
  Levels before;  ///< as sampled in the last cycle
  Transaction latest;
  Clocks last_attention = never;

  /// After sampling: whether the next cycle belongs to a transaction.
  bool is_busy() const { return latest.start != never && latest.ack == never; }
};

}  // namespace macirq::hw::nubus
