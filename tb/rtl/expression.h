// The values of a port map.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "models/core/units.h"

namespace macirq::tb {

/// A name or some of its bits, with or without a `!` or `~` that inverts each.
struct Selection {
  std::string name;
  bool is_inverted = false;
  std::optional<unsigned> low{};  ///< if not all of it
  unsigned high = 0;
};

/// Nothing, for any other text.
std::optional<Selection> as_selection(const std::string& text);

/// Nothing, unless it is a number and a unit of frequency. Throws BadValue.
std::optional<Hertz> as_frequency(const std::string& text);

/// A Verilog expression, with each name in it replaced. It is made sure that the text can be
/// nothing else than an expression. Throws BadValue.
std::string with_names_replaced(const std::string& expression,
                                const std::function<std::string(const std::string&)>& replacement);

}  // namespace macirq::tb
