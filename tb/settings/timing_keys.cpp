#include "tb/settings/timing_keys.h"

#include <sstream>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "models/chips/hand.h"
#include "tb/settings/formats.h"

namespace macirq::tb {
namespace {

template <class T>
Key list_key(std::string name, std::vector<T>& list, const Format<T>& format) {
  const auto set = [&list, parse = format.parse](const Entry& entry) {
    list.clear();
    for (const std::string& item : entry.as_list()) list.push_back(parse(item));
  };
  const auto items = [&list, echo = format.echo](const std::filesystem::path& /*folder*/) {
    std::vector<std::string> texts;
    texts.reserve(list.size());
    for (const T& item : list) texts.push_back(std::get<std::string>(echo(item)));
    return texts;
  };
  const auto get = [&list, items] {
    return list.empty() ? Echo{} : Echo{fmt::format("{}", fmt::join(items({}), ", "))};
  };
  return with_items({std::move(name), set, get}, items);
}

Point parse_step(const std::string& text) {
  std::istringstream words(text);
  std::int16_t across = 0;
  std::int16_t down = 0;
  if (std::string more; !(words >> across >> down) || words >> more)
    throw BadValue(in_quotes(text) + " is not a step: write pixels across and down, as \"12 -3\"");
  if (std::max(std::abs(across), std::abs(down)) > Hand::top_speed || (across == 0 && down == 0)) {
    throw BadValue(fmt::format("{} is not a step: it moves, by at most {} pixels either way",
                               in_quotes(text), Hand::top_speed));
  }
  return Point::at(across, down);
}

Time parse_unit(const std::string& text) {
  try {
    return parse_time(text.find_first_of("0123456789") == 0 ? text : "1" + text);
  } catch (const BadValue&) {
    throw BadValue(in_quotes(text) + " is not a unit of time: use ns, us, ms or s");
  }
}

}  // namespace

Key lateness_key(std::string name, std::vector<Time>& lateness) {
  return list_key(std::move(name), lateness, time_span());
}

Key path_key(std::string name, std::vector<Point>& path) {
  return list_key<Point>(
      std::move(name), path,
      {parse_step, [](Point step) { return Echo{fmt::format("{} {}", step.h, step.v)}; }});
}

std::vector<Key> replay_keys_of(CardLoad& card) {
  return {file_key("replay", card.capture), key("replay_from", card.replay_from, time_span()),
          key("replay_unit", card.capture_hints.unit,
              bounded(parse_unit, format_time, Time{1ns}, Time{1h})),
          key("replay_column", card.capture_hints.column, label())};
}

void load_capture(CardLoad& card) {
  if (card.capture.empty()) return;
  card.replay = std::make_shared<const std::vector<Nanoseconds>>(
      read_capture(card.capture, card.capture_hints));
}

}  // namespace macirq::tb
