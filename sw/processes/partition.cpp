#include "sw/processes/partition.h"

#include <algorithm>

#include "models/core/big_endian.h"
#include "sw/abi/app_toolbox.h"
#include "sw/managers/environment.h"
#include "sw/memory/memory_manager.h"
#include "sw/memory/resources.h"
#include "sw/processes/segments.h"

namespace macirq::sw {
namespace {

constexpr std::uint32_t partition_with_no_size = 384 << 10;  // recalled
constexpr std::uint32_t background_stack = 2 << 10;
constexpr std::uint32_t compact_stack = 8 << 10;
constexpr std::int64_t first_heap = 1024;  // with its header and master pointers
constexpr std::int64_t system_globals = 0x2000;

std::uint32_t number_in(const Resource* resource, unsigned offset, unsigned size,
                        std::uint32_t otherwise = 0) {
  const bool has_it = resource != nullptr && resource->bytes.size() >= offset + size;
  return has_it ? load_big_endian(&resource->bytes[offset], size) : otherwise;
}

// A small partition was sized for a compact machine's stack, and gets the rest of a larger one.
Bytes with_room_for(std::uint32_t stack, std::uint32_t size) {
  return Bytes{stack > compact_stack && size < 4 * stack ? size + stack - compact_stack : size};
}

// It is never given a document.
void give_finder_information(const Os& os, Address a5, const Needs& needs) {
  constexpr std::uint32_t place = 16;
  const Address handle = new_cleared_handle(os, current_heap(os), Bytes{4});
  os.cpu.store(lowmem::app_parm_handle, handle);
  if (needs.from_zero(segment_0::table_offset) >= place + 4)
    os.cpu.store(Cell<Address>{a5 + place}, handle);
}

}  // namespace

Needs::Needs(const Os& os, const File& file) : zero(file.find(os_type("CODE"), 0)) {
  const Resource* size = file.find(os_type("SIZE"), 0);
  if (size == nullptr) size = file.find(os_type("SIZE"), -1);
  mode = number_in(size, 0, 2);
  stack = (mode & mode::only_background) != 0 ? background_stack : default_stack_size(os.model);
  preferred = with_room_for(stack, number_in(size, 2, 4, partition_with_no_size));
  minimum =
      std::min(with_room_for(stack, number_in(size, 6, 4, partition_with_no_size)), preferred);
  const Resource* main = file.find(os_type("CODE"), 1);
  least = std::uint64_t{first_heap} + from_zero(segment_0::above_a5) +
          from_zero(segment_0::below_a5) + stack + map_of(file, no_file).size() +
          (main != nullptr ? main->bytes.size() : 0);
}

std::uint32_t Needs::from_zero(unsigned offset) const { return number_in(zero, offset, 4); }

bool Needs::has_jump_table() const {
  const std::uint64_t size = from_zero(segment_0::table_size);
  return size >= 8 && zero->bytes.size() >= segment_0::head_size + size &&
         from_zero(segment_0::table_offset) + size <= from_zero(segment_0::above_a5);
}

void make_system_world(const Os& os) {
  const Address a5 =
      os.allocate(Bytes{system_globals + 4 + raw(process::globals_size)}) + system_globals;
  for (const auto global : {lowmem::system_a5, lowmem::current_a5}) os.cpu.store(global, a5);
  os.cpu.regs.a[5] = a5;
}

void give_up_high_memory(const Os& os) {
  const Address top = os.cpu.peek(lowmem::buf_ptr);
  if (top < os.cpu.peek(lowmem::cur_stack_base) - system_stack_size && top < partitions(os).limit())
    partitions(os).set_limit(top);
}

// Start-up code fills the globals from CurStackBase to A5, so that distance is exact. A heap that
// has not needed to grow leaves even a background application the usual room for its stack.
Address lay_out_partition(const Os& os, Address process) {
  Processor& cpu = os.cpu;
  const Span partition = partition_of(os, process);
  const Disk::Number number = cpu.load(process + process::file);
  const std::string& name = name_of_process(os, process);
  Needs needs(os, *os.disk.file(number));
  if ((cpu.load(process + process::mode) & mode::desk_accessory) != 0) needs.zero = nullptr;

  const Address a5{
      raw(partition.end - std::int64_t{std::max(needs.from_zero(segment_0::above_a5), 4U)}) & ~3U};
  const Address base = a5 - std::int64_t{needs.from_zero(segment_0::below_a5)};
  const Address limit{raw(base - std::int64_t{needs.stack}) & ~3U};
  const Address heap_end{raw(std::max(base - std::int64_t{default_stack_size(os.model)},
                                      partition.first + first_heap)) &
                         ~3U};
  const Address system_a5 = cpu.load(lowmem::system_a5);
  cpu.poke(base, std::vector<std::uint8_t>(partition.end - base));
  cpu.store(Cell<Address>{a5}, cpu.load(Cell<Address>{system_a5}));  // until its own InitGraf
  if (needs.zero != nullptr) {
    const auto table = needs.zero->bytes.begin() + segment_0::head_size;
    cpu.poke(a5 + needs.from_zero(segment_0::table_offset),
             {table, table + needs.from_zero(segment_0::table_size)});
  }
  Heap::create(os, {partition.first, heap_end}).add_masters();
  for (const auto zone : {lowmem::appl_zone, lowmem::the_zone}) cpu.store(zone, partition.first);
  cpu.store(lowmem::appl_limit, limit);
  cpu.store(lowmem::heap_end, heap_end);
  for (const auto top : {lowmem::cur_stack_base, lowmem::stk_low_pt}) cpu.store(top, base);
  cpu.store(lowmem::current_a5, cpu.regs.a[5] = a5);
  cpu.store(lowmem::cur_jt_offset,
            static_cast<std::int16_t>(needs.from_zero(segment_0::table_offset)));
  cpu.store(lowmem::ds_err_code, 0);
  poke_string(cpu, lowmem::cur_ap_name, name, 31);
  give_finder_information(os, a5, needs);
  cpu.store(lowmem::cur_ap_ref_num, open_resource_file(os, number));
  os.rules.add_world({"the system", {}, {system_a5 - system_globals, system_a5}});
  os.rules.add_world({name, partition, {base, a5}});
  return Address{raw(base) & ~1U};
}

}  // namespace macirq::sw
