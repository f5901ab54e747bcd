#include "tb/trace/signal_filter.h"

#include <fnmatch.h>

namespace macirq::tb {

bool SignalFilter::picks(const std::string& path, const std::string& as_named) {
  bool has_choices = false;
  bool is_chosen = false;
  bool is_left_out = false;
  for (const std::string& pattern : patterns_) {
    const bool leaves_out = pattern.rfind('!', 0) == 0;
    has_choices |= !leaves_out;
    const std::string glob = "*." + pattern.substr(leaves_out ? 1 : 0) + ".*";
    const auto matches = [&glob](const std::string& text) {
      return fnmatch(glob.c_str(), ("." + text + ".").c_str(), FNM_CASEFOLD) == 0;
    };
    if (!matches(path) && pattern.substr(leaves_out ? 1 : 0) != as_named) continue;
    used_.insert(pattern);
    (leaves_out ? is_left_out : is_chosen) = true;
  }
  const bool is_picked = (is_chosen || !has_choices) && !is_left_out;
  has_picked_ |= is_picked;
  return is_picked;
}

std::optional<std::string> SignalFilter::complaint() const {
  for (const std::string& pattern : patterns_) {
    if (used_.count(pattern) > 0) continue;
    return "--trace-filter " + pattern +
           ": no signal or scope has such a name; the scopes are board, cpu, bus and os";
  }
  if (!has_picked_) return "--trace-filter: it leaves no signal";
  return std::nullopt;
}

}  // namespace macirq::tb
