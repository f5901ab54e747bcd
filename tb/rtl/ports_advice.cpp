#include "tb/rtl/ports_advice.h"

#include <algorithm>

#include <fmt/ranges.h>

#include "tb/rtl/guess.h"
#include "tb/rtl/port_map.h"
#include "tb/text/text.h"

namespace macirq::tb {
namespace {

constexpr double least_likeness = 0.5;

constexpr const char* card_driver_lines =
    R"(# Its driver, which `run` needs, and every check but that of the protocol:
# setup = ["long $0 = 1"]   # accesses that start it
# asking = "long $8 & 1"    # a test that it is the one that asks
# clear = ["long $8 = 1"]   # accesses that end its request
)";

std::string list_line(const std::string& key, std::vector<std::string> items) {
  if (items.empty()) return "";
  for (std::string& item : items) item = toml_string(item);
  return fmt::format("{} = [{}]\n", key, fmt::join(items, ", "));
}

std::string source_lines(const RtlSource& source, const std::string& key) {
  std::vector<std::string> defines;
  defines.reserve(source.defines.size());
  for (const auto& [name, value] : source.defines)
    defines.push_back(fmt::format("{}={}", name, value));
  return list_line(key, {source.files.begin(), source.files.end()}) +
         list_line(key + "_include",
                   {source.include_folders.begin(), source.include_folders.end()}) +
         list_line(key + "_defines", defines);
}

// What the map still lacks, as comments.
std::string gaps_in(const Outline& design, const BlockKind& kind,
                    const std::vector<PortGuess>& guesses) {
  std::vector<PortEntry> map;
  map.reserve(guesses.size());
  for (const PortGuess& guess : guesses) map.push_back({guess.port, guess.value, {"the map"}});
  const Wiring wiring = wire(design, kind, map);
  std::string gaps = wiring.misfits + replaced("\n" + wiring.warnings, "%Warning: ", "  ");
  for (const InputError& error : wiring.errors) gaps += fmt::format("  {}\n", error.what());
  gaps.pop_back();
  return gaps.empty() ? ""
                      : "# This is left for you to see to:" + replaced(gaps, "\n", "\n#") + "\n";
}

}  // namespace

std::string ports_advice(const RtlSource& source, const std::string& block) {
  Stage stage(files_of(source));
  const std::vector<Outline> outlines = outlines_of(stage);
  const Outline* design = &outlines.front();
  const BlockKind* kind = nullptr;
  for (const Outline& outline : outlines) {
    for (const BlockKind* candidate : block_kinds()) {
      if (!block.empty() && block != candidate->word) continue;
      if (kind != nullptr && likeness(outline, *candidate) <= likeness(*design, *kind)) continue;
      design = &outline;
      kind = candidate;
    }
  }
  if (kind == nullptr) throw std::logic_error("no block is called " + block);
  const bool is_like = likeness(*design, *kind) >= least_likeness;
  const std::vector<PortGuess> guesses = guess_map(*design, *kind);
  const std::string map = map_text(guesses);
  const bool is_card = kind == &card_kind();

  std::string text =
      is_like ? fmt::format("# Module {} looks like {}.", design->top, kind->title)
              : fmt::format(
                    "# Module {} has few of any block's ports, and may need a wrapper. Here it is "
                    "taken for {}.\n#",
                    design->top, kind->title);
  text += map.empty() ? " It needs no port map.\n" : " Check each guess below.\n";
  text += "# Keep this as a file in the current folder, and give that to `macirq validate`.\n";
  text += gaps_in(*design, *kind, guesses) + "\n";
  if (kind == &rbv_kind()) text += "machine = \"iici\"\n";
  if (is_card) text += "[[card]]\nname = \"card\"\n";
  text += source_lines(source, kind->key);
  if (outlines.size() > 1 || !source.top.empty()) {
    text += fmt::format("{}_top = {}\n", kind->key,
                        toml_string(source.top.empty() ? design->top : source.top));
  }
  if (is_card) text += card_driver_lines;
  if (!map.empty())
    text += fmt::format("\n[{}{}_ports]\n{}", is_card ? "card." : "", kind->key, map);
  return text;
}

}  // namespace macirq::tb
