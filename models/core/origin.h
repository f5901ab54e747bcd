#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "models/core/units.h"

namespace macirq {

/// What a figure rests on.
enum class Origin : std::uint8_t {
  published,       ///< Apple or Motorola printed it.
  implementation,  ///< An open emulator, FPGA core or kernel uses it.
  recalled,        ///< Remembered, and not confirmed.
  derived,         ///< Arithmetic on other figures.
  fitted,          ///< Chosen so that a result matches a published one.
  assumed,         ///< A plausible choice that nothing confirms.
  chosen,          ///< Not a fact about a Macintosh: a default, or the user's choice.
};

constexpr std::array<std::string_view, 7> origin_names = {
    "published", "implementation", "recalled", "derived", "fitted", "assumed", "chosen"};

constexpr std::string_view to_string(Origin origin) { return origin_names.at(raw(origin)); }

}  // namespace macirq
