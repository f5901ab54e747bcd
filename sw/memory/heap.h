#pragma once

#include "sw/kernel/rules.h"

namespace macirq::sw {

/// A handle's state.
namespace handle_state {
constexpr std::uint8_t locked = 0x80;
constexpr std::uint8_t purgeable = 0x40;
constexpr std::uint8_t resource = 0x20;
}  // namespace handle_state

/// The top byte of its master pointer, or in a 32-bit system a byte of its block's header.
Cell<std::uint8_t> state_of(const Os& os, Address handle);
constexpr Address stripped(Address address) { return Address{raw(address) & 0xFF'FFFF}; }

/// A heap zone in guest memory. Its blocks really move and are purged when room is short.
class Heap {
 public:
  Heap(const Os& os, Address zone) : os_(os), cpu_(os.cpu), zone_(zone) {}
  static Heap create(const Os& os, Span memory);

  Address zone() const { return zone_; }
  bool holds(Address address) const;
  Address limit() const;
  Bytes free_bytes() const;
  /// The most that one allocation could have without anything being moved.
  Bytes largest_free() const;

  /// These give nil when there is no room.
  Address new_ptr(Bytes size) const;
  Address new_handle(Bytes size) const;
  Address new_empty_handle() const;
  /// Gives an empty handle a block.
  bool refill(Address handle, Bytes size) const;
  bool add_masters() const;

  void dispose_ptr(Address data) const;
  void dispose_handle(Address handle) const;
  void empty(Address handle) const;
  /// A locked block, or a pointer's, grows only where it is.
  bool resize(Address data, Bytes size) const;
  /// Moves an unlocked block as far up as there is room.
  void move_high(Address handle) const;

  void compact() const;
  /// Returns false if no block may be purged.
  bool purge_one() const;
  Bytes purgeable_bytes() const;
  /// `function` is asked to make room when all else has failed.
  void set_grow_zone(Address function) const;
  /// Moves the end of the zone, if no block is in the way. The application's takes HeapEnd along.
  bool set_limit(Address end) const;
  /// How much further the application's zone may grow, up to ApplLimit.
  Bytes room_to_grow() const;

  /// Of the block whose contents begin at `data`.
  bool is_free(Address data) const;
  Bytes size_of(Address data) const;
  Address handle_of(Address data) const;

  /// By debug access.
  void list_unsafe(UnsafeBlocks& blocks) const;

 private:
  enum class Kind : std::uint8_t { free = 0x00, fixed = 0x40, relocatable = 0x80 };
  struct Block {
    Address at;
    Kind kind;
    std::uint32_t size;  // with its header

    Address next() const { return at + size; }
  };

  Block block_at(Address at) const;
  void write_block(const Block& block, std::uint32_t contents = 0, Address handle = nil) const;
  Block merged(Block free) const;
  Address allocate(Bytes size, Kind kind, Address handle) const;
  std::optional<Block> first_fit(std::uint32_t needed) const;
  Address master_for(Address block) const;
  bool can_move(const Block& block) const;
  void move(const Block& block, Address to) const;
  Block move_past(const Block& block, Address end) const;
  void point_master_at(Address block) const;
  bool can_purge(const Block& block) const;
  bool ask_for_room(std::uint32_t needed) const;
  Block take_from(const Block& room, Kind kind, Bytes size, Address handle) const;
  void release(const Block& block) const;

  Os os_;
  Processor& cpu_;
  Address zone_;
};

/// Copies through the bus, whichever way the two overlap.
void block_move(Processor& cpu, Address from, Address to, Bytes size);
void clear_block(Processor& cpu, Address at, Bytes size);

}  // namespace macirq::sw
