#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

namespace macirq::tb {

/// Picks signals by their dotted paths. A pattern is a glob for one or more whole parts of a path,
/// in any letter case. With no pattern but those that leave out, all others are picked.
class SignalFilter {
 public:
  explicit SignalFilter(std::vector<std::string> patterns) : patterns_(std::move(patterns)) {}

  /// `as_named` is the user's own spelling of the signal's name, which a pattern may be too.
  bool picks(const std::string& path, const std::string& as_named = "");

  /// What to tell the user if a pattern has matched no path so far, or no path was picked.
  std::optional<std::string> complaint() const;

 private:
  std::vector<std::string> patterns_;
  std::set<std::string> used_;
  bool has_picked_ = false;
};

}  // namespace macirq::tb
