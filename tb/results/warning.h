#pragma once

#include <array>

#include "tb/results/fields.h"

namespace macirq::tb {

enum class WarningKind : std::uint8_t {
  phase_lock,
  overload,
  starved,
  stopped,
  never_asked,
  never_clocked,
  waiver_matches_nothing,
  waiver_not_needed,
  posted_write,
  other_model
};
constexpr auto names_of(WarningKind /*any*/) {
  return std::array{"phase_lock",
                    "overload",
                    "starved",
                    "stopped",
                    "never_asked",
                    "never_clocked",
                    "waiver_matches_nothing",
                    "waiver_not_needed",
                    "posted_write",
                    "other_model"};
}

/// Why a figure or a verdict may mislead. It fails nothing.
struct Warning {
  WarningKind kind{};
  std::string source;
  std::string detail;

  template <class Archive, class Self>
  static void fields(Archive& archive, Self& self) {
    archive("kind", self.kind);
    archive("source", self.source);
    archive("detail", self.detail);
  }
};

}  // namespace macirq::tb
