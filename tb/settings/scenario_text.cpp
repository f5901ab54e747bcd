#include "tb/settings/scenario_text.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "tb/settings/card_driver.h"
#include "tb/settings/keys.h"
#include "tb/settings/load.h"
#include "tb/text/text.h"

namespace macirq::tb {
namespace {

struct ToToml {
  std::string operator()(std::monostate /*unset*/) const { return "\"none\""; }
  std::string operator()(const std::string& text) const { return toml_string(text); }
  template <class T>
  std::string operator()(T value) const {
    return fmt::format("{}", value);
  }
};

struct Assignment {
  std::string key;
  std::string value;
};

// Both lists are of one kind of thing, so their keys pair off.
std::vector<Assignment> differences(const std::vector<Key>& keys, const std::vector<Key>& defaults,
                                    const std::filesystem::path& folder) {
  std::vector<Assignment> changed;
  for (std::size_t n = 0; n < keys.size(); ++n) {
    const Key& key = keys[n];
    if (!key.required && key.get() == defaults[n].get()) continue;
    std::vector<std::string> items = key.items ? key.items(folder) : std::vector<std::string>{};
    for (std::string& item : items) item = toml_string(item);
    changed.push_back({key.name, items.empty() ? std::visit(ToToml{}, key.get())
                                 : items.size() == 1
                                     ? items.front()
                                     : fmt::format("[{}]", fmt::join(items, ", "))});
  }
  return changed;
}

template <class Load>
Load untouched(const Load& /*like*/) {
  return {};
}

CardLoad untouched(const CardLoad& like) {
  CardLoad card;
  if (like.is_general()) complete_driver(card, {});
  return card;
}

template <class Load>
bool is_in_cpp(const Load& /*load*/) {
  return false;
}
bool is_in_cpp(const CardLoad& card) { return card.custom != nullptr; }
bool is_in_cpp(const TimerLoad& timer) { return timer.code != nullptr; }
bool is_in_cpp(const VblLoad& task) { return task.code != nullptr; }

// A cost that is given is taken as it stands, so it must not be called assumed, and scaled again.
std::string origin_line(const Scenario& scenario, const std::string& key) {
  for (const Setting& setting : scenario.settings) {
    if (setting.key != key || setting.origin == Origin::chosen || key.rfind("cost.", 0) == 0)
      continue;
    return fmt::format(
        "origin.{} = {}\n", key,
        toml_string(fmt::format("{}: {}", to_string(setting.origin), setting.source)));
  }
  return "";
}

}  // namespace

std::string scenario_text(Scenario scenario, const std::string& description,
                          const std::filesystem::path& folder) {
  const std::string machine(scenario.machine.model->name);
  Scenario stock = load_scenario(
      {}, {{"machine", machine, {}}, {"cost.scale", format_factor(scenario.cost_scale), {}}});
  stock.cost_scale = Factor::one;
  if (scenario.machine.ram_size != stock.machine.ram_size) stock.machine.ram_banks = {};
  std::string text = fmt::format("description = {}\nmachine = {}\n", toml_string(description),
                                 toml_string(machine));
  for (const auto& [key, value] : differences(keys_of(scenario), keys_of(stock), folder))
    text += fmt::format("{} = {}\n{}", key, value, origin_line(scenario, key));

  for_each_list(scenario, [&](const std::string& list, auto& items) {
    for (auto& item : items) {
      auto blank = untouched(item);
      const bool is_added = is_in_cpp(item);
      text += is_added ? fmt::format(
                             "\n# The program adds this {}. Give it any changes by --set.\n", list)
                       : fmt::format("\n[[{}]]\n", list);
      for (const auto& [key, value] : differences(keys_of(item), keys_of(blank), folder))
        text += fmt::format("{}{} = {}\n", is_added ? "# " : "", key, value);
    }
  });
  return text;
}

}  // namespace macirq::tb
