#pragma once

#include "models/cpu/processor.h"
#include "sw/abi/lowmem.h"
#include "sw/abi/process_records.h"
#include "sw/abi/traps.h"

namespace macirq::sw {

/// The caller's side of the managers that applications use, as Toolbox is of the others. Records
/// and strings are in guest memory.
class AppToolbox {
 public:
  explicit AppToolbox(Processor& cpu) : cpu_(cpu) {}

  /// `flags` are trap::system_heap_bit and trap::clear_bit. They give nil when there is no room.
  Address new_ptr(Bytes size, std::uint16_t flags = 0) {
    return allocate(trap::new_ptr, size, flags);
  }
  Address new_handle(Bytes size, std::uint16_t flags = 0) {
    return allocate(trap::new_handle, size, flags);
  }
  /// Any trap with its argument in A0 and D0 and its result in D0, such as trap::h_lock,
  /// trap::nm_install, trap::post_event or trap::launch.
  OSErr with(TrapWord word, Address a0, std::uint32_t d0 = 0) {
    cpu_.regs.a[0] = a0;
    cpu_.regs.d[0] = d0;
    cpu_.trap(word);
    return from_bits<OSErr>(cpu_.regs.d[0]);
  }
  void copy(Address from, Address to, Bytes size) {
    cpu_.regs.a[1] = to;
    with(trap::block_move, from, raw(size));
  }
  void delay(std::uint32_t ticks) { with(trap::delay, Address{ticks}); }

  Address get_resource(OSType type, std::int16_t id) {
    return function<Address>(trap::get_resource, type, id);
  }
  /// `sleep` is in ticks.
  bool wait_next_event(Address record, std::uint32_t sleep,
                       std::uint16_t mask = event::every_kind) {
    return function<std::uint8_t>(trap::wait_next_event, mask, record, sleep, nil) != 0;
  }

  /// A routine of _OSDispatch.
  template <class... Arguments>
  OSErr dispatch(Selector selector, Arguments... arguments) {
    return function<OSErr>(trap::os_dispatch, arguments..., selector);
  }
  /// Any routine with Pascal's convention.
  template <class Result, class... Arguments>
  Result function(TrapWord word, Arguments... arguments) {
    cpu_.push(Result{});
    procedure(word, arguments...);
    return cpu_.pop<Result>();
  }
  template <class... Arguments>
  void procedure(TrapWord word, Arguments... arguments) {
    const Address before = cpu_.regs.sp();
    (cpu_.push(arguments), ...);
    cpu_.trap(word, before - cpu_.regs.sp());
  }

  /// The current application's jump table entry, as a ProcPtr.
  Address jump_table_entry(unsigned index) {
    return cpu_.load(lowmem::current_a5) + cpu_.load(lowmem::cur_jt_offset) + (8 * index + 2);
  }

 private:
  Address allocate(TrapWord word, Bytes size, std::uint16_t flags) {
    with(static_cast<TrapWord>(raw(word) | flags), nil, raw(size));
    return cpu_.regs.a[0];
  }

  Processor& cpu_;
};

/// Room on the guest's stack, for as long as the scope lasts.
class Local {
 public:
  Local(Processor& cpu, Bytes size) : address(cpu.regs.sp() -= raw(size)), cpu_(cpu), size_(size) {}
  Local(const Local&) = delete;
  Local& operator=(const Local&) = delete;
  ~Local() { cpu_.regs.sp() = address + raw(size_); }

  const Address address;

 private:
  Processor& cpu_;
  Bytes size_;
};

/// Pascal strings, by debug access. At most `longest` letters are written.
inline std::string peek_string(Processor& cpu, Address at) {
  const std::vector<std::uint8_t> letters =
      cpu.peek(at + 1, Bytes{cpu.peek(Cell<std::uint8_t>{at})});
  return {letters.begin(), letters.end()};
}
inline void poke_string(Processor& cpu, Address at, std::string_view text,
                        std::size_t longest = 255) {
  text = text.substr(0, longest);
  cpu.poke(Cell<std::uint8_t>{at}, static_cast<std::uint8_t>(text.size()));
  cpu.poke(at + 1, {text.begin(), text.end()});
}

}  // namespace macirq::sw
