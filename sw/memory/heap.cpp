// A zone is a header and then blocks, end to end. Each begins with a long that holds its kind, its
// spare bytes and its size, and another with its handle. In a 32-bit system, the top byte of that
// is the handle's state.
#include "sw/memory/heap.h"

namespace macirq::sw {
namespace {

constexpr Field<Address> zone_limit{0};    // bkLim
constexpr Field<Address> free_masters{8};  // hFstFree
constexpr Field<Bytes> zone_free{12};      // zcbFree
constexpr std::int32_t zone_header = 52;

constexpr Field<std::uint32_t> block_word{0};
constexpr Field<Address> block_handle{4};
constexpr std::uint32_t block_header = 8;
constexpr std::uint32_t largest_block = 0xFF'FFF0;
constexpr unsigned masters_at_once = 64;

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
    if (n < longs) {
      cpu.write(Cell<std::uint32_t>{to}[n], cpu.read(Cell<std::uint32_t>{from}[n]));
    } else {
      cpu.write(Cell<std::uint8_t>{to}[3 * longs + n],
                cpu.read(Cell<std::uint8_t>{from}[3 * longs + n]));
    }
    cpu.spend(Cost::block_move);
  }
}

// Blocks are whole longs.
void clear_block(Processor& cpu, Address at, Bytes size) {
  for (std::uint32_t n = 0; 4 * n < raw(size); ++n) {
    cpu.write(Cell<std::uint32_t>{at}[n], 0);
    cpu.spend(Cost::block_move);
  }
}

Heap Heap::create(const Os& os, Span memory) {
  Heap heap(os, memory.first);
  const Address first = memory.first + zone_header;
  const std::uint32_t size = memory.end > first + block_header ? (memory.end - first) & ~3U : 0;
  os.cpu.store(memory.first + zone_limit, first + size);
  os.cpu.store(memory.first + free_masters, nil);
  os.cpu.store(memory.first + zone_free, Bytes{size});
  if (size > 0) heap.write_block({first, Kind::free, size});
  return heap;
}

bool Heap::holds(Address address) const {
  return Span{zone_, cpu_.load(zone_ + zone_limit)}.holds(address);
}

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
  const Address limit = cpu_.load(zone_ + zone_limit);
  while (free.next() < limit) {
    const Block next = block_at(free.next());
    if (next.kind != Kind::free) break;
    free.size += next.size;
    write_block(free);
  }
  return free;
}

std::optional<Heap::Block> Heap::first_fit(std::uint32_t needed) const {
  const Address limit = cpu_.load(zone_ + zone_limit);
  for (Address at = zone_ + zone_header; at < limit;) {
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
  const std::uint32_t needed = block_header + ((raw(size) + 3) & ~3U);
  std::optional<Block> room = first_fit(needed);
  while (!room) {
    if (raw(free_bytes()) >= needed) {
      compact();
      room = first_fit(needed);
    }
    if (!room && !purge_one()) return nil;
  }
  const Block block{room->at, kind, room->size - needed < block_header ? room->size : needed};
  if (block.size < room->size) write_block({block.next(), Kind::free, room->size - block.size});
  write_block(block, raw(size), handle);
  cpu_.modify(zone_ + zone_free, [&](Bytes free) { return raw(free) - block.size; });
  return block.at + block_header;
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
  point_master_at(to);
}

void Heap::point_master_at(Address block) const {
  cpu_.modify(master_of(master_for(block)),
              [&](Address old) { return (raw(old) & 0xFF00'0000) | raw(block + block_header); });
}

// Each block that can move slides down over the free room before it.
void Heap::compact() const {
  const Address limit = cpu_.load(zone_ + zone_limit);
  for (Address at = zone_ + zone_header; at < limit;) {
    Block block = block_at(at);
    if (block.kind == Kind::free && (block = merged(block)).next() < limit) {
      if (const Block next = block_at(block.next()); can_move(next)) {
        move(next, at);
        write_block({at += next.size, Kind::free, block.size});
        continue;
      }
    }
    at = block.next();
  }
}

bool Heap::purge_one() const {
  const Address limit = cpu_.load(zone_ + zone_limit);
  for (Address at = zone_ + zone_header; at < limit;) {
    const Block block = block_at(at);
    at = block.next();
    if (!can_move(block)) continue;
    const Address handle = master_for(block.at);
    if ((cpu_.load(state_of(os_, handle)) & handle_state::purgeable) == 0) continue;
    cpu_.store(master_of(handle), nil);
    release(block);
    return true;
  }
  return false;
}

// Three reversals exchange two runs of longs with no room to spare.
Heap::Block Heap::move_past(const Block& block, Address end) const {
  if (block.next() == end) return block;
  reverse_longs(cpu_, block.at, block.next());
  reverse_longs(cpu_, block.next(), end);
  reverse_longs(cpu_, block.at, end);
  for (Address at = block.at; at < end; at = block_at(at).next()) point_master_at(at);
  return {end - block.size, block.kind, block.size};
}

// It goes up against the next block that cannot move. Compacting leaves any free room just there.
void Heap::move_high(Address handle) const {
  const Address limit = cpu_.load(zone_ + zone_limit);
  compact();
  Block block = block_at(stripped(cpu_.load(master_of(handle))) - block_header);
  Block room{block.next(), Kind::free, 0};
  while (room.at < limit) {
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

Address Heap::new_handle(Bytes size) const {
  if (cpu_.load(zone_ + free_masters) == nil && !add_masters()) return nil;
  const Address handle = cpu_.load(zone_ + free_masters);
  const Address next = cpu_.load(master_of(handle));
  if (!refill(handle, size)) return nil;
  cpu_.store(zone_ + free_masters, next);
  return handle;
}

bool Heap::refill(Address handle, Bytes size) const {
  const Address data = allocate(size, Kind::relocatable, handle);
  if (data != nil) cpu_.store(master_of(handle), data);
  return data != nil;
}

void Heap::dispose_ptr(Address data) const { release(block_at(stripped(data) - block_header)); }

void Heap::dispose_handle(Address handle) const {
  if (const Address data = cpu_.load(master_of(handle)); stripped(data) != nil) dispose_ptr(data);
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

// An interrupt may find the heap half changed, so this trusts nothing in it.
void Heap::list_unlocked(std::vector<Span>& blocks) const {
  const Span all{zone_, cpu_.peek(zone_ + zone_limit)};
  for (Address at = zone_ + zone_header; all.holds(at + block_header - 1) && raw(at) % 2 == 0;) {
    const std::uint32_t word = cpu_.peek(at + block_word);
    const Block block{at, static_cast<Kind>(word >> 24 & 0xC0), word & 0xFF'FFFF};
    if (block.size < block_header) return;
    at = block.next();
    const Address handle = cpu_.peek(block.at + block_handle);
    if (block.kind != Kind::relocatable || !all.holds(handle)) continue;
    const Cell<std::uint8_t> state{
        os_.addressing == Addressing::bits24 ? handle : (block.at + block_handle).address};
    if ((cpu_.peek(state) & handle_state::locked) == 0)
      blocks.push_back({block.at + block_header, at});
  }
}

}  // namespace macirq::sw
