#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "hw/rtl/verilated_model.h"
#include "models/core/units.h"

namespace macirq::hw {

struct RtlPort {
  enum class Direction : std::uint8_t { in, out, both };
  /// Whether a design must have something for it. One that has a port map may leave out what it
  /// usually needs.
  enum class Need : std::uint8_t { always, usually, seldom };

  std::string name;
  Direction direction;
  unsigned width = 1;
  Need need = Need::usually;
};

/// A compiled design, of which a board can make instances.
struct RtlDesign {
  std::string label;  ///< what messages call it, as "the RTL encoder"
  std::function<std::unique_ptr<verilated::Model>()> make;
  std::vector<Hertz> further_clocks{};
  std::vector<std::string> faults{};  ///< what each bit of its fault_port says that it does
  bool has_hidden_state = false;
  bool may_be_open_collector = false;  ///< on /AD
  bool may_be_master = false;
  bool has_master_lines = false;  ///< any of them, even too few to be of use
  std::string loop{};             ///< the file and line of logic that feeds itself
  /// Called when it cannot load a memory from this file. It does not return.
  std::function<void(const std::string&)> lacks_file{};
};

/// The ports of a design in each place. The first is its clock, and the second its reset.
const std::vector<RtlPort>& encoder_ports();
const std::vector<RtlPort>& via_ports();
const std::vector<RtlPort>& rbv_ports();
const std::vector<RtlPort>& card_ports();

/// Reset lasts so many of its clocks.
constexpr int reset_clocks = 8;

/// Beside those, it has these.
constexpr const char* fault_port = "macirq_faults";  ///< of 32 bits
inline std::string further_clock_port(std::size_t index) {
  return "macirq_clock" + std::to_string(index);
}

}  // namespace macirq::hw
