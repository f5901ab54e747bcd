#pragma once

#include <array>

#include "tb/results/heading.h"
#include "tb/results/warning.h"

namespace macirq::tb {

struct ChangedSetting {
  std::string key;
  Scalar before;
  Scalar after;

  template <class Archive, class Self>
  static void fields(Archive& archive, Self& self) {
    archive("key", self.key);
    archive("before", self.before);
    archive("after", self.after);
  }
};

enum class ChangeVerdict : std::uint8_t { changed, within_tolerance, noise, better, regression };
constexpr auto names_of(ChangeVerdict /*any*/) {
  return std::array{"changed", "within tolerance", "noise", "better", "regression"};
}

struct ChangedFigure {
  std::string subject;
  std::string figure;  ///< a time's name ends in _ns
  Scalar before;
  Scalar after;
  ChangeVerdict verdict{};

  template <class Archive, class Self>
  static void fields(Archive& archive, Self& self) {
    archive("subject", self.subject);
    archive("figure", self.figure);
    archive("before", self.before);
    archive("after", self.after);
    archive("verdict", self.verdict);
  }
};

/// `macirq compare`. It has no settings of its own.
struct Comparison : Heading {
  std::string compared;  ///< the command that made both results
  double tolerance = 0;
  std::vector<ChangedSetting> settings;
  std::vector<ChangedFigure> changes;
  int regressions = 0;
  std::vector<Warning> warnings;

  bool has_failed() const { return partial || regressions > 0; }

  template <class Archive, class Self>
  static void fields(Archive& archive, Self& self) {
    archive("format", self.format);
    archive("compared", self.compared);
    archive("tolerance", self.tolerance);
    archive("settings", self.settings);
    archive("changes", self.changes);
    archive("regressions", self.regressions);
    archive.if_set("warnings", self.warnings);
    archive.if_set("partial", self.partial);
  }
};

}  // namespace macirq::tb
