#pragma once

#include <set>

#include "tb/rtl/block_kind.h"
#include "tb/rtl/outline.h"

namespace macirq::tb {

/// Some bits of one of our outputs.
struct DrivenBits {
  std::string port;
  unsigned low;
  unsigned width;
  bool is_inverted = false;
  bool by_enable = false;  ///< they show where the design's pins drive, and not what
};

/// What one port of a design is joined to.
struct Connection {
  DesignPort port;
  Place place;
  std::string feed{};  ///< Verilog for what it is given, with our names and net_of() the design's
  std::vector<DrivenBits> drives{};
  bool is_pin = false;      ///< both sides may drive it
  std::string ours_when{};  ///< Verilog for when the design must not drive against the feed
  bool is_read = false;     ///< by some feed
};

/// How a design sits in a block's place.
struct Wiring {
  std::vector<Connection> connections;    ///< one for each of its ports
  std::vector<Hertz> clocks;              ///< beside the block's own
  std::set<std::string> inputs_used;      ///< of ours
  std::vector<std::string> still_clocks;  ///< its clock inputs that are given a constant
  std::string warnings;
  std::vector<InputError> errors;  ///< in the map's entries
  std::string misfits;             ///< a line for each port that is missing or wrong

  bool fits() const { return errors.empty() && misfits.empty(); }
};

/// The net on a design's `index`th port.
std::string net_of(std::size_t index);

/// Joins each port by its entry in `map`, or else by its name.
Wiring wire(const Outline& design, const BlockKind& kind, const std::vector<PortEntry>& map);

}  // namespace macirq::tb
