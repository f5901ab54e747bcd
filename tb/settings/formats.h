// How each kind of value is read from text and echoed.
#pragma once

#include <algorithm>
#include <functional>

#include "tb/settings/keys.h"
#include "tb/text/text.h"

namespace macirq::tb {

template <class T>
struct Format {
  std::function<T(const std::string&)> parse;
  std::function<Echo(const T&)> echo;
};

template <class T>
Key key(std::string name, T& member, const Format<T>& format) {
  return {std::move(name),
          [&member, parse = format.parse](const Entry& entry) {
            entry.require_single();
            member = parse(entry.value);
          },
          [&member, echo = format.echo] { return echo(member); }};
}

template <class T>
Key key(std::string name, std::optional<T>& member, const Format<T>& format) {
  return {std::move(name),
          [&member, parse = format.parse](const Entry& entry) {
            entry.require_single();
            member = parse(entry.value);
          },
          [&member, echo = format.echo] { return member ? echo(*member) : Echo{}; }};
}

inline Key required(Key optional) {
  optional.required = true;
  return optional;
}

inline Key with_items(Key plain, decltype(Key::items) items) {
  plain.items = std::move(items);
  return plain;
}

/// The ways from `folder` to some files.
inline std::vector<std::string> seen_from(const std::filesystem::path& folder,
                                          const std::vector<std::filesystem::path>& paths) {
  std::vector<std::string> ways;
  ways.reserve(paths.size());
  for (const std::filesystem::path& path : paths)
    ways.push_back(std::filesystem::proximate(std::filesystem::absolute(path),
                                              std::filesystem::absolute(folder)));
  return ways;
}

/// A file that must be there. Its name alone is echoed, as no path of the host enters a result.
inline Key file_key(std::string name, std::filesystem::path& file) {
  const auto set = [&file](const Entry& entry) {
    entry.require_single();
    file = entry.folder / entry.value;
    if (std::error_code ignored; !std::filesystem::is_regular_file(file, ignored))
      throw BadValue("there is no file " + in_quotes(file.string()));
  };
  return with_items(
      {std::move(name), set,
       [&file] { return file.empty() ? Echo{} : Echo{file.filename().string()}; }},
      [&file](const std::filesystem::path& folder) { return seen_from(folder, {file}); });
}

template <class T, class Parse, class Write>
Format<T> bounded(Parse parse, Write write, T low, T high) {
  const auto checked = [=](const std::string& text) {
    const T value = parse(text);
    if (value < low || value > high) {
      throw BadValue(in_quotes(text) + " is not between " + write(low) + " and " + write(high));
    }
    return value;
  };
  return {checked, [write](const T& value) { return Echo{write(value)}; }};
}

template <class T>
Format<T> whole(std::int64_t low, std::int64_t high) {
  const auto write = [](std::int64_t value) { return std::to_string(value); };
  return {[parse = bounded(parse_integer, write, low, high).parse](const std::string& text) {
            return static_cast<T>(parse(text));
          },
          [](const T& value) { return Echo{static_cast<std::int64_t>(value)}; }};
}

/// One of a few words, in any letter case.
template <class T>
Format<T> choice(const std::vector<std::pair<std::string, T>>& choices) {
  const auto parse = [choices](const std::string& text) {
    std::string all;
    for (const auto& [word, value] : choices) {
      if (word == lower(text)) return value;
      all += (all.empty() ? "" : ", ") + word;
    }
    throw BadValue(in_quotes(text) + " is not one of " + all);
  };
  const auto echo = [choices](const T& value) {
    const auto is_it = [&value](const auto& pair) { return pair.second == value; };
    return Echo{std::find_if(choices.begin(), choices.end(), is_it)->first};
  };
  return {parse, echo};
}

inline Format<bool> flag() {
  return {choice<bool>({{"true", true}, {"false", false}}).parse,
          [](bool value) { return Echo{value}; }};
}

inline Format<Time> time_span(Time low = {}, Time high = 24h * 30) {
  return bounded(parse_time, format_time, low, high);
}

/// A time, or a frequency that is rounded to a whole number of `grain`.
inline Format<Time> period_or_rate(Time grain = 1ns, Time low = 1us, Time high = 24h * 30) {
  return bounded([grain](const std::string& text) { return parse_period(text, grain); },
                 format_time, low, high);
}

inline Format<Hertz> frequency(std::int64_t low, std::int64_t high) {
  return bounded(parse_frequency, format_frequency, Hertz{low}, Hertz{high});
}

inline Format<Work> work() {
  return {parse_work, [](const Work& value) { return Echo{format_work(value)}; }};
}

/// 11, 0xB, "$B" or "B". Whether the machine has it is checked later.
inline Format<Slot> slot() {
  const auto parse = [](const std::string& text) {
    const bool letter = text.size() == 1 && std::isxdigit(static_cast<unsigned char>(text[0])) != 0;
    const std::int64_t number = parse_integer(letter ? "$" + text : text);
    if (number != raw(Slot::main_board) &&
        (number < raw(Slot::first) || number > raw(Slot::last))) {
      throw BadValue(in_quotes(text) + " is not a slot: they are $9 to $E, or 9 to 14");
    }
    return static_cast<Slot>(number);
  };
  return {parse, [](Slot value) { return Echo{std::int64_t{raw(value)}}; }};
}

/// Any short text that can be printed on one line.
inline Format<std::string> label() {
  const auto parse = [](const std::string& text) {
    const auto control = [](unsigned char code) { return code < 0x20 || code == 0x7F; };
    if (text.empty() || text.size() > 100 || std::any_of(text.begin(), text.end(), control)) {
      throw BadValue("a name is 1 to 100 bytes long, with no control characters");
    }
    return text;
  };
  return {parse, [](const std::string& value) { return Echo{value}; }};
}

/// Any text: it is checked against the scenario's sources.
inline Format<std::string> source_name() {
  return {[](const std::string& text) { return text; }, label().echo};
}

}  // namespace macirq::tb
