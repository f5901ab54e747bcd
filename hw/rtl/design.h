#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "hw/rtl/verilated_model.h"

namespace macirq::hw {

struct RtlPort {
  enum class Direction : std::uint8_t { in, out, both };
  std::string name;
  Direction direction;
  unsigned width = 1;
  bool may_be_one_bit = false;  ///< an enable for all of a bus
};

/// A compiled design, of which a board can make instances.
struct RtlDesign {
  std::string label;  ///< what messages call it, as "the RTL encoder"
  std::function<std::unique_ptr<verilated::Model>()> make;
};

/// The ports that a design must have to take each place.
const std::vector<RtlPort>& encoder_ports();
const std::vector<RtlPort>& via_ports();
const std::vector<RtlPort>& card_ports();

}  // namespace macirq::hw
