#include "tb/settings/own_screen.h"

#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "models/machine/address_map.h"
#include "tb/settings/card_driver.h"
#include "tb/settings/formats.h"
#include "tb/settings/sources.h"

namespace macirq::tb {
namespace {

std::vector<std::pair<std::string, VideoHardware>> stock_video(const Model& model) {
  std::vector<std::pair<std::string, VideoHardware>> choices;
  if (model.video) choices.emplace_back("builtin", *model.video);
  if (model.has_slots())
    choices.insert(choices.end(),
                   {{"toby", VideoHardware::toby}, {"mdc824", VideoHardware::mdc824}});
  return choices;
}

Format<Point> screen_size() {
  const auto parse = [](const std::string& text) {
    const std::vector<std::string> sides = split_at(lower(text), 'x');
    if (sides.size() != 2) throw BadValue(in_quotes(text) + " is not a size such as 640x480");
    const auto side = whole<int>(32, 8192).parse;
    return Point::at(side(trimmed(sides[0])), side(trimmed(sides[1])));
  };
  return {parse, [](Point size) { return Echo{fmt::format("{}x{}", size.h, size.v)}; }};
}

Key depths_key(std::vector<Depth>& depths) {
  const auto set = [&depths](const Entry& entry) {
    depths.clear();
    for (const std::string& item : entry.as_list()) {
      const Depth depth = whole<Depth>(1, 32).parse(trimmed(item));
      if (32 % raw(depth) != 0) throw BadValue("a depth is 1, 2, 4, 8, 16 or 32");
      depths.push_back(depth);
    }
  };
  const auto get = [&depths] {
    std::vector<int> bits(depths.size());
    std::transform(depths.begin(), depths.end(), bits.begin(), raw<Depth>);
    return depths.empty() ? Echo{} : Echo{fmt::format("{}", fmt::join(bits, ", "))};
  };
  return {"screen_depths", set, get};
}

}  // namespace

Key video_card_key(Machine& machine) {
  VideoConfig& video = machine.video;
  const auto choices = stock_video(*machine.model);
  const auto set = [&video, choices, has_slots = machine.model->has_slots()](const Entry& entry) {
    entry.require_single();
    const auto is_it = [&entry](const auto& one) { return one.first == lower(entry.value); };
    const bool is_own = has_slots && std::none_of(choices.begin(), choices.end(), is_it);
    video.hardware = is_own ? VideoHardware::own : choice(choices).parse(entry.value);
    video.name = is_own ? entry.value : ScreenMode{}.name;
  };
  return {"video.card", set, [&video, choices] {
            return video.is_own() ? Echo{video.name} : choice(choices).echo(video.hardware);
          }};
}

std::vector<Key> screen_keys_of(CardLoad& card) {
  ScreenKeys& screen = card.screen;
  return {key("screen_size", screen.size, screen_size()),
          key("screen_base", screen.base, whole<std::uint32_t>(0, 0xFF'FFFF)),
          key("screen_row_bytes", screen.row_bytes, whole<int>(4, 0x7FFF)),
          depths_key(screen.depths), accesses_key("screen_select", screen.select)};
}

CardLoad* screen_card(Scenario& scenario, const PlaceOf& place_of) {
  const VideoConfig& video = scenario.machine.video;
  if (!video.is_own()) return nullptr;
  std::vector<std::string> names;
  for (const auto& [name, hardware] : stock_video(*scenario.machine.model)) names.push_back(name);
  for (CardLoad& card : scenario.cards) {
    if (card.name == video.name) return &card;
    names.push_back(card.name);
  }
  throw InputError(place_of({"video.card"}),
                   fmt::format("video.card: {} is not one of {}", in_quotes(video.name),
                               fmt::join(names, ", ")));
}

void describe_screen(Scenario& scenario, CardLoad& card, const PlaceOf& place_of) {
  VideoConfig& video = scenario.machine.video;
  const ScreenKeys& keys = card.screen;
  const auto refuse = [&](const char* key, const std::string& why) {
    throw InputError(place_of({"video.card", "card." + card.name + "." + key}),
                     "card " + in_quotes(card.name) + " " + why);
  };
  if (!keys.select.empty() && keys.select.size() != keys.depths.size())
    refuse("screen_select", "needs one access in 'screen_select' for each of its 'screen_depths'");
  const Point size = keys.size.value_or(Point::at(640, 480));
  const std::uint32_t first = card.is_general() ? general_card::first_memory : 0;
  const std::uint32_t room = card.is_general() ? general_card::memory_size : 1 << 24;
  const std::uint32_t base = keys.base.value_or(first);
  if (base < first)
    refuse("screen_base", "has its registers below $20, so its screen cannot begin there");

  card.is_screen = true;
  video.slot = card.slot;
  if (card.period != Time{}) video.own_frame = card.period;
  if (!scenario.has_chosen_depth && !keys.depths.empty() &&
      std::count(keys.depths.begin(), keys.depths.end(), video.depth) == 0)
    video.depth = keys.depths.front();
  if (32 % raw(video.depth) != 0)
    throw InputError(place_of({"video.depth"}), "video.depth: a depth is 1, 2, 4, 8, 16 or 32");
  for (const Depth depth : keys.depths.empty() ? std::vector{video.depth} : keys.depths) {
    const int needed = (size.h * raw(depth) + 31) / 32 * 4;
    const int row_bytes = keys.row_bytes.value_or(needed);
    const std::uint32_t end = base + static_cast<std::uint32_t>(row_bytes * size.v);
    if (row_bytes < needed || row_bytes > 0x7FFF)
      refuse("screen_row_bytes", fmt::format("needs {} bytes a row at {} bits, and may have 32767",
                                             needed, raw(depth)));
    if (end > room)
      refuse("screen_size", fmt::format("has no room for its screen at {} bits", raw(depth)));
    const bool is_near = end <= 1 << 20 && scenario.addressing == Addressing::bits24;
    const Address space =
        is_near ? address_map::slot_in_both_modes(card.slot) : address_map::slot_space(card.slot);
    video.own_modes.push_back({depth, size.h, size.v, row_bytes, space + base});
  }
}

void require_depth(const VideoConfig& video, const Place& place) {
  std::vector<int> offered;
  for (const Depth depth : video.depths()) {
    if (depth == video.depth) return;
    offered.push_back(raw(depth));
  }
  throw InputError(
      place, fmt::format("video.depth: this video hardware has no depth of {} bits; it offers {}",
                         raw(video.depth), fmt::join(offered, ", ")));
}

void keep_main_screen(Document& document, const Scenario& whole) {
  std::set<std::string> names;
  for (const CardLoad& card : whole.cards) {
    if (card.is_screen) names = {card.name, card.program.value_or(card.name)};
  }
  const auto is_other = [&names](const Item& item) {
    return std::none_of(item.entries.begin(), item.entries.end(), [&names](const Entry& entry) {
      return lower(entry.key) == "name" && names.count(entry.value) > 0;
    });
  };
  std::vector<Item>& items = document.items;
  items.erase(std::remove_if(items.begin(), items.end(), is_other), items.end());
  for (Item& item : items) {
    const auto needs_app = [](const Entry& entry) { return lower(entry.key) == "wakes"; };
    item.entries.erase(std::remove_if(item.entries.begin(), item.entries.end(), needs_app),
                       item.entries.end());
  }
  for (const char* load :
       {"duration", "os.restart", "os.shut_down", "mouse.moving", "keyboard.typing"})
    document.take(load);
  for (const SystemSource& source : system_sources()) {
    if (source.device) document.take(source.name + "." + source.device->on_key);
  }
}

std::vector<sw::CardAccess> depth_setting(const Scenario& scenario) {
  for (const CardLoad& card : scenario.cards) {
    for (std::size_t n = 0; card.is_screen && n < card.screen.select.size(); ++n) {
      if (card.screen.depths.at(n) == scenario.machine.video.depth) return {card.screen.select[n]};
    }
  }
  return {};
}

}  // namespace macirq::tb
