#include "sw/kernel/os.h"

namespace macirq::sw {
namespace {

// The system heap lies between the trap tables and the first megabyte's end.
constexpr Address heap_start{0x2000};
constexpr Address heap_limit{0x10'0000};
constexpr Field<Address> first_free{0};

}  // namespace

void install_system_heap(const Os& os) {
  os.cpu.store(lowmem::sys_zone, heap_start);
  os.cpu.store(heap_start + first_free, heap_start + 4);
  os.cpu.store(lowmem::heap_end, heap_limit);
}

Address Os::allocate(Bytes size) const {
  const Cell<Address> free = cpu.load(lowmem::sys_zone) + first_free;
  const Address block = cpu.load(free);
  if (raw(size) > heap_limit - block) bomb(Bomb::memory_full, "the system heap is full");
  cpu.store(free, block + ((raw(size) + 3) & ~3U));
  return block;
}

Address Os::new_element(Bytes size, QueueType type) const {
  const Address record = allocate(size);
  cpu.store(record + element::type, type);
  return record;
}

Address Os::subroutine(std::string_view name, Role role, std::function<void()> body) const {
  return cpu.define(name, role, [body = std::move(body)] {
    body();
    return Exit::rts();
  });
}

Address Os::service(std::string_view name, std::function<OSErr()> body) const {
  return cpu.define(name, Role::service, [&regs = cpu.regs, body = std::move(body)] {
    const std::int32_t result = raw(body());
    regs.d[0] = to_bits(result);
    return Exit::rts();
  });
}

void Os::bomb(Bomb number, const std::string& cause) const {
  cpu.write(lowmem::ds_err_code, raw(number));
  throw SystemError(raw(number), cause);
}

std::optional<Slot> Os::slot_argument() const {
  const auto number = from_bits<std::uint16_t>(cpu.regs.d[0]);
  cpu.spend(Cost::argument_check);
  const auto slot = static_cast<Slot>(number);
  const bool exists = number == raw(slot) && (model.has(slot) || model.video_slot == slot);
  return exists ? std::optional(slot) : std::nullopt;
}

}  // namespace macirq::sw
