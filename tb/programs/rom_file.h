#pragma once

#include <string_view>

#include "models/chips/declaration_rom.h"

namespace macirq::tb {

constexpr unsigned largest_rom_file = 8;  // MB

/// A declaration ROM, from a file as a linker, a programmer or a dump of the slot leaves it.
struct RomFile {
  /// Any bytes will do. If no form fits they stay as they are, for the Slot Manager to refuse.
  explicit RomFile(std::string_view file);

  rom::Image image;
  /// How the file differs from the image, which the card's wiring would have to undo.
  std::vector<std::string> notes;
};

}  // namespace macirq::tb
