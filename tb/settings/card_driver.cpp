#include "tb/settings/card_driver.h"

#include <fmt/format.h>

#include "models/chips/register_maps.h"
#include "models/core/clock.h"
#include "tb/host/files.h"
#include "tb/programs/rom_file.h"
#include "tb/settings/formats.h"

namespace macirq::tb {
namespace {

using Accesses = std::vector<sw::CardAccess>;

constexpr std::array<std::string_view, 5> size_names = {"", "byte", "word", "", "long"};

std::uint32_t number_below(std::int64_t limit, const std::string& text, const char* too_large) {
  const std::int64_t number = parse_integer(trimmed(text));
  if (number < 0 || number >= limit) throw BadValue(in_quotes(trimmed(text)) + too_large);
  return static_cast<std::uint32_t>(number);
}

std::uint32_t value_for(const sw::CardAccess& access, const std::string& text) {
  return number_below(std::int64_t{1} << 8 * access.size, text, " does not fit in that size");
}

sw::CardAccess parse_place(const std::string& text) {
  std::string rest = lower(trimmed(text));
  sw::CardAccess access;
  for (const unsigned size : {1U, 2U, 4U}) {
    if (rest.rfind(size_names.at(size), 0) != 0) continue;
    access.size = size;
    rest.erase(0, size_names.at(size).size());
  }
  access.offset =
      number_below((1 << 24) - access.size + 1, rest, " is not an offset in a slot's 16 MB");
  return access;
}

template <class Parse>
auto with_example(const char* example, const Parse& parse) {
  try {
    return parse();
  } catch (const BadValue& bad) {
    throw BadValue(fmt::format("{}; write it as {}", bad.what(), example));
  }
}

sw::CardAccess parse_access(const std::string& text) {
  return with_example("'long $8 = 1' for a write, or 'byte $C' for a read", [&text] {
    const std::size_t equals = text.find('=');
    sw::CardAccess access = parse_place(text.substr(0, equals));
    if (equals != std::string::npos) access.written = value_for(access, text.substr(equals + 1));
    return access;
  });
}

sw::CardTest parse_test(const std::string& text) {
  return with_example("'long $8 & 1', or 'byte $8 & 1 == 0'", [&text] {
    const std::size_t mask = text.find('&');
    const std::size_t equals = text.find("==");
    if (mask == std::string::npos) throw BadValue(in_quotes(text) + " has no mask");
    sw::CardTest test{parse_place(text.substr(0, mask)), 0};
    test.mask = value_for(test.read, text.substr(mask + 1, equals - mask - 1));
    if (equals != std::string::npos) test.value = value_for(test.read, text.substr(equals + 2));
    if (test.mask == 0) throw BadValue(in_quotes(text) + " has a mask of 0, and so tests nothing");
    if ((test.value.value_or(0) & ~test.mask) != 0)
      throw BadValue(in_quotes(text) + " never holds, as its value has bits outside its mask");
    return test;
  });
}

std::string text_of(const sw::CardAccess& access) {
  const std::string place = fmt::format("{} ${:X}", size_names.at(access.size), access.offset);
  return access.written ? fmt::format("{} = ${:X}", place, *access.written) : place;
}

Echo echo_test(const sw::CardTest& test) {
  const std::string masked = fmt::format("{} & ${:X}", text_of(test.read), test.mask);
  return test.value ? fmt::format("{} == ${:X}", masked, *test.value) : masked;
}

// "none" keeps the OS from looking for one in the card's RTL.
Key rom_key(CardLoad& card) {
  const Key file = file_key("rom", card.rom_file);
  const auto set = [&card, file](const Entry& entry) {
    card.hides_rom = lower(entry.value) == "none";
    card.rom = nullptr;
    card.rom_file.clear();
    if (card.hides_rom) return;
    file.set(entry);
    const RomFile read(read_file(card.rom_file, largest_rom_file));
    if (read.image.bytes.empty() || read.image.bytes.size() > rom::largest_image)
      throw BadValue(card.rom_file.string() +
                     " is empty, or larger than the 2 MB that a ROM may have");
    card.rom = std::make_shared<rom::Image>(read.image);
  };
  return {"rom",
          set,
          [&card, file] { return card.hides_rom ? Echo{std::string("none")} : file.get(); },
          false,
          {},
          [&card, file](const std::filesystem::path& folder) {
            return card.rom ? file.items(folder) : std::vector<std::string>{};
          }};
}

}  // namespace

Key accesses_key(const char* name, Accesses& accesses) {
  const auto set = [&accesses](const Entry& entry) {
    accesses.clear();
    for (const std::string& item : entry.as_list()) accesses.push_back(parse_access(item));
  };
  const auto get = [&accesses] {
    std::string all;
    for (const sw::CardAccess& access : accesses)
      all += (all.empty() ? "" : ", ") + text_of(access);
    return all.empty() ? Echo{} : Echo{all};
  };
  return {name, set, get};
}

std::vector<Key> driver_keys_of(CardLoad& card) {
  return {accesses_key("setup", card.setup),
          key("asking", card.asking, Format<sw::CardTest>{parse_test, echo_test}),
          accesses_key("clear", card.clear), accesses_key("disable", card.disable), rom_key(card)};
}

void complete_driver(CardLoad& card, Hertz nubus_clock) {
  const auto suggest = [](Accesses& accesses, Accesses stock) {
    if (accesses.empty()) accesses = std::move(stock);
  };
  if (card.is_general()) {
    card.asking = card.asking.value_or(sw::CardTest{{general_card::status, 1}, 1});
    suggest(card.clear, {{general_card::clear, 1, 0}});
  } else if (card.rtl.builtin) {
    using namespace sampler_card;
    if (card.period == Time{} && card.setup.empty()) card.period = 1ms;
    const auto clocks = static_cast<std::uint32_t>(
        std::min<std::int64_t>(raw(Clock(nubus_clock).nearest(card.period)), UINT32_MAX));
    if (card.setup.empty())
      card.period = std::chrono::round<Nanoseconds>(Clock(nubus_clock).edge(Clocks{clocks}));
    suggest(card.setup, {{period, 4, clocks}, {control, 4, run | enable}});
    card.asking = card.asking.value_or(sw::CardTest{{status}, 1});
    suggest(card.clear, {{status, 4, 1}, {data}});
    suggest(card.disable, {{control, 4, run}});
  }
}

}  // namespace macirq::tb
