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

Model compact(std::string_view name, ModelId id, Bytes rom_size) {
  Model model{};
  model.name = name;
  model.id = id;
  model.cpu = CpuType::m68000;
  model.largest_ram = Bytes{4 << 20};
  model.rom = Address{0x40'0000};
  model.rom_size = rom_size;
  model.via1 = Address{0xEF'E1FE};
  model.scc_read = Address{0x9F'FFF8};
  model.scc_write = Address{0xBF'FFF9};
  model.speed_switch = Address{0xFE'0000};
  model.levels = {Level{1}, Level::none, Level{2}, Level{4}};
  model.video = VideoHardware::compact;
  return model;
}

// The addresses are the mirrors that work in both addressing modes.
Model modular(std::string_view name, ModelId id, CpuType cpu, std::vector<Slot> slots) {
  Model model{};
  model.name = name;
  model.id = id;
  model.cpu = cpu;
  model.largest_ram = Bytes{8 << 20};
  model.rom = Address{0x4080'0000};
  model.rom_size = Bytes{0x4'0000};
  model.via1 = Address{0x50F0'0000};
  model.via2 = Address{0x50F0'2000};
  model.scc_read = model.scc_write = Address{0x50F0'4000};
  model.sound = Address{0x50F1'4000};
  model.speed_switch = Address{0x50F1'8000};
  model.levels = {Level{1}, Level{2}, Level{4}, Level{7}};
  model.slots = std::move(slots);
  return model;
}

// Its direct slot can pose as three NuBus slots.
Model se30() {
  Model model = modular("se30", ModelId::se30, CpuType::m68030, slots(0x9, 0xB));
  model.video = VideoHardware::se30;
  model.video_slot = Slot{0xE};
  return model;
}

Model iici() {
  Model model = modular("iici", ModelId::iici, CpuType::m68030, slots(0xC, 0xE));
  model.rom_size = Bytes{0x8'0000};
  model.via2 = Address{0x50F2'6000};
  model.video = VideoHardware::rbv;
  model.video_slot = Slot::main_board;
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
  static const std::vector<Model> models = {
      compact("plus", ModelId::plus, Bytes{0x2'0000}),
      compact("se", ModelId::se, Bytes{0x4'0000}),
      modular("macii", ModelId::macii, CpuType::m68020, slots(0x9, 0xE)),
      modular("iicx", ModelId::iicx, CpuType::m68030, slots(0x9, 0xB)),
      se30(),
      iici(),
  };
  for (const Model& model : models) {
    if (model.name == name) return model;
  }
  throw std::out_of_range("no Macintosh model is called " + std::string(name));
}

}  // namespace macirq
