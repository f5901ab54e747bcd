#pragma once

#include "tb/rtl/port_map.h"

namespace macirq::tb {

/// A design in its wrapper, as Verilator has translated it, with the prefix Vblock.
struct Verilated {
  VerilatedCode code;
  std::filesystem::path verilator_root;
  Outline outline;
  Wiring wiring;
  std::vector<std::string> faults;
  std::optional<Place> first_delay{};
};

/// Runs Verilator on a design, in the place of a block of that kind. Of several modules that could
/// be the top, it takes the one that fits. `key` is the setting that gave the files. Throws
/// InputError.
Verilated verilate(const RtlFiles& files, const RtlSource& source, const BlockKind& kind,
                   const std::string& key);

/// Whether it may keep or change anything outside the bytes of its model.
bool has_hidden_state(const VerilatedCode& code);
bool opens_files(const VerilatedCode& code);

[[noreturn]] void refuse_clock_by_delay(const Place& delay);

}  // namespace macirq::tb
