#include "tb/settings/variation.h"

#include <algorithm>
#include <functional>
#include <set>

#include <fmt/format.h>

#include "tb/settings/load.h"
#include "tb/text/quantities.h"
#include "tb/text/text.h"

namespace macirq::tb {
namespace {

// One kind of value that a range can count in.
struct Countable {
  std::function<std::int64_t(const std::string&)> parse;
  std::function<std::string(std::int64_t)> write;
};

std::vector<Countable> countables() {
  return {
      {parse_integer, [](std::int64_t value) { return std::to_string(value); }},
      {[](const std::string& text) { return parse_time(text) / 1ns; },
       [](std::int64_t value) { return format_time(Nanoseconds{value}); }},
      {[](const std::string& text) { return raw(parse_frequency(text)); },
       [](std::int64_t value) { return format_frequency(Hertz{value}); }},
      {[](const std::string& text) { return raw(parse_size(text)); },
       [](std::int64_t value) { return format_size(static_cast<Bytes>(value)); }},
      {[](const std::string& text) {
         if (!ends_with(lower(text), "clk")) throw BadValue(in_quotes(text) + " is not in clk");
         return raw(std::get<Clocks>(parse_work(text)));
       },
       [](std::int64_t value) { return format_work(Clocks{value}); }},
  };
}

bool reads(const Countable& kind, const std::string& text) {
  try {
    kind.parse(text);
    return true;
  } catch (const BadValue&) {
    return false;
  }
}

// A path may hold two dots too, but does not begin with a number and them. Throws BadValue.
void add_item(const std::string& item, std::vector<std::string>& values) {
  const std::size_t dots = item.find("..");
  const std::vector<Countable> kinds = countables();
  const auto kind = std::find_if(kinds.begin(), kinds.end(), [&](const Countable& one) {
    return reads(one, item.substr(0, dots));
  });
  if (dots == std::string::npos || kind == kinds.end()) return values.push_back(item);

  const std::vector<std::string> rest = split_at(item.substr(dots + 2), ':');
  if (rest.size() > 2) throw BadValue("a range is FROM..TO or FROM..TO:STEP");
  if (rest.size() == 1 && kind != kinds.begin())
    throw BadValue("a range with a unit needs a step, as in 1ms..5ms:500us");
  const __int128_t from = kind->parse(item.substr(0, dots));
  const __int128_t to = kind->parse(rest[0]);
  const std::int64_t step = rest.size() == 2 ? kind->parse(rest[1]) : 1;
  if (to < from || step <= 0) throw BadValue("a range counts upwards, by a step above 0");
  for (__int128_t value = from; value <= to && values.size() <= most_points; value += step) {
    values.push_back(kind->write(static_cast<std::int64_t>(value)));
  }
}

Variation parse_variation(const std::string& text, const Place& place) {
  if (text.find('=') == std::string::npos)
    throw InputError(place, "write KEY=A,B,... or KEY=FROM..TO");
  const Entry entry = parse_override(text);
  Variation variation{entry.key, {}};
  try {
    for (const std::string& item : split_at(entry.value, ',')) {
      if (trimmed(item).empty()) throw BadValue("a value is missing");
      add_item(trimmed(item), variation.values);
    }
  } catch (const BadValue& bad) {
    throw InputError(place, bad.what());
  }
  return variation;
}

}  // namespace

std::vector<Variation> parse_variations(const std::vector<std::string>& texts) {
  std::vector<Variation> variations;
  std::set<std::string> keys;
  for (const std::string& text : texts) {
    const Place place{"--vary " + text};
    variations.push_back(parse_variation(text, place));
    if (!keys.insert(lower(variations.back().key)).second)
      throw InputError(place, "this key is varied twice");
    if (count_points(variations) > most_points)
      throw InputError(place, fmt::format("a sweep may have at most {} points", most_points));
  }
  return variations;
}

std::size_t count_points(const std::vector<Variation>& variations) {
  std::size_t count = 1;
  for (const Variation& variation : variations)
    count = std::min(count * variation.values.size(), most_points + 1);
  return count;
}

std::vector<Entry> settings_of_point(const std::vector<Variation>& variations, std::size_t index) {
  std::vector<Entry> settings;
  for (auto variation = variations.rbegin(); variation != variations.rend(); ++variation) {
    const std::string& value = variation->values[index % variation->values.size()];
    settings.insert(settings.begin(),
                    {variation->key, value, {"--vary " + variation->key + "=" + value}});
    index /= variation->values.size();
  }
  return settings;
}

Shard parse_shard(const std::string& text) {
  const std::vector<std::string> parts = split_at(text, '/');
  const auto is_number = [kind = countables().front()](const std::string& part) {
    return reads(kind, part);
  };
  if (parts.size() != 2 || !is_number(parts[0]) || !is_number(parts[1]) ||
      parse_integer(parts[0]) < 1 || parse_integer(parts[0]) > parse_integer(parts[1])) {
    throw InputError({"--shard " + text}, "write K/N, with K from 1 to N");
  }
  return {static_cast<std::size_t>(parse_integer(parts[0])),
          static_cast<std::size_t>(parse_integer(parts[1]))};
}

}  // namespace macirq::tb
