#pragma once

#include <string_view>
#include <vector>

#include "models/cpu/registers.h"

namespace macirq {

/// The level at which each source interrupts.
struct IrqLevels {
  Level via1;
  Level via2;
  Level scc;
  Level nmi;
};

/// A Macintosh as Apple built it, and so as its ROM expects to find it. No setting changes these:
/// the OS goes by them whatever the hardware under it does.
struct Model {
  std::string_view name;
  CpuType cpu;
  Address rom;
  Bytes rom_size;
  Address via1;
  Address via2;
  IrqLevels levels;
  std::vector<Slot> slots;

  bool has(Slot slot) const;
};

/// The clock that the OS takes its VIAs to have.
constexpr Hertz stock_via_clock{783'360};

/// Throws std::out_of_range for a name that is not a built-in machine's.
const Model& model_named(std::string_view name);

}  // namespace macirq
