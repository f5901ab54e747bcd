#include "sw/slots/card_code.h"

#include <fmt/format.h>

#include "models/cpu/activity.h"
#include "sw/kernel/addressing.h"
#include "sw/kernel/rules.h"
#include "sw/memory/memory_manager.h"

namespace macirq::sw {
namespace {

void name_card_code(const Os& os, const RomPointer& source, Address copy, std::uint32_t size,
                    const std::string& part) {
  Symbols& symbols = os.cpu.symbols;
  const std::string& card = symbols.card_names[static_cast<Slot>(raw(source.address) >> 24 & 0xF)];
  symbols.declare(rom_program_name(card));
  symbols.place(rom_program_name(card), copy, Bytes{size}, {{0, card + "." + part}});
}

// The one for this processor, or else for the latest before it.
RomPointer choose_driver(const Os& os, const RomPointer& directory) {
  const auto drivers = directory.entries(static_cast<std::uint8_t>(raw(os.cpu.type()) + 1));
  if (drivers.empty()) refuse(rom::Error::no_driver, "it has no driver for this processor");
  return drivers.back().second.target();
}

}  // namespace

void run_card_code(const Os& os, const RomPointer& entry, Address exec_block, CardCode kind) {
  constexpr std::array<const char*, 3> names = {"PrimaryInit", "SecondaryInit", "sExecBlock"};
  constexpr RegisterList kept{0xFE, 0x7E};
  Processor& cpu = os.cpu;
  const RomPointer block = entry.target();
  const rom::CodeHeader header{block.array<rom::CodeHeader::size>()};
  const char* name = names.at(raw(kind));
  if (const std::optional<rom::Fault> fault = header.fault())
    refuse(fault->code, fmt::format("{}: {}", name, fault->detail));
  const Bytes size{header.block_size()};
  const Address copy = system_heap(os).new_ptr(size);
  if (copy == nil)
    refuse(rom::Error::no_memory, fmt::format("{} does not fit in the system heap", name));
  block.copy_to(copy, raw(size));
  name_card_code(os, block, copy, raw(size), name);

  const auto mode = static_cast<Addressing>(cpu.load(lowmem::mmu_32_bit));
  const Level mask = cpu.sr().mask();
  cpu.save(kept);
  cpu.regs.a[0] = exec_block;
  if (kind == CardCode::primary_init) {
    os.rules.call_primary_init(cpu.peek(exec_block + se::slot), copy + header.entry(), size);
  } else {
    cpu.call(copy + header.entry());
  }
  cpu.restore(kept);
  cpu.set_mask(mask);
  swap_addressing(cpu, mode);
  system_heap(os).dispose_ptr(copy);
}

Address load_card_driver(const Os& os, Address record, Address exec_block) {
  Processor& cpu = os.cpu;
  const RomPointer list = SlotTable(os).list_of(record);
  if (const std::optional<RomPointer> loader = list.find(rom::id::load_record)) {
    run_card_code(os, *loader, exec_block, CardCode::other);
    const Address result = cpu.load(exec_block + se::result);
    if (cpu.load(exec_block + se::status) < 0 || result == nil) refuse(rom::Error::no_driver);
    if ((cpu.load(exec_block + se::flags) & se::result_is_handle) != 0) return result;
    return system_heap(os).handle_of(result);
  }
  const RomPointer block = choose_driver(os, list.entry_for(rom::id::drivers).target());
  const std::uint32_t size = block.body_size();
  const Address handle = system_heap(os).new_handle(Bytes{size});
  if (handle == nil) refuse(rom::Error::no_memory);
  const Address code = cpu.load(Cell<Address>{handle});
  (block + 4).copy_to(code, size);
  name_card_code(os, block, code, size,
                 "driver" + std::to_string(cpu.load(record + slot_resource::id)));
  return handle;
}

void as_rom_program(const Os& os, Slot slot, const std::function<std::int16_t()>& steps) {
  Processor& cpu = os.cpu;
  const std::string name = rom_program_name(cpu.symbols.card_names[slot]);
  const Activity running(cpu, cpu.events().name(name), Role::foreground);
  const std::int32_t result = steps();
  if (cpu.symbols.is_declared(name))
    cpu.events().emit(ProgramEnd{cpu.time(), name, to_bits(result)});
}

}  // namespace macirq::sw
