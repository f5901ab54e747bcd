#include "models/machine/model.h"

#include <algorithm>
#include <stdexcept>

namespace macirq {
namespace {

std::vector<Slot> slots(unsigned first, unsigned last) {
  std::vector<Slot> all;
  for (unsigned slot = first; slot <= last; ++slot) all.push_back(static_cast<Slot>(slot));
  return all;
}

Model plus() {
  Model model{"plus", ModelId::plus, CpuType::m68000};
  model.rom.address = Address{0x40'0000};
  model.rom.size = Bytes{0x2'0000};
  model.rom.version = 0x0075;
  model.rom.toolbox_traps = 512;
  model.rom.has_early_low_memory = true;
  model.smallest_ram = Bytes{5 << 19};
  model.largest_ram = Bytes{4 << 20};
  model.encoder = EncoderKind::wiring;
  model.levels = {Level{1}, Level::none, Level{2}, Level{4}};
  model.second_via = SecondVia::none;
  model.input_bus = InputBus::quadrature;
  model.video = VideoHardware::compact;
  model.video_fetches = FetchPattern::compact(2);
  model.via1 = Address{0xEF'E1FE};
  model.scc_read = Address{0x9F'FFF8};
  model.scc_write = Address{0xBF'FFF9};
  model.speed_switch = Address{0xFE'0000};
  model.unassigned = Address{0x60'0000};
  model.undecoded = {0xF'FFFF, 0x7'FFFF, 0x3F'FFFF, 0};
  return model;
}

// The addresses are the mirrors that work in both addressing modes.
Model macii() {
  Model model{"macii", ModelId::macii, CpuType::m68020};
  model.rom.address = Address{0x4080'0000};
  model.rom.size = Bytes{0x4'0000};
  model.rom.version = 0x0178;
  model.rom.toolbox_traps = 1024;
  model.rom.has_color_quickdraw = true;
  model.rom.has_deferred_tasks = true;
  model.smallest_ram = Bytes{2 << 20};
  model.largest_ram = Bytes{8 << 20};
  model.encoder = EncoderKind::priority;
  model.levels = {Level{1}, Level{2}, Level{4}, Level{7}};
  model.second_via = SecondVia::via;
  model.input_bus = InputBus::adb;
  model.has_soft_power = true;
  model.slots = slots(0x9, 0xE);
  model.via1 = Address{0x50F0'0000};
  model.via2 = Address{0x50F0'2000};
  model.scc_read = model.scc_write = Address{0x50F0'4000};
  model.sound = Address{0x50F1'4000};
  model.speed_switch = Address{0x50F1'8000};
  model.unassigned = Address{0x5800'0000};
  constexpr std::uint32_t of_io = 0xFC'1FFF;
  model.undecoded = {0xFFF'FFFF, of_io, of_io, of_io};
  return model;
}

Model successor_of(Model model, std::string_view name, ModelId id) {
  model.name = name;
  model.id = id;
  return model;
}

Model se() {
  Model model = successor_of(plus(), "se", ModelId::se);
  model.rom.size = Bytes{0x4'0000};
  model.rom.version = 0x0276;
  model.rom.has_early_low_memory = false;
  model.input_bus = InputBus::adb;
  model.video_fetches = FetchPattern::compact(4);
  return model;
}

Model iicx() {
  Model model = successor_of(macii(), "iicx", ModelId::iicx);
  model.cpu = CpuType::m68030;
  model.slots = slots(0x9, 0xB);
  return model;
}

// Its direct slot can pose as three NuBus slots.
Model se30() {
  Model model = successor_of(iicx(), "se30", ModelId::se30);
  model.has_soft_power = false;
  model.video = VideoHardware::se30;
  model.video_slot = Slot{0xE};
  return model;
}

Model iici() {
  Model model = successor_of(iicx(), "iici", ModelId::iici);
  model.rom.size = Bytes{0x8'0000};
  model.rom.version = 0x067C;
  model.rom.is_32_bit_clean = true;
  model.rom.serves_greater_priority_first = true;
  model.has_ram_banks = true;
  model.second_via = SecondVia::rbv;
  model.slots = slots(0xC, 0xE);
  model.video = VideoHardware::rbv;
  model.video_slot = Slot::main_board;
  model.via2 = Address{0x50F2'6000};
  return model;
}

}  // namespace

bool Model::has(Slot slot) const {
  return std::find(slots.begin(), slots.end(), slot) != slots.end();
}

std::vector<Slot> Model::interrupting_slots() const {
  std::vector<Slot> all = slots;
  if (video_slot) all.push_back(*video_slot);
  return all;
}

const Model& model_named(std::string_view name) {
  static const std::vector<Model> models = {plus(), se(), macii(), iicx(), se30(), iici()};
  for (const Model& model : models) {
    if (model.name == name) return model;
  }
  throw std::out_of_range("no Macintosh model is called " + std::string(name));
}

}  // namespace macirq
