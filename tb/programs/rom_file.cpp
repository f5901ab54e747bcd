#include "tb/programs/rom_file.h"

#include <algorithm>

#include <fmt/format.h>

namespace macirq::tb {
namespace {

using RomBytes = std::vector<std::uint8_t>;

bool ends_in_format_block(const RomBytes& bytes) {
  rom::FormatBlock block{};
  if (bytes.size() < block.bytes.size()) return false;
  std::copy(bytes.end() - rom::FormatBlock::size, bytes.end(), block.bytes.begin());
  return block.has_test_pattern();
}

bool drop_padding(RomBytes& bytes, std::vector<std::string>& notes) {
  if (bytes.empty() || (bytes.back() != 0 && bytes.back() != 0xFF)) return false;
  const auto is_used = [fill = bytes.back()](std::uint8_t byte) { return byte != fill; };
  const RomBytes rest(bytes.begin(), std::find_if(bytes.rbegin(), bytes.rend(), is_used).base());
  if (!ends_in_format_block(rest)) return false;
  notes.push_back(
      fmt::format("{} bytes of padding follow the image. On a card, the image must end at the top "
                  "of the slot's space.",
                  bytes.size() - rest.size()));
  bytes = rest;
  return true;
}

bool gather_lanes(RomBytes& bytes, std::vector<std::string>& notes) {
  for (std::size_t back = 1; back <= 4 && !bytes.empty() && bytes.size() % 4 == 0; ++back) {
    const std::optional<rom::Lanes> lanes = rom::Lanes::declared_by(bytes[bytes.size() - back]);
    if (!lanes || lanes->mask() >> (4 - back) != 1) continue;
    RomBytes used;
    for (std::uint32_t n = 0; n < bytes.size(); ++n) {
      if (lanes->has(Address{n})) used.push_back(bytes[n]);
    }
    if (!ends_in_format_block(used)) continue;
    notes.emplace_back("The file holds the unused lanes too. Offsets count the ROM's bytes alone.");
    bytes = used;
    return true;
  }
  return false;
}

}  // namespace

RomFile::RomFile(std::string_view file) : image{{file.begin(), file.end()}} {
  for (unsigned form = 0; form < 4; ++form) {
    RomBytes bytes(file.begin(), file.end());
    std::vector<std::string> changes;
    if ((form & 1) != 0) {
      for (std::uint8_t& byte : bytes) byte ^= 0xFF;
      changes.emplace_back("Every bit is inverted, as for a chip that drives /AD directly.");
    }
    if ((form & 2) != 0) {
      std::reverse(bytes.begin(), bytes.end());
      changes.emplace_back(
          "The bytes are in reverse order, as for a chip on inverted address lines.");
    }
    if (!ends_in_format_block(bytes) && !drop_padding(bytes, changes) &&
        !gather_lanes(bytes, changes))
      continue;
    image = {bytes, rom::Lanes::declared_by(bytes.back()).value_or(rom::Lanes::all())};
    notes = changes;
    return;
  }
}

}  // namespace macirq::tb
