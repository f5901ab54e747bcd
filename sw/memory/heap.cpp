// A zone is a header and then blocks, end to end. Each begins with a long that holds its kind, its
// spare bytes and its size, and another with its handle. In a 32-bit system, the top byte of that
// is the handle's state.
#include "sw/memory/heap.h"

#include <algorithm>

namespace macirq::sw {
namespace {

constexpr Field<Address> zone_limit{0};    // bkLim
constexpr Field<Address> free_masters{8};  // hFstFree
constexpr Field<Bytes> zone_free{12};      // zcbFree
constexpr Field<Address> grow_zone{16};    // gzProc
constexpr std::int32_t zone_header = 52;

constexpr Field<std::uint32_t> block_word{0};
constexpr Field<Address> block_handle{4};
constexpr std::uint32_t block_header = 8;
constexpr std::uint32_t largest_block = 0xFF'FFF0;
constexpr unsigned masters_at_once = 64;

constexpr std::uint32_t room_for(Bytes size) { return block_header + ((raw(size) + 3) & ~3U); }
constexpr Cell<Address> master_of(Address handle) { return {handle}; }

void reverse_longs(Processor& cpu, Address first, Address end) {
  for (; first + 4 < end; first += 4, end -= 4) {
    const Cell<std::uint32_t> low{first};
    const Cell<std::uint32_t> high{end - 4};
    const std::uint32_t kept = cpu.read(low);
    cpu.write(low, cpu.read(high));
    cpu.write(high, kept);
    cpu.spend(Cost::block_move, 2);
  }
}

}  // namespace

Cell<std::uint8_t> state_of(const Os& os, Address handle) {
  if (os.addressing == Addressing::bits24) return {handle};
  const Address data = os.cpu.peek(master_of(handle));
  return data != nil ? Cell<std::uint8_t>{data - 4} : lowmem::state_of_no_block;
}

void block_move(Processor& cpu, Address from, Address to, Bytes size) {
  const std::uint32_t count = raw(size);
  const std::uint32_t longs = ((raw(from) | raw(to)) & 1) == 0 ? count / 4 : 0;
  const std::uint32_t steps = longs + (count - 4 * longs);
  const bool backwards = to - from < count;
  for (std::uint32_t step = 0; step < steps; ++step) {
    const std::uint32_t n = backwards ? steps - 1 - step : step;
    Clocks posted =
        n < longs ? cpu.post(Cell<std::uint32_t>{to}[n], cpu.read(Cell<std::uint32_t>{from}[n]))
                  : cpu.post(Cell<std::uint8_t>{to}[3 * longs + n],
                             cpu.read(Cell<std::uint8_t>{from}[3 * longs + n]));
    cpu.spend_during(posted, Cost::block_move);
  }
}

// Blocks are whole longs.
void clear_block(Processor& cpu, Address at, Bytes size) {
  for (std::uint32_t n = 0; 4 * n < raw(size); ++n) {
    Clocks posted = cpu.post(Cell<std::uint32_t>{at}[n], 0);
    cpu.spend_during(posted, Cost::block_move);
  }
}

Heap Heap::create(const Os& os, Span memory) {
  Heap heap(os, memory.first);
  const Address first = memory.first + zone_header;
  const std::uint32_t size = memory.end > first + block_header ? (memory.end - first) & ~3U : 0;
  os.cpu.store(memory.first + zone_limit, first + size);
  os.cpu.store(memory.first + free_masters, nil);
  os.cpu.store(memory.first + grow_zone, nil);
  os.cpu.store(memory.first + zone_free, Bytes{size});
  if (size > 0) heap.write_block({first, Kind::free, size});
  return heap;
}

Address Heap::limit() const { return cpu_.load(zone_ + zone_limit); }

bool Heap::holds(Address address) const { return Span{zone_, limit()}.holds(address); }

Bytes Heap::free_bytes() const { return cpu_.load(zone_ + zone_free); }

Heap::Block Heap::block_at(Address at) const {
  cpu_.spend(Cost::heap_step);
  const std::uint32_t word = cpu_.load(at + block_word);
  const Block block{at, static_cast<Kind>(word >> 24 & 0xC0), word & 0xFF'FFFF};
  if (block.size < block_header || block.size % 4 != 0)
    os_.bomb(Bomb::heap_damaged, "the heap is damaged at " + to_string(at));
  return block;
}

void Heap::write_block(const Block& block, std::uint32_t contents, Address handle) const {
  const std::uint32_t spare = block.kind == Kind::free ? 0 : block.size - block_header - contents;
  cpu_.store(block.at + block_word, (raw(block.kind) | spare) << 24 | block.size);
  if (block.kind != Kind::free) cpu_.store(block.at + block_handle, handle);
}

Heap::Block Heap::merged(Block free) const {
  const Address end = limit();
  while (free.next() < end) {
    const Block next = block_at(free.next());
    if (next.kind != Kind::free) break;
    free.size += next.size;
    write_block(free);
  }
  return free;
}

std::optional<Heap::Block> Heap::first_fit(std::uint32_t needed) const {
  const Address end = limit();
  for (Address at = zone_ + zone_header; at < end;) {
    Block block = block_at(at);
    if (block.kind == Kind::free && (block = merged(block)).size >= needed) return block;
    at = block.next();
  }
  return std::nullopt;
}

Bytes Heap::largest_free() const {
  std::uint32_t largest = block_header;
  while (const std::optional<Block> larger = first_fit(largest + 1)) largest = larger->size;
  return Bytes{largest - block_header};
}

Address Heap::allocate(Bytes size, Kind kind, Address handle) const {
  if (raw(size) > largest_block - block_header) return nil;
  const std::uint32_t needed = room_for(size);
  std::optional<Block> room = first_fit(needed);
  while (!room) {
    if (raw(free_bytes()) >= needed) {
      compact();
      room = first_fit(needed);
    }
    if (!room && !ask_for_room(needed)) return nil;
  }
  const Block block = take_from(*room, kind, size, handle);
  cpu_.symbols.take(block.at, Bytes{block.size});
  return block.at + block_header;
}

bool Heap::ask_for_room(std::uint32_t needed) const {
  if (const Bytes more = room_to_grow(); more != Bytes{} && set_limit(limit() + raw(more)))
    return true;
  if (purge_one()) return true;
  const Address function = cpu_.load(zone_ + grow_zone);
  if (function == nil) return false;
  cpu_.push(std::uint32_t{0});
  cpu_.push(needed);
  os_.rules.call_pascal("grow-zone function", function, 4);
  return cpu_.pop<std::uint32_t>() != 0;
}

Heap::Block Heap::take_from(const Block& room, Kind kind, Bytes size, Address handle) const {
  const std::uint32_t needed = room_for(size);
  const Block block{room.at, kind, room.size - needed < block_header ? room.size : needed};
  if (block.size < room.size) write_block({block.next(), Kind::free, room.size - block.size});
  write_block(block, raw(size), handle);
  cpu_.modify(zone_ + zone_free, [&](Bytes free) { return raw(free) - block.size; });
  return block;
}

bool Heap::resize(Address data, Bytes size) const {
  if (raw(size) > largest_block - block_header) return false;
  const Block block = block_at(stripped(data) - block_header);
  Block room = block;
  if (block.next() < limit()) {
    if (const Block next = block_at(block.next()); next.kind == Kind::free)
      room.size += merged(next).size;
  }
  if (room.size >= room_for(size)) {
    cpu_.modify(zone_ + zone_free, [&](Bytes free) { return raw(free) + block.size; });
    take_from(room, block.kind, size, cpu_.load(block.at + block_handle));
    return true;
  }
  if (!can_move(block)) return false;

  // Making room may move the block, and must not purge it.
  const Address handle = master_for(block.at);
  const std::uint8_t state = cpu_.modify(
      state_of(os_, handle), [](unsigned old) { return old & ~unsigned{handle_state::purgeable}; });
  const Address larger = allocate(size, Kind::relocatable, handle);
  if (larger != nil) {
    const Address old = stripped(cpu_.load(master_of(handle)));
    const Bytes kept = size_of(old);
    block_move(cpu_, old, larger, kept);
    cpu_.symbols.put(larger, cpu_.symbols.take(old, kept));
    dispose_ptr(old);
    cpu_.store(master_of(handle), larger);
  }
  cpu_.store(state_of(os_, handle), state);
  return larger != nil;
}

void Heap::set_grow_zone(Address function) const { cpu_.store(zone_ + grow_zone, function); }

Bytes Heap::room_to_grow() const {
  if (zone_ == system_zone || zone_ != cpu_.peek(lowmem::appl_zone)) return {};
  const Address most = std::min(cpu_.peek(lowmem::appl_limit), cpu_.peek(lowmem::cur_stack_base));
  const Address end = cpu_.peek(zone_ + zone_limit);
  return Bytes{most >= end + block_header ? (most - end) & ~3U : 0};
}

bool Heap::set_limit(Address end) const {
  const Address old = limit();
  end = Address{raw(end) & ~3U};
  Address first_free = old;
  if (end < old) {
    compact();
    for (Address at = zone_ + zone_header; at < old; at = block_at(at).next())
      first_free = block_at(at).kind == Kind::free ? std::min(first_free, at) : old;
  }
  if (end < first_free) return false;
  if (end - first_free < block_header) end = first_free;
  if (end > first_free) write_block({first_free, Kind::free, end - first_free});
  cpu_.modify(zone_ + zone_free, [&](Bytes free) { return raw(free) + (end - old); });
  cpu_.store(zone_ + zone_limit, end);
  if (zone_ == cpu_.load(lowmem::appl_zone)) cpu_.store(lowmem::heap_end, end);
  return true;
}

void Heap::release(const Block& block) const {
  write_block({block.at, Kind::free, block.size});
  cpu_.modify(zone_ + zone_free, [&](Bytes free) { return raw(free) + block.size; });
}

Address Heap::master_for(Address block) const { return stripped(cpu_.load(block + block_handle)); }

bool Heap::can_move(const Block& block) const {
  return block.kind == Kind::relocatable &&
         (cpu_.load(state_of(os_, master_for(block.at))) & handle_state::locked) == 0;
}

void Heap::move(const Block& block, Address to) const {
  block_move(cpu_, block.at, to, Bytes{block.size});
  cpu_.symbols.put(to, cpu_.symbols.take(block.at, Bytes{block.size}));
  point_master_at(to);
}

void Heap::point_master_at(Address block) const {
  cpu_.modify(master_of(master_for(block)),
              [&](Address old) { return (raw(old) & 0xFF00'0000) | raw(block + block_header); });
}

// Each block that can move slides down over the free room before it.
void Heap::compact() const {
  const Address end = limit();
  for (Address at = zone_ + zone_header; at < end;) {
    Block block = block_at(at);
    if (block.kind == Kind::free && (block = merged(block)).next() < end) {
      if (const Block next = block_at(block.next()); can_move(next)) {
        move(next, at);
        write_block({at += next.size, Kind::free, block.size});
        continue;
      }
    }
    at = block.next();
  }
}

bool Heap::can_purge(const Block& block) const {
  return can_move(block) &&
         (cpu_.load(state_of(os_, master_for(block.at))) & handle_state::purgeable) != 0;
}

bool Heap::purge_one() const {
  const Address end = limit();
  for (Address at = zone_ + zone_header; at < end;) {
    const Block block = block_at(at);
    at = block.next();
    if (!can_purge(block)) continue;
    cpu_.store(master_of(master_for(block.at)), nil);
    release(block);
    return true;
  }
  return false;
}

Bytes Heap::purgeable_bytes() const {
  const Address end = limit();
  std::uint32_t sum = 0;
  for (Address at = zone_ + zone_header; at < end;) {
    const Block block = block_at(at);
    at = block.next();
    if (can_purge(block)) sum += block.size;
  }
  return Bytes{sum};
}

// Three reversals exchange two runs of longs with no room to spare.
Heap::Block Heap::move_past(const Block& block, Address end) const {
  if (block.next() == end) return block;
  reverse_longs(cpu_, block.at, block.next());
  reverse_longs(cpu_, block.next(), end);
  reverse_longs(cpu_, block.at, end);
  const Symbols::Places own = cpu_.symbols.take(block.at, Bytes{block.size});
  cpu_.symbols.put(block.at, cpu_.symbols.take(block.next(), Bytes{end - block.next()}));
  cpu_.symbols.put(end - block.size, own);
  for (Address at = block.at; at < end; at = block_at(at).next()) point_master_at(at);
  return {end - block.size, block.kind, block.size};
}

// It goes up against the next block that cannot move. Compacting leaves any free room just there.
void Heap::move_high(Address handle) const {
  const Address end = limit();
  compact();
  Block block = block_at(stripped(cpu_.load(master_of(handle))) - block_header);
  Block room{block.next(), Kind::free, 0};
  while (room.at < end) {
    const Block other = block_at(room.at);
    if (other.kind == Kind::free) room = other;
    if (!can_move(other)) break;
    room.at = other.next();
  }
  if (room.size >= block.size + block_header) {
    move(block, room.next() - block.size);
    write_block({room.at, Kind::free, room.size - block.size});
    return write_block({block.at, Kind::free, block.size});
  }
  block = move_past(block, room.at);
  if (room.size == 0) return;
  move(block, block.at + room.size);
  write_block({block.at, Kind::free, room.size});
}

Address Heap::new_ptr(Bytes size) const { return allocate(size, Kind::fixed, zone_); }

bool Heap::add_masters() const {
  const Address masters = new_ptr(Bytes{4 * masters_at_once});
  for (unsigned n = masters_at_once; masters != nil && n-- > 0;) {
    cpu_.store(master_of(masters)[n], cpu_.load(zone_ + free_masters));
    cpu_.store(zone_ + free_masters, master_of(masters)[n].address);
  }
  return masters != nil;
}

Address Heap::new_empty_handle() const {
  if (cpu_.load(zone_ + free_masters) == nil && !add_masters()) return nil;
  const Address handle = cpu_.load(zone_ + free_masters);
  cpu_.store(zone_ + free_masters, cpu_.modify(master_of(handle), [](Address) { return nil; }));
  return handle;
}

Address Heap::new_handle(Bytes size) const {
  const Address handle = new_empty_handle();
  if (handle == nil || refill(handle, size)) return handle;
  dispose_handle(handle);
  return nil;
}

bool Heap::refill(Address handle, Bytes size) const {
  const Address data = allocate(size, Kind::relocatable, handle);
  if (data != nil) cpu_.store(master_of(handle), data);
  return data != nil;
}

void Heap::dispose_ptr(Address data) const { release(block_at(stripped(data) - block_header)); }

void Heap::empty(Address handle) const {
  const Address data = cpu_.modify(master_of(handle), [](Address) { return nil; });
  if (stripped(data) != nil) dispose_ptr(data);
}

void Heap::dispose_handle(Address handle) const {
  empty(handle);
  cpu_.store(master_of(handle), cpu_.load(zone_ + free_masters));
  cpu_.store(zone_ + free_masters, handle);
}

bool Heap::is_free(Address data) const {
  return cpu_.load(stripped(data) - block_header + block_word) >> 30 == 0;
}

Bytes Heap::size_of(Address data) const {
  const std::uint32_t word = cpu_.load(stripped(data) - block_header + block_word);
  return Bytes{(word & 0xFF'FFFF) - block_header - (word >> 24 & 0x0F)};
}

Address Heap::handle_of(Address data) const { return master_for(stripped(data) - block_header); }

// An interrupt may find the heap half changed, so this trusts nothing in it. The free blocks count
// only if they add up.
void Heap::list_unsafe(UnsafeBlocks& blocks) const {
  const Span all{zone_, cpu_.peek(zone_ + zone_limit)};
  std::vector<Span> free;
  std::uint32_t sum = 0;
  for (Address at = zone_ + zone_header; all.holds(at + block_header - 1) && raw(at) % 2 == 0;) {
    const std::uint32_t word = cpu_.peek(at + block_word);
    const Block block{at, static_cast<Kind>(word >> 24 & 0xC0), word & 0xFF'FFFF};
    if (block.size < block_header) return;
    at = block.next();
    if (block.kind == Kind::free) {
      free.push_back({block.at, at});
      sum += block.size;
    }
    const Address handle = cpu_.peek(block.at + block_handle);
    if (block.kind != Kind::relocatable || !all.holds(handle)) continue;
    const Cell<std::uint8_t> state{
        os_.addressing == Addressing::bits24 ? handle : (block.at + block_handle).address};
    if ((cpu_.peek(state) & handle_state::locked) == 0)
      blocks.unlocked.push_back({block.at + block_header, at});
  }
  if (Bytes{sum} == cpu_.peek(zone_ + zone_free))
    blocks.free.insert(blocks.free.end(), free.begin(), free.end());
}

}  // namespace macirq::sw
