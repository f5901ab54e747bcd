#include "tb/rtl/guess.h"

#include <algorithm>
#include <set>

#include <fmt/format.h>

#include "tb/text/text.h"

namespace macirq::tb {
namespace {

using Ground = PortGuess::Basis;

// A name with some of its affixes taken off, and what they said.
struct Stem {
  std::string text;
  bool is_low = false;
  bool is_enable = false;
  std::optional<unsigned> bit{};
};

// The whole name first, and the barest last.
std::vector<Stem> stems_of(const std::string& name) {
  std::vector<Stem> stems = {{replaced(lower(name), "_", ""), name.front() == '_'}};
  for (std::size_t n = 0; n < stems.size() && n < 500; ++n) {
    const Stem whole = stems[n];
    const auto peel = [&](bool is_prefix, std::initializer_list<std::string_view> affixes,
                          bool Stem::*says = nullptr) {
      for (const std::string_view affix : affixes) {
        if (whole.text.size() <= affix.size() || (says != nullptr && whole.*says) ||
            !(is_prefix ? starts_with(whole.text, affix) : ends_with(whole.text, affix)))
          continue;
        Stem& rest = stems.emplace_back(whole);
        rest.text.erase(is_prefix ? 0 : rest.text.size() - affix.size(), affix.size());
        if (says != nullptr) rest.*says = true;
      }
    };
    peel(true, {"nubus", "nub", "nb", "via", "bus", "sys", "io", "i", "o", "pin", "pad"});
    peel(false, {"3v3", "5v", "pin", "pad", "sys", "in", "out", "io", "i", "o", "h"});
    peel(false, {"n", "l", "b", "bar"}, &Stem::is_low);
    peel(true, {"n"}, &Stem::is_low);
    peel(false, {"oe", "en", "t", "dir", "ddr", "drive"}, &Stem::is_enable);
    if (!whole.bit && whole.text.size() > 1 && std::isdigit(whole.text.back()) != 0) {
      Stem& rest = stems.emplace_back(whole);
      rest.bit = rest.text.back() - '0';
      rest.text.pop_back();
    }
  }
  return stems;
}

// Split at underscores, at digits, and where a capital follows a small letter.
std::vector<std::string> words_of_name(const std::string& name) {
  std::string spaced;
  for (std::size_t n = 0; n < name.size(); ++n) {
    if (n > 0 && std::islower(name[n - 1]) != 0 && std::isupper(name[n]) != 0) spaced += '_';
    spaced += std::isalpha(name[n]) != 0 ? name[n] : '_';
  }
  return split_at(lower(spaced), '_');
}

bool is_named_for(const DesignPort& port, std::initializer_list<std::string_view> things) {
  const std::set<std::string> about_one = {"sel", "select", "div", "mode", "value", "val", "src"};
  bool is_named = false;
  for (const std::string& word : words_of_name(port.name)) {
    if (about_one.count(word) > 0) return false;
    if (word == "burst" || word == "first" || word == "worst" || word == "preset") continue;
    for (const std::string_view thing : things) {
      const std::size_t at = word.find(thing);
      is_named |= at != std::string::npos && (at == 0 || word.size() - at - thing.size() <= 1);
    }
  }
  return is_named && port.width == 1;
}

bool is_named_active_low(const std::string& name) {
  const std::vector<std::string> words = words_of_name(name);
  const auto says_so = [](const std::string& word) {
    return word == "n" || word == "ni" || word == "l";
  };
  return name.front() == '_' || std::any_of(words.begin(), words.end(), says_so) ||
         (name.size() > 1 && name.back() == 'n' && std::isdigit(name[name.size() - 2]) != 0);
}

std::string negated(const std::string& value) {
  if (contains(value, " ")) return "!(" + value + ")";
  return value.front() == '!' ? value.substr(1) : "!" + value;
}

std::optional<PortGuess> as_role(const DesignPort& port, const Stem& stem, const PortRole& role,
                                 const BlockKind& kind) {
  using Direction = hw::RtlPort::Direction;
  const bool is_inverted = role.name.front() == '!';
  std::string ours = role.name.substr(is_inverted ? 1 : 0);
  if (const SharedLine* line = kind.line(ours)) {
    if (stem.is_enable) {
      ours = line->enable;
    } else if (port.direction != Direction::both) {
      ours = port.direction == Direction::in ? line->in : line->out;
    }
  } else if (stem.is_enable) {
    return std::nullopt;
  }
  if (ours.empty()) return std::nullopt;
  // What is no name is an expression, and so one bit for an input.
  const hw::RtlPort target = kind.find(ours).value_or(hw::RtlPort{ours, Direction::in});
  const bool goes_that_way =
      port.direction == target.direction || port.direction == Direction::both;
  const bool fits = stem.bit ? port.width == 1 && target.width > 1 && *stem.bit < target.width
                             : port.width == target.width ||
                                   (port.width == 1 && stem.is_enable && &kind == &card_kind());
  // Every slot's number has its top bit set, so a card may leave that pin out.
  if (ours == "id_ni" && port.width == 3 && goes_that_way)
    return PortGuess{port.name, stem.is_low ? "id_ni[2:0]" : "!id_ni[2:0]", Ground::like_name,
                     ours};
  if (!goes_that_way || !fits) return std::nullopt;
  std::string value = stem.bit ? fmt::format("{}[{}]", ours, *stem.bit) : ours;
  // The pins of the bus itself, and the 6522's RES, are active low whether their names say so or
  // not.
  const bool is_low = stem.is_low || (port.direction == Direction::both && is_inverted) ||
                      stem.text == "res" || ours == "clk_ni";
  if (is_low != (is_inverted && !stem.is_enable)) value = negated(value);
  return PortGuess{port.name, value, Ground::like_name, ours};
}

struct Likely {
  PortGuess guess;
  bool says_low;
};

std::optional<Likely> by_name(const DesignPort& port, const BlockKind& kind) {
  for (const Stem& stem : stems_of(port.name)) {
    for (const PortRole& role : kind.roles) {
      if (std::find(role.stems.begin(), role.stems.end(), stem.text) == role.stems.end()) continue;
      if (const auto guess = as_role(port, stem, role, kind)) return Likely{*guess, stem.is_low};
    }
  }
  return std::nullopt;
}

// A number in a clock's name is its megahertz.
std::string frequency_for(const std::string& name) {
  if (contains(lower(name), "2x")) return "20MHz";
  const std::size_t digits = name.find_first_of("123456789");
  const long number = digits == std::string::npos ? 0 : std::strtol(&name[digits], nullptr, 10);
  return fmt::format("{}MHz", number >= 4 && number <= 500 ? number : 50);
}

PortGuess without_a_role(const DesignPort& port, const BlockKind& kind) {
  if (port.direction != hw::RtlPort::Direction::in || port.width == 0)
    return {port.name, "open", Ground::none};
  const bool is_low = is_named_active_low(port.name);
  if (is_named_like_a_reset(port)) {
    const std::string reset = kind.ports.at(1).name;
    const bool ends_low =
        ends_with(lower(port.name), "rstn") || ends_with(lower(port.name), "resetn");
    return {port.name, is_low || ends_low ? reset : negated(reset), Ground::like_name};
  }
  const std::vector<std::string> words = words_of_name(port.name);
  const auto has_word = [&words](std::initializer_list<const char*> some) {
    return std::find_first_of(words.begin(), words.end(), some.begin(), some.end()) != words.end();
  };
  // With these held off, a design would wait for ever.
  const bool lets_it_go =
      port.width == 1 && (has_word({"ready", "rdy", "locked", "ce", "clken"}) ||
                          (has_word({"en", "ena"}) && is_named_like_a_clock(port)));
  if (!lets_it_go && (is_named_like_a_clock(port) || (port.has_edges && port.width == 1)))
    return {port.name, frequency_for(port.name), Ground::own_clock};
  return {port.name, is_low == lets_it_go ? "0" : port.width == 1 ? "1" : "'1", Ground::none};
}

}  // namespace

bool is_named_like_a_clock(const DesignPort& port) { return is_named_for(port, {"clk", "clock"}); }
bool is_named_like_a_reset(const DesignPort& port) { return is_named_for(port, {"rst", "reset"}); }

std::vector<PortGuess> guess_map(const Outline& design, const BlockKind& kind) {
  std::vector<std::optional<Likely>> likely;
  for (const DesignPort& port : design.ports) {
    const std::optional<hw::RtlPort> same = kind.find(port.name);
    const bool is_ours = same && same->direction == port.direction &&
                         (same->width == port.width || ends_with(port.name, "_oe_o"));
    likely.push_back(is_ours ? Likely{{port.name, port.name, Ground::same_name, port.name}, true}
                             : by_name(port, kind));
  }
  // Of two that claim one clock or output, the one whose name is more like ours has it.
  const auto rank = [&](std::size_t n) {
    const Likely& one = likely[n].value();
    return std::tuple(one.guess.basis == Ground::same_name,
                      design.ports[n].direction == hw::RtlPort::Direction::both, one.says_low,
                      design.ports[n].name.size(), likely.size() - n);
  };
  const auto claim = [&](std::size_t n) {
    const PortGuess& guess = likely[n].value().guess;
    const std::size_t bit = std::min(guess.value.find('['), guess.value.size());
    const auto has_it = [&guess](const SharedLine& line) { return line.out == guess.ours; };
    const auto line = std::find_if(kind.lines.begin(), kind.lines.end(), has_it);
    return (line == kind.lines.end() ? guess.ours : line->name) + guess.value.substr(bit);
  };
  const auto is_outdone = [&](std::size_t n) {
    const std::string& ours = likely[n].value().guess.ours;
    if (design.ports[n].direction == hw::RtlPort::Direction::in && ours != kind.ports.front().name)
      return false;
    for (std::size_t other = 0; other < likely.size(); ++other) {
      if (!likely[other]) continue;
      const SharedLine* line = kind.line(likely[other].value().guess.ours);
      if (line != nullptr && line->enable == ours) return true;  // pins need no enable
      if (claim(other) == claim(n) && rank(other) > rank(n)) return true;
    }
    return false;
  };
  std::vector<PortGuess> guesses;
  guesses.reserve(likely.size());
  for (std::size_t n = 0; n < likely.size(); ++n) {
    guesses.push_back(likely[n] && !is_outdone(n) ? likely[n].value().guess
                                                  : without_a_role(design.ports[n], kind));
  }
  return guesses;
}

double likeness(const Outline& design, const BlockKind& kind) {
  std::set<std::string> seen;
  for (const PortGuess& guess : guess_map(design, kind)) {
    for (const std::string& word : split_at(replaced(guess.ours, "!", ""), ' ')) seen.insert(word);
    if (const SharedLine* line = kind.line(guess.ours))
      seen.insert({line->in, line->out, line->enable});
  }
  double wanted = 0;
  double found = 0;
  for (const hw::RtlPort& port : kind.ports) {
    if (port.need == hw::RtlPort::Need::seldom) continue;
    ++wanted;
    found += static_cast<double>(seen.count(port.name));
  }
  // Its other ports are those of any chip on the bus.
  if (&kind == &rbv_kind() && seen.count("addr_i") + seen.count("slot_ni") == 0) return 0;
  return found / wanted;
}

std::string map_text(const std::vector<PortGuess>& guesses) {
  std::vector<std::pair<std::string, const char*>> lines;
  std::size_t widest = 0;
  for (const PortGuess& guess : guesses) {
    if (guess.basis == Ground::same_name) continue;
    const bool is_bare = std::all_of(guess.port.begin(), guess.port.end(), is_name_letter) &&
                         !contains(guess.port, "$");
    const bool is_number = guess.value == "0" || guess.value == "1";
    lines.emplace_back(fmt::format("{} = {}", is_bare ? guess.port : toml_string(guess.port),
                                   is_number ? guess.value : toml_string(guess.value)),
                       guess.basis == Ground::like_name   ? "from its name"
                       : guess.basis == Ground::own_clock ? "a clock of its own; give its rate"
                                                          : "none of ours");
    widest = std::max(widest, lines.back().first.size());
  }
  std::string text;
  for (const auto& [line, why] : lines)
    text += fmt::format("{:{}}  # guess: {}\n", line, widest, why);
  return text;
}

}  // namespace macirq::tb
