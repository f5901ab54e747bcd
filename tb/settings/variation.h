#pragma once

#include "tb/settings/document.h"

namespace macirq::tb {

constexpr std::size_t most_points = 100'000;

/// One --vary: a key, and the values that it takes in turn.
struct Variation {
  std::string key;
  std::vector<std::string> values;
};

/// Each text is KEY=A,B,..., where an item may be a range: FROM..TO, or FROM..TO:STEP. Throws
/// InputError, also if they combine to more than `most_points`.
std::vector<Variation> parse_variations(const std::vector<std::string>& texts);

std::size_t count_points(const std::vector<Variation>& variations);

/// One combination, as overrides. The last key changes fastest.
std::vector<Entry> settings_of_point(const std::vector<Variation>& variations, std::size_t index);

/// The part of a sweep that one machine does: every `count`th point.
struct Shard {
  std::size_t number = 1;  ///< from 1
  std::size_t count = 1;
};

/// From "K/N". Throws InputError.
Shard parse_shard(const std::string& text);

}  // namespace macirq::tb
