// What the Process Manager keeps for each process. The Memory Manager finds the heaps by it.
#pragma once

#include "models/cpu/calls.h"
#include "sw/abi/process_records.h"
#include "sw/kernel/rules.h"
#include "sw/memory/disk.h"

namespace macirq::sw::process {

constexpr Field<Serial> serial{4};
constexpr Field<Serial> launcher{8};
constexpr Field<std::uint32_t> mode{12};
constexpr Field<Address> partition{16};  ///< its heap comes first
constexpr Field<Bytes> partition_size{20};
constexpr Field<std::uint32_t> launch_date{24};
constexpr Field<std::uint32_t> active_time{28};
constexpr Field<std::uint32_t> wake_tick{32};
constexpr Field<Context> context{36};    ///< Context::first until it has started
constexpr Field<Address> messages{40};   ///< each a link, and then AppParameters
constexpr Field<Address> delivered{44};  ///< the one that AcceptHighLevelEvent may take
constexpr Field<Address> patches{48};
constexpr Field<Disk::Number> file{52};
constexpr Field<std::uint16_t> event_mask{54};
constexpr Field<std::int16_t> accessory{56};  ///< the ID of a desk accessory's 'DRVR'
constexpr Field<std::uint8_t> is_woken{58};
constexpr Field<std::uint8_t> is_modal{59};
constexpr Field<std::uint8_t> was_told_to_suspend{60};
constexpr Field<std::uint8_t> has_ended{61};
constexpr Field<Address> event_handlers{64};
constexpr std::int32_t globals = 68;
constexpr Bytes globals_size{104};
constexpr Bytes size{globals + raw(globals_size)};

/// By debug access.
inline Span peek_partition(Processor& cpu, Address record) {
  const Address first = cpu.peek(record + partition);
  return {first, first + raw(cpu.peek(record + partition_size))};
}

/// Whether the address lies in the partition of a process that is not the current one.
inline bool is_switched_out(Processor& cpu, Address address) {
  if ((raw(address) & 0xFF'FFFF) < raw(first_partition) || cpu.routines().holds(address))
    return false;
  for (const Address record : peek_list(cpu, lowmem::first_process)) {
    if (peek_partition(cpu, record).holds(address))
      return record != cpu.peek(lowmem::current_process);
  }
  return false;
}

}  // namespace macirq::sw::process
