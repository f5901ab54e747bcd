#include "sw/kernel/os.h"

namespace macirq::sw {

void install_system_memory(const Os& os) {
  os.cpu.store(lowmem::first_free_byte, Address{0x2000});
  os.cpu.store(lowmem::heap_end, system_limit);
}

Address Os::allocate(Bytes size) const {
  const Address block = cpu.load(lowmem::first_free_byte);
  if (raw(size) > system_zone - block) bomb(Bomb::memory_full, "the system's memory is full");
  cpu.store(lowmem::first_free_byte, block + ((raw(size) + 3) & ~3U));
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

Address Os::pascal(std::string_view name, std::uint32_t argument_bytes,
                   std::function<void()> body) const {
  return cpu.define(name, Role::service, [argument_bytes, body = std::move(body)] {
    body();
    return Exit::rts(argument_bytes);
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
