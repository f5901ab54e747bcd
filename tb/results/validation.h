#pragma once

#include <algorithm>
#include <array>

#include "tb/results/heading.h"
#include "tb/results/warning.h"

namespace macirq::tb {

enum class CheckStatus : std::uint8_t { pass, fail, skip, waived };
constexpr auto names_of(CheckStatus /*any*/) {
  return std::array{"pass", "fail", "skip", "waived"};
}

struct CheckResult {
  std::string name;
  CheckStatus status = CheckStatus::skip;
  std::string detail;  ///< what was measured, what went wrong, or why it was skipped
  std::string relies_on;
  std::optional<Nanoseconds> simulated{};

  // Of a failure, unless its simulation was given up
  std::optional<std::string> expected{};
  std::optional<std::string> seen{};
  std::optional<Nanoseconds> at{};  ///< from power-on
  std::optional<std::string> waveform{};
  std::optional<std::string> symptom{};  ///< what a Macintosh would show
  std::optional<std::string> follows{};  ///< the earlier failure that it comes from, or may
  std::optional<std::string> waiver{};   ///< its reason
  std::vector<std::string>
      notes{};  ///< on what a Macintosh tolerates, and what may explain a failure

  template <class Archive, class Self>
  static void fields(Archive& archive, Self& self) {
    archive.required("name", self.name);
    archive.required("status", self.status);
    archive("detail", self.detail);
    archive("relies_on", self.relies_on);
    archive.if_set("simulated_ns", self.simulated);
    archive.if_set("expected", self.expected);
    archive.if_set("seen", self.seen);
    archive.if_set("at_ns", self.at);
    archive.if_set("waveform", self.waveform);
    archive.if_set("symptom", self.symptom);
    archive.if_set("follows", self.follows);
    archive.if_set("waiver", self.waiver);
    archive.if_set("notes", self.notes);
  }
};

/// `macirq validate`
struct ValidationResult : Heading {
  static constexpr const char* command = "validate";

  std::vector<CheckResult> checks;
  std::optional<std::int64_t> left_out;  ///< how many more there are, if some were not selected
  std::vector<Warning> warnings;

  std::ptrdiff_t count(CheckStatus status) const {
    return std::count_if(checks.begin(), checks.end(),
                         [status](const CheckResult& check) { return check.status == status; });
  }
  bool has_failed() const { return Heading::has_failed() || count(CheckStatus::fail) > 0; }

  template <class Archive, class Self>
  static void fields(Archive& archive, Self& self) {
    Heading::fields(archive, self);
    archive.if_set("partial", self.partial);
    archive.required("checks", self.checks);
    archive.if_set("left_out", self.left_out);
    archive("warnings", self.warnings);
    archive("violations", self.violations);
  }
};

}  // namespace macirq::tb
