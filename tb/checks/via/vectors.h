// Cycle-exact cases for a 6522, in the form of vectors.json.
//
// Those marked "measured" hold values from real chips, published by beebjit, jsbeeb, b2 and the
// Stardot forum, the VICE test programs, and mb-audit; each names its source. The rest follow the
// Rockwell R6522 and WDC W65C22S data sheets.
#pragma once

#include <string>
#include <vector>

#include <nlohmann/json_fwd.hpp>

#include "models/chips/via_core.h"

namespace macirq::tb {

struct VectorMismatch {
  std::string expected;
  std::string seen;
  Clocks cycle;
  bool is_near;  ///< a right chip shows the same up to three cycles earlier or later
};

/// Runs one case on a chip that has just been reset.
std::vector<VectorMismatch> run_via_vector(const nlohmann::json& test, ViaCore& chip);

/// Whether real chips differ on it.
bool is_disputed(const nlohmann::json& test);

}  // namespace macirq::tb
