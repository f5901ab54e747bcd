#include <algorithm>

#include <fmt/format.h>

#include "models/core/big_endian.h"
#include "tb/programs/containers.h"
#include "tb/text/quantities.h"

namespace macirq::tb {
namespace {

constexpr std::string_view binhex_notice = "(This file must be converted";
constexpr std::string_view binhex_digits =
    "!\"#$%&'()*+,-012345689@ABCDEFGHIJKLMNPQRSTUVXYZ[`abcdefhijklmpqr";
constexpr std::size_t most_unpacked_bytes = 16 << 20;

// Mail and news put text before it, and it begins a line.
std::size_t place_of_notice(std::string_view content) {
  for (std::size_t at = 0; (at = content.find(binhex_notice, at)) != std::string_view::npos; ++at) {
    const std::size_t line = at == 0 ? 0 : content.find_last_of("\r\n", at - 1) + 1;
    if (content.substr(line, at - line).find_first_not_of(" \t\xEF\xBB\xBF") ==
        std::string_view::npos)
      return content.substr(0, at).find('\0') == std::string_view::npos ? at
                                                                        : std::string_view::npos;
  }
  return std::string_view::npos;
}

// Lines may end as on any system.
std::size_t line_at(std::string_view content, std::size_t at) {
  const std::string_view before = content.substr(0, at);
  return 1 + static_cast<std::size_t>(std::max(std::count(before.begin(), before.end(), '\n'),
                                               std::count(before.begin(), before.end(), '\r')));
}

std::string decode_digits(std::string_view content, std::size_t first) {
  std::string bytes;
  unsigned bits = 0;
  unsigned count = 0;
  for (std::size_t at = first; at < content.size(); ++at) {
    if (content[at] == ':') return bytes;
    if (std::string_view(" \t\r\n").find(content[at]) != std::string_view::npos) continue;
    const std::size_t digit = binhex_digits.find(content[at]);
    if (digit == std::string_view::npos) {
      throw BadValue(
          fmt::format("its BinHex is damaged: line {} has a character that BinHex does not use",
                      line_at(content, at)));
    }
    bits = bits << 6 | static_cast<unsigned>(digit);
    if ((count += 6) >= 8) bytes += static_cast<char>(bits >> (count -= 8));
  }
  throw BadValue("its BinHex is truncated: the closing colon is missing");
}

// $90 and a count stand for that many of the last byte in all, and $90 with 0 for itself.
std::string expand_runs(std::string_view packed) {
  constexpr char run = '\x90';
  std::string bytes;
  for (std::size_t at = 0; at < packed.size(); ++at) {
    const bool is_run = packed[at] == run && at + 1 < packed.size();
    const std::size_t count = is_run ? static_cast<std::uint8_t>(packed[++at]) : 0;
    if (count == 0) {
      bytes += is_run ? run : packed[at];
    } else if (!bytes.empty()) {
      bytes.append(count - 1, bytes.back());
    }
    if (bytes.size() > most_unpacked_bytes)
      throw BadValue(fmt::format("its BinHex holds more than {} MB", most_unpacked_bytes >> 20));
  }
  return bytes;
}

std::uint32_t number_at(std::string_view bytes, std::size_t at, unsigned size) {
  return load_big_endian(reinterpret_cast<const std::uint8_t*>(bytes.data()) + at, size);
}

// Each part has its CRC after it.
std::string_view take_part(std::string_view& rest, std::size_t size, std::string_view what) {
  if (rest.size() < size + 2)
    throw BadValue(fmt::format("its BinHex is truncated: it ends within {}", what));
  const std::string_view part = rest.substr(0, size);
  if (number_at(rest, size, 2) != crc_16(part))
    throw BadValue(fmt::format("its BinHex is damaged: the CRC of {} is wrong", what));
  rest.remove_prefix(size + 2);
  return part;
}

}  // namespace

std::uint16_t crc_16(std::string_view bytes) {
  unsigned crc = 0;
  for (const char byte : bytes) {
    crc ^= unsigned{static_cast<std::uint8_t>(byte)} << 8;
    for (int bit = 0; bit < 8; ++bit) crc = crc << 1 ^ ((crc & 0x8000) != 0 ? 0x1021 : 0);
  }
  return static_cast<std::uint16_t>(crc);
}

// The header has the name, a zero, the type and creator, flags, and the lengths of the two forks.
std::optional<ForkedFile> read_binhex(std::string_view content) {
  const std::size_t notice = place_of_notice(content);
  if (notice == std::string_view::npos) return std::nullopt;
  const std::size_t colon = std::min(content.find(':', notice), content.size());
  const std::string bytes = expand_runs(decode_digits(content, colon + 1));
  std::string_view rest = bytes;
  const std::size_t type = 2 + std::size_t{static_cast<std::uint8_t>(bytes[0])};
  const std::string_view header = take_part(rest, type + 18, "the header");
  ForkedFile file;
  file.finder_info = header.substr(type, 8);
  file.data = take_part(rest, number_at(header, type + 10, 4), "the data fork");
  file.resources = take_part(rest, number_at(header, type + 14, 4), "the resource fork");
  return file;
}

}  // namespace macirq::tb
