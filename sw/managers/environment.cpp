// The values are recalled.
#include "sw/managers/environment.h"

#include "sw/kernel/pascal.h"

namespace macirq::sw {
namespace {

// Nothing of the host enters a result, so every run is on 1 January 1992. The clock counts from
// 1904.
constexpr std::uint32_t first_second = (88 * 365 + 22) * 86'400U;

void describe_hardware(const Os& os, LoopSpeeds speeds) {
  Processor& cpu = os.cpu;
  const Model& model = os.model;
  cpu.poke(lowmem::cpu_flag, std::array<std::uint8_t, 3>{0, 2, 3}.at(raw(model.cpu)));
  cpu.poke(lowmem::via, model.via1);
  cpu.poke(lowmem::scc_rd, model.scc_read);
  cpu.poke(lowmem::scc_wr, model.scc_write);
  // SCSI, the newer clock chip and its larger RAM; an MMU; ADB
  cpu.poke(lowmem::hw_cfg_flags,
           0xE000 | (model.has_32_bit_mode() ? 0x800 : 0) | (model.has_adb() ? 0x400 : 0));
  cpu.poke(lowmem::kbd_type, model.has_adb() ? 1 : 0xB);
  if (model.rom.has_early_low_memory) return;
  if (model.has_second_via()) cpu.poke(lowmem::via2, model.via2);
  cpu.poke(lowmem::mmu_type, std::array<std::uint8_t, 3>{0, 1, 4}.at(raw(model.cpu)));
  cpu.poke(lowmem::box_flag, static_cast<std::uint8_t>(raw(model.id) - 6));
  cpu.poke(lowmem::time_dbra, speeds.dbra);
  cpu.poke(lowmem::time_scc_db, speeds.dbra_with_scc);
}

void describe_system(const Os& os) {
  Processor& cpu = os.cpu;
  cpu.poke(lowmem::rom_base, os.model.rom.address);
  cpu.poke(Cell<std::uint16_t>{os.model.rom.address + 8}, os.model.rom.version);
  cpu.poke(lowmem::rom_85, os.model.rom.has_color_quickdraw ? 0x3FFF : 0x7FFF);
  cpu.poke(lowmem::sys_version, raw(os.version));
  cpu.poke(lowmem::time, first_second);
  cpu.poke(lowmem::sp_valid, 0xA8);
  cpu.poke(lowmem::sp_config, 0x22);  // both ports are serial, so AppleTalk is off
  for (const auto use : {lowmem::port_a_use, lowmem::port_b_use}) cpu.poke(use, 0xFF);
  cpu.poke(lowmem::fs_fcb_len, 94);
  cpu.poke(lowmem::boot_drive, -1);
  cpu.poke(lowmem::one_one, 0x1'0001);
  cpu.poke(lowmem::minus_one, 0xFFFF'FFFF);
  cpu.poke(Cell<std::int32_t>{lowmem::cur_ap_name}, -1);  // by which code knows that it is start-up
}

OSErr sys_environs(const Os& os) {
  constexpr std::int16_t newest = 2;
  Processor& cpu = os.cpu;
  const auto wanted = from_bits<std::int16_t>(cpu.regs.d[0]);
  if (wanted < 1) return OSErr::bad_version;
  const std::array<int, 8> words = {std::min(wanted, newest),
                                    raw(os.model.id) - 2,
                                    raw(os.version),
                                    processor_number(os.model),
                                    os.model.rom.has_color_quickdraw ? 1 : 0,  // after hasFPU
                                    os.model.has_adb() ? 5 : 3,
                                    0,  // AppleTalk
                                    cpu.load(lowmem::boot_drive)};
  int place = 0;
  for (const int word : words)
    cpu.store(Cell<std::int16_t>{cpu.regs.a[0]}[place++], static_cast<std::int16_t>(word));
  return wanted > newest ? OSErr::version_too_big : OSErr::none;
}

// A0 says whether the cache is to be on, and then whether it was.
void swap_cache(Processor& cpu, m68k::Long enable) {
  m68k::Caches* caches = cpu.caches();
  if (caches == nullptr) return;
  const m68k::Long control = caches->control();
  caches->set_control(cpu.regs.a[0] != nil ? control | enable : control & ~enable);
  cpu.regs.a[0] = Address{(control & enable) != 0 ? 1U : 0U};
}

OSErr hw_priv(const Os& os) {
  using namespace m68k::cacr;
  const auto selector = from_bits<std::uint16_t>(os.cpu.regs.d[0]);
  os.cpu.spend(Cost::argument_check);
  switch (selector) {
    case 0: swap_cache(os.cpu, enable); break;
    case 2: swap_cache(os.cpu, of_data(enable)); break;
    case 1:
    case 9: os.cpu.clear_caches(clear); break;  // 9 is for a range
    case 3: os.cpu.clear_caches(of_data(clear)); break;
    case 4:
    case 5:
    case 6: os.note_unmodelled("HWPriv"); break;  // a cache card's
    default: return OSErr::bad_hardware_selector;
  }
  return OSErr::none;
}

OSErr read_date_time(const Os& os) {
  os.cpu.store(Cell<std::uint32_t>{os.cpu.regs.a[0]}, os.cpu.load(lowmem::time));
  return OSErr::none;
}

OSErr set_date_time(const Os& os) {
  os.cpu.store(lowmem::time, os.cpu.regs.d[0]);
  return OSErr::none;
}

// D0 holds the count above the offset.
OSErr read_parameter_ram(const Os& os) {
  os.cpu.poke(os.cpu.regs.a[0], std::vector<std::uint8_t>(os.cpu.regs.d[0] >> 16 & 0x1FF));
  return OSErr::none;
}

}  // namespace

void describe_machine(const Os& os, Bytes ram_size, LoopSpeeds speeds) {
  Processor& cpu = os.cpu;
  describe_hardware(os, speeds);
  describe_system(os);
  cpu.poke(lowmem::mem_top, nil + raw(ram_size));
  for (const auto top : {lowmem::stk_low_pt, lowmem::cur_stack_base}) cpu.poke(top, cpu.regs.sp());
  cpu.poke(lowmem::buf_ptr, cpu.regs.sp() - system_stack_size);
  cpu.poke(lowmem::deflt_stack, default_stack_size(os.model));
  cpu.poke(lowmem::min_stack, 1024);
}

void install_environment(const Os& os) {
  constexpr Fidelity answered = Fidelity::answered;
  const auto do_nothing = +[](const Os&) { return OSErr::none; };
  offer_in_registers(os, 0xA090, "SysEnvirons", sys_environs);
  offer_in_registers(os, 0xA039, "ReadDateTime", read_date_time, answered);
  offer_in_registers(os, 0xA03A, "SetDateTime", set_date_time, answered);
  offer_in_registers(os, 0xA051, "ReadXPRam", read_parameter_ram, answered);
  offer_in_registers(os, 0xA052, "WriteXPRam", do_nothing, answered);
  offer_in_registers(os, 0xA038, "WriteParam", do_nothing, answered);
  offer_in_registers(os, 0xA03F, "InitUtil", do_nothing, answered);
  offer_trap(os, TrapWord{0xA0BD}, "CacheFlush", Fidelity::modelled, [&cpu = os.cpu] {
    cpu.clear_caches(m68k::cacr::clear | m68k::cacr::of_data(m68k::cacr::clear));
    return Exit::rts();
  });
  if (os.model.cpu != CpuType::m68000) offer_in_registers(os, 0xA198, "HWPriv", hw_priv);
}

}  // namespace macirq::sw
