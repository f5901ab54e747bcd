// What a design's ports are likely to be, going by their names, directions and widths.
#pragma once

#include "tb/rtl/block_kind.h"
#include "tb/rtl/outline.h"

namespace macirq::tb {

struct PortGuess {
  enum class Basis : std::uint8_t {
    same_name,  ///< it needs no entry
    like_name,
    own_clock,
    none  ///< it is held idle, or left open
  };
  std::string port;
  std::string value;  ///< as in a port map
  Basis basis;
  std::string ours{};  ///< the port or line that it stands for
};

/// One for each port, in their order.
std::vector<PortGuess> guess_map(const Outline& design, const BlockKind& kind);

/// How much of `kind` the design seems to have, from 0 to 1.
double likeness(const Outline& design, const BlockKind& kind);

/// Lines of TOML, with each guess marked.
std::string map_text(const std::vector<PortGuess>& guesses);

bool is_named_like_a_clock(const DesignPort& port);
bool is_named_like_a_reset(const DesignPort& port);

}  // namespace macirq::tb
