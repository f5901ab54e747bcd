#include "tb/experiments/largest.h"

#include "tb/experiments/worst.h"
#include "tb/host/interruption.h"
#include "tb/host/progress.h"
#include "tb/text/text.h"

namespace macirq::tb {
namespace {

// The values of one kind of key, as whole steps.
struct Scale {
  std::function<std::int64_t(const std::string&)> parse;
  std::function<std::string(std::int64_t)> write;
};

std::vector<Scale> scales() {
  return {
      {[](const std::string& text) { return parse_time(text) / 1us; },
       [](std::int64_t steps) { return format_time(steps * 1us); }},
      {[](const std::string& text) {
         const Work work = parse_work(text);
         if (std::holds_alternative<Time>(work)) throw BadValue("it is a time");
         return raw(std::get<Clocks>(work));
       },
       [](std::int64_t steps) { return format_work(Clocks{steps}); }},
      {[](const std::string& text) { return raw(parse_frequency(text)) / 1000; },
       [](std::int64_t steps) { return format_frequency(Hertz{steps * 1000}); }},
      {[](const std::string& text) { return raw(parse_factor(text)) / 10; },
       [](std::int64_t steps) { return format_factor(Factor{steps * 10}); }},
  };
}

// The scale of a setting's present value, and that value on it. One that is not set is a time.
std::pair<Scale, std::int64_t> scale_of(const Echo& value, const Place& place) {
  if (const auto* count = std::get_if<std::int64_t>(&value))
    return {{parse_integer, [](std::int64_t steps) { return std::to_string(steps); }}, *count};
  if (std::holds_alternative<std::monostate>(value)) return {scales().front(), 0};
  for (const Scale& scale :
       std::holds_alternative<std::string>(value) ? scales() : std::vector<Scale>{}) {
    try {
      return {scale, scale.parse(std::get<std::string>(value))};
    } catch (const BadValue&) {
      continue;
    }
  }
  throw InputError(place, "this setting is not a time, a count or another quantity");
}

const Setting& setting_named(const Scenario& scenario, const std::string& key, const Place& place) {
  std::vector<std::string> keys;
  for (const bool is_exact : {true, false}) {
    for (const Setting& setting : scenario.settings) {
      if (is_exact ? setting.key == key : lower(setting.key) == lower(key)) return setting;
      keys.push_back(setting.key);
    }
  }
  throw InputError(place, "the scenario has no such setting" + suggestion(key, keys));
}

}  // namespace

Largest find_largest(const std::string& key,
                     const std::function<Scenario(const std::vector<Entry>&)>& load,
                     unsigned jobs) {
  const Place place{"--largest " + key};
  const Scenario given = load({});
  const Setting& setting = setting_named(given, key, place);
  const auto [scale, present] = scale_of(setting.value, place);
  if (proves_all(given, {}))
    throw InputError(place, "the scenario has no budget and no deadline to prove");

  // A value that the key does not take, or that clashes with another setting, stands for the
  // nearest below it that is taken.
  const auto scenario_at = [&, &scale = scale](std::int64_t steps) -> std::optional<Scenario> {
    try {
      return load({{setting.key, scale.write(steps), place}});
    } catch (const InputError&) {
      return std::nullopt;
    }
  };
  constexpr std::int64_t widest_hole = 64;
  const auto taken_at_or_below = [&](std::int64_t steps) -> std::optional<std::int64_t> {
    for (std::int64_t value = steps; value >= 0 && value > steps - widest_hole; --value) {
      if (scenario_at(value)) return value;
    }
    return scenario_at(steps - steps % 1000) ? std::optional(steps - steps % 1000) : std::nullopt;
  };
  Progress progress("finding the largest " + setting.key);
  std::map<std::int64_t, bool> verdicts;
  const auto holds = [&](std::int64_t steps) {
    const std::optional<std::int64_t> value = taken_at_or_below(steps);
    if (!value) return false;
    if (is_interrupted()) throw GivenUp();
    progress.show();
    const auto [verdict, is_new] = verdicts.emplace(*value, false);
    const Scenario scenario = scenario_at(*value).value();
    if (is_new) verdict->second = proves_all(scenario, find_bounds(scenario, jobs));
    return verdict->second;
  };

  if (std::holds_alternative<std::monostate>(setting.value) && !scenario_at(1000))
    throw InputError(place, "this setting is not a time, or the scenario cannot have it");
  constexpr std::int64_t most_steps = 2'592'000'000'000;  // 30 days
  std::int64_t low = present;
  while (low > 0 && !holds(low)) low /= 2;
  // Some keys, such as a period, are hardest at their least.
  for (std::int64_t above = present * 2 + 1;
       !holds(low) && above < most_steps && taken_at_or_below(above) > present; above *= 16)
    low = above;
  if (!holds(low)) return {setting.key};
  std::int64_t high = low + 1;
  for (; high <= most_steps && holds(high); high *= high > 1'000'000 ? 16 : 2) low = high;
  while (high - low > 1) {
    const std::int64_t middle = low + (high - low) / 2;
    (holds(middle) ? low : high) = middle;
  }
  return {setting.key, scale.write(taken_at_or_below(low).value()), !taken_at_or_below(high)};
}

}  // namespace macirq::tb
