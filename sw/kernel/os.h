#pragma once

#include <functional>
#include <optional>
#include <string>

#include "models/chips/via_core.h"
#include "models/cpu/activity.h"
#include "models/machine/model.h"
#include "sw/abi/lowmem.h"
#include "sw/abi/records.h"

namespace macirq::sw {

class Rules;
struct Disk;

/// What every part of the OS is given: the processor, and what the ROM and System were made for.
/// It holds no state, as all of that is in guest memory, so routines capture it by value.
struct Os {
  Processor& cpu;
  const Model& model;
  const Disk& disk;
  Rules& rules;  ///< it only observes
  OsVersion version = OsVersion::v7_0;
  bool has_idle_speed = false;
  Addressing addressing = Addressing::bits24;  ///< that the system runs in

  /// A zeroed block of the system's own memory, which is never given back.
  Address allocate(Bytes size) const;

  /// A queue element in the system heap, with its type filled in.
  Address new_element(Bytes size, QueueType type) const;

  /// Puts a routine in ROM that ends in a plain RTS.
  Address subroutine(std::string_view name, Role role, std::function<void()> body) const;

  /// The same for a routine that returns a result code in D0.
  Address service(std::string_view name, std::function<OSErr()> body) const;

  /// The same for a Pascal routine. Its `body` finds its arguments by `argument`.
  Address pascal(std::string_view name, std::uint32_t argument_bytes,
                 std::function<void()> body) const;
  /// What lies `offset` bytes above a routine's return address: its last argument, at 0.
  template <class T>
  Cell<T> argument(int offset) const {
    return {cpu.regs.sp() + 4 + offset};
  }

  void note(const std::string& kind, const std::string& text = "") const {
    cpu.events().emit(Note{cpu.time(), kind, text});
  }

  /// The running routine only gives an answer, and does not do the work of Apple's.
  void note_unmodelled(std::string_view call) const {
    cpu.events().emit(Unmodelled{cpu.time(), cpu.events().name(call)});
  }

  /// Ends the run with a system error.
  [[noreturn]] void bomb(Bomb number, const std::string& cause) const;

  /// The slot whose number is in D0's low word, if it can interrupt on this machine.
  std::optional<Slot> slot_argument() const;
};

/// The registers that interrupt-time code may destroy: D0-D3 and A0-A3.
constexpr RegisterList scratch_registers{0x0F, 0x0F};

constexpr Cell<std::uint8_t> via_register(Address base, via::Register reg) {
  return {base + raw(reg) * std::int64_t{via::register_stride}};
}

/// Runs `steps` with all interrupts masked.
template <class Steps>
void masked(Processor& cpu, const Steps& steps) {
  const Level before = cpu.set_mask(Level::highest);
  steps();
  cpu.set_mask(before);
}

/// The first megabyte is the system's: what it keeps for good, and from here its heap.
constexpr Address system_zone{0x4'0000};
constexpr Address system_limit{0x10'0000};
/// The stack of start-up code and the scheduler, at the top of RAM.
constexpr std::int64_t system_stack_size = 0x1'0000;
/// The second megabyte is left for programs that are linked to run there.
constexpr Address first_partition{0x20'0000};

void install_system_memory(const Os& os);

}  // namespace macirq::sw
