#include "models/machine/model.h"

#include <algorithm>
#include <stdexcept>

namespace macirq {
namespace {

// The addresses are the mirrors that work in both addressing modes.
Model macintosh_ii() {
  Model model{};
  model.name = "macii";
  model.cpu = CpuType::m68020;
  model.rom = Address{0x4080'0000};
  model.rom_size = Bytes{0x4'0000};
  model.via1 = Address{0x50F0'0000};
  model.via2 = Address{0x50F0'2000};
  model.levels = {Level{1}, Level{2}, Level{4}, Level{7}};
  for (unsigned index = 0; index < slot_count; ++index) model.slots.push_back(slot_at(index));
  return model;
}

}  // namespace

bool Model::has(Slot slot) const {
  return std::find(slots.begin(), slots.end(), slot) != slots.end();
}

const Model& model_named(std::string_view name) {
  static const std::vector<Model> models = {macintosh_ii()};
  for (const Model& model : models) {
    if (model.name == name) return model;
  }
  throw std::out_of_range("no Macintosh model is called " + std::string(name));
}

}  // namespace macirq
