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
  if (const auto known = programs_.find(program); known != programs_.end())
    put(first, {{nil, {size, &known->second, std::make_shared<Labels>(std::move(labels)), 0}}});
}

void Symbols::note_block(Address instruction, Address first, Bytes size) {
  Program* program = program_at(instruction);
  if (program != nullptr && places_.size() < most_places)
    put(first, {{nil, {size, program, nullptr, 0}}});
}

void Symbols::note_copy(Address from_address, Address to, Bytes size) {
  std::optional<Place> copy = from(from_address);
  const std::optional<Place> there = from(to);
  if (!copy || !copy->labels || (there && there->labels) || places_.size() >= most_places) return;
  copy->size = std::min(copy->size, size);
  put(to, {{nil, *copy}});
}

void Symbols::split_at(Address address) {
  const std::optional<Place> rest = from(address);
  if (!rest || places_.count(address) > 0) return;
  auto& [first, head] = *std::prev(places_.upper_bound(address));
  head.size = Bytes{address - first};
  places_.emplace(address, *rest);
}

Symbols::Places Symbols::take(Address first, Bytes size) {
  first = without_flags(first);
  const Address end = first + std::min(raw(size), 0x100'0000 - raw(first));
  split_at(first);
  split_at(end);
  Places taken;
  for (auto one = places_.lower_bound(first); one != places_.end() && one->first < end;
       one = places_.erase(one))
    taken.emplace(Address{one->first - first}, one->second);
  return taken;
}

void Symbols::put(Address first, const Places& taken) {
  for (const auto& [offset, place] : taken) {
    take(first + raw(offset), place.size);
    if (place.size != Bytes{}) places_[without_flags(first + raw(offset))] = place;
  }
}

std::optional<Symbols::Place> Symbols::from(Address address) const {
  const auto after = places_.upper_bound(without_flags(address));
  if (after == places_.begin()) return std::nullopt;
  const auto& [first, place] = *std::prev(after);
  const std::uint32_t skipped = without_flags(address) - first;
  if (skipped >= raw(place.size)) return std::nullopt;
  return Place{Bytes{raw(place.size) - skipped}, place.program, place.labels,
               place.offset + skipped};
}

std::optional<std::string> Symbols::describe(Address address) const {
  const std::optional<Place> place = from(address);
  if (!place) return std::nullopt;
  const auto further_on = [](const std::string& label, std::uint32_t offset) {
    return offset == 0 ? label : fmt::format("{}+${:X}", label, offset);
  };
  if (!place->labels) return further_on(place->program->name + ".block", place->offset);
  const auto after = place->labels->upper_bound(place->offset);
  if (after == place->labels->begin()) return std::nullopt;
  const auto& [offset, label] = *std::prev(after);
  return further_on(label, place->offset - offset);
}

Symbols::Program* Symbols::program_at(Address address) const {
  const std::optional<Place> place = from(address);
  return place ? place->program : nullptr;
}

}  // namespace macirq
