#pragma once

#include <array>

#include "hw/rtl/design.h"

namespace macirq::tb {

/// Three-state pins, which a design may have whole in place of these three ports.
struct SharedLine {
  std::string name;
  std::string in;
  std::string out;
  std::string enable;       ///< empty if there is none
  std::string ours_when{};  ///< Verilog for when the design must leave it to the board
};

/// What a port of some design may be called, and what it then takes or gives.
struct PortRole {
  std::string name;  ///< one of ours, as it is used when the design's is active high
  std::vector<std::string> stems;
};

/// A place that RTL can take.
struct BlockKind {
  std::string word;   ///< "via"
  std::string title;  ///< "a 6522 VIA"
  std::string key;    ///< that gives its files, in a scenario of its own
  std::vector<hw::RtlPort> ports;
  std::vector<SharedLine> lines;
  std::vector<PortRole> roles;

  /// One of the ports or the lines, which count as inouts.
  std::optional<hw::RtlPort> find(const std::string& name) const;
  const SharedLine* line(const std::string& name) const;
};

const BlockKind& encoder_kind();
const BlockKind& via_kind();
const BlockKind& rbv_kind();
const BlockKind& card_kind();
std::array<const BlockKind*, 4> block_kinds();

/// The VIA's clock as a level, which is made from its two enables for a design that asks for it.
constexpr const char* via_phi2 = "phi2_i";

}  // namespace macirq::tb
