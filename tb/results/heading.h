#pragma once

#include "tb/results/violation.h"

namespace macirq::tb {

constexpr int result_format = 1;
/// Raise it with any change that moves the figures of a scenario which was right before.
constexpr int current_model = 2;

/// The keys whose figures are not facts.
struct Basis {
  std::vector<std::string> fitted;
  std::vector<std::string> assumed;
  std::vector<std::string> recalled;

  template <class Archive, class Self>
  static void fields(Archive& archive, Self& self) {
    archive.required("fitted", self.fitted);
    archive.required("assumed", self.assumed);
    archive.required("recalled", self.recalled);
  }
};

/// What one setting rests on.
struct Provenance {
  Origin origin = Origin::chosen;
  std::string source;

  template <class Archive, class Self>
  static void fields(Archive& archive, Self& self) {
    archive("origin", self.origin);
    archive("source", self.source);
  }
};

/// What results have in common.
struct Heading {
  int format = result_format;
  int model_version = 1;  ///< the first wrote none
  Named<Scalar> config;
  Basis basis;

  // Each result that writes these has its own place for them.
  bool partial = false;  ///< the work was cut short, or parts of it are missing
  std::vector<ViolationResult> violations;
  Named<Provenance>
      origins;  ///< they may name the host's files, so only pages and `show` have them

  /// A setting's value as text.
  std::string setting(const std::string& key) const { return text(config.at(key)); }
  bool has_failed() const { return partial || !violations.empty(); }

  template <class Archive, class Self>
  static void fields(Archive& archive, Self& self) {
    archive.required("format", self.format);
    archive("model_version", self.model_version);
    archive.required("config", self.config);
    archive("basis", self.basis);
  }
};

}  // namespace macirq::tb
