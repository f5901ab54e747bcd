// Every key that a file or --set may give, with its type and limits. One list serves reading,
// echoing and suggesting.
#pragma once

#include <functional>

#include "tb/settings/document.h"
#include "tb/settings/scenario.h"

namespace macirq::tb {

/// A key, bound to the member that it sets.
struct Key {
  std::string name;
  std::function<void(const Entry&)> set;  ///< throws BadValue
  std::function<Echo()> get;
  bool required = false;
  std::string_view missing_part{};  ///< that this machine lacks, if the key does not apply
  /// What a file in `folder` must say, if that is more than `get` does: paths, or a list.
  std::function<std::vector<std::string>(const std::filesystem::path& folder)> items{};
};

std::vector<Key> keys_of(Scenario& scenario);
/// `name` for the files, and five more keys that begin with it.
std::vector<Key> keys_of(RtlSource& source, const std::string& name);

/// An item's first key is the one that names it.
std::vector<Key> keys_of(CardLoad& card);
std::vector<Key> keys_of(VblLoad& task);
std::vector<Key> keys_of(TimerLoad& timer);
std::vector<Key> keys_of(MaskLoad& mask);
std::vector<Key> keys_of(MonitorLoad& monitor);
std::vector<Key> keys_of(AppLoad& app);
std::vector<Key> keys_of(ProgramLoad& program);
std::vector<Key> keys_of(Budget& budget);
std::vector<Key> keys_of(Waiver& waiver);

/// Calls `visit(name, items)` for each list of a scenario, such as "card".
template <class Visit>
void for_each_list(Scenario& scenario, const Visit& visit) {
  visit("card", scenario.cards);
  visit("vbl", scenario.vbls);
  visit("timer", scenario.timers);
  visit("mask", scenario.masks);
  visit("monitor", scenario.monitors);
  visit("app", scenario.apps);
  visit("program", scenario.programs);
  visit("budget", scenario.budgets);
  visit("waiver", scenario.waivers);
}

}  // namespace macirq::tb
