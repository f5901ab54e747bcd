#include "models/cpu/symbols.h"

#include <algorithm>

#include <fmt/format.h>

namespace macirq {
namespace {

constexpr std::size_t most_places = 10'000;

// A pointer from a handle has flags in its top byte.
constexpr Address without_flags(Address address) { return Address{raw(address) & 0xFF'FFFF}; }

}  // namespace

void Symbols::place(const std::string& program, Address first, Bytes size, Labels labels) {
  if (const auto known = usage_.find(program); known != usage_.end())
    put(first, {size, &known->second, std::make_shared<Labels>(std::move(labels)), 0});
}

void Symbols::note_copy(Address from_address, Address to, Bytes size) {
  std::optional<Place> copy = from(from_address);
  if (!copy || from(to) || places_.size() >= most_places) return;
  copy->size = std::min(copy->size, size);
  put(to, *copy);
}

void Symbols::put(Address first, Place place) {
  first = without_flags(first);
  auto begin = places_.upper_bound(first);
  if (from(first)) --begin;
  places_.erase(begin, places_.lower_bound(first + std::max(raw(place.size), 1U)));
  places_[first] = std::move(place);
}

std::optional<Symbols::Place> Symbols::from(Address address) const {
  const auto after = places_.upper_bound(without_flags(address));
  if (after == places_.begin()) return std::nullopt;
  const auto& [first, place] = *std::prev(after);
  const std::uint32_t skipped = without_flags(address) - first;
  if (skipped >= raw(place.size)) return std::nullopt;
  return Place{Bytes{raw(place.size) - skipped}, place.usage, place.labels, place.offset + skipped};
}

std::optional<std::string> Symbols::describe(Address address) const {
  const std::optional<Place> place = from(address);
  if (!place) return std::nullopt;
  const auto after = place->labels->upper_bound(place->offset);
  if (after == place->labels->begin()) return std::nullopt;
  const auto& [offset, label] = *std::prev(after);
  return offset == place->offset ? label : fmt::format("{}+${:X}", label, place->offset - offset);
}

Symbols::Usage* Symbols::usage_at(Address address) const {
  const std::optional<Place> place = from(address);
  return place ? place->usage : nullptr;
}

}  // namespace macirq
