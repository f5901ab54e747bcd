#include "models/chips/declaration_rom.h"

#include <fmt/format.h>

#include "models/core/big_endian.h"

namespace macirq::rom {
namespace {

// In the format block
constexpr int at_length = 4;
constexpr int at_checksum = 8;
constexpr int at_revision = 12;
constexpr int at_format = 13;
constexpr int at_pattern = 14;
constexpr int at_reserved = 18;
constexpr int at_lanes = 19;
constexpr std::uint32_t test_pattern = 0x5A93'2BC7;

}  // namespace

std::optional<Lanes> Lanes::declared_by(std::uint8_t byte) {
  const auto mask = static_cast<std::uint8_t>(byte & 0xF);
  if (mask == 0 || (byte >> 4 ^ mask) != 0xF) return std::nullopt;
  return Lanes(mask);
}

std::int64_t Lanes::bytes_below(Address address) const {
  const unsigned lower = (1U << (raw(address) & 3)) - 1;
  return std::int64_t{raw(address) >> 2} * count() + __builtin_popcount(mask_ & lower);
}

Address Lanes::step(Address from, std::int64_t bytes) const {
  const std::int64_t index = std::max<std::int64_t>(bytes_below(from) + bytes, 0);
  unsigned left = mask_;
  for (std::int64_t skipped = 0; skipped < index % count(); ++skipped) left &= left - 1;
  return nil + (index / count() * 4 + __builtin_ctz(left));
}

bool FormatBlock::has_test_pattern() const {
  return load_big_endian<4>(&bytes[at_pattern]) == test_pattern;
}

std::int32_t FormatBlock::directory() const {
  return Entry{load_big_endian<4>(bytes.data())}.offset();
}

std::uint32_t FormatBlock::length() const { return load_big_endian<4>(&bytes[at_length]); }

std::vector<Fault> FormatBlock::faults() const {
  std::vector<Fault> all;
  const auto refuse_if = [&all](bool wrong, Error code, int offset, const std::string& detail) {
    if (wrong) all.push_back({code, offset, detail});
  };
  refuse_if(!Lanes::declared_by(bytes[at_lanes]), Error::byte_lanes, at_lanes,
            fmt::format("ByteLanes is ${:02X}: its low half must name a lane, and its high half be "
                        "the complement of that",
                        bytes[at_lanes]));
  refuse_if(!has_test_pattern(), Error::byte_lanes, at_pattern,
            fmt::format("the test pattern is ${:08X}, and not ${:08X}",
                        load_big_endian<4>(&bytes[at_pattern]), test_pattern));
  if (!has_test_pattern()) return all;  // the rest is then no format block
  refuse_if(bytes[at_format] != 1, Error::format, at_format,
            fmt::format("the format is {}, and not 1", bytes[at_format]));
  refuse_if(bytes[at_revision] < 1 || bytes[at_revision] > 9, Error::revision, at_revision,
            fmt::format("the revision is {}, and not 1 to 9", bytes[at_revision]));
  refuse_if(bytes[at_reserved] != 0, Error::reserved_format_field, at_reserved,
            "the format block's reserved byte is not 0");
  refuse_if(bytes[0] != 0, Error::reserved_format_field, 0,
            "the top byte of the directory's offset is not 0");
  refuse_if(directory() == 0, Error::no_directory, 0, "the directory's offset is 0");
  refuse_if(length() < size || length() > largest_image, Error::checksum, at_length,
            fmt::format("no checksum can cover a length of {} bytes", length()));
  return all;
}

std::optional<Fault> FormatBlock::checksum_fault(const std::vector<std::uint8_t>& covered) const {
  const std::size_t own = covered.size() - size + at_checksum;
  std::uint32_t sum = 0;
  for (std::size_t n = 0; n < covered.size(); ++n)
    sum = (sum << 1 | sum >> 31) + (n - own < 4 ? 0U : covered[n]);
  const std::uint32_t stored = load_big_endian<4>(&bytes[at_checksum]);
  if (sum == stored) return std::nullopt;
  return Fault{Error::checksum, at_checksum,
               fmt::format("the checksum is ${:08X}, and its {} bytes give ${:08X}", stored,
                           covered.size(), sum)};
}

std::uint32_t CodeHeader::block_size() const { return load_big_endian<4>(bytes.data()); }
std::uint32_t CodeHeader::entry() const { return 8 + load_big_endian<4>(&bytes[8]); }

std::optional<Fault> CodeHeader::fault() const {
  if (bytes[0] != 0) return Fault{Error::reserved_field, 0, "the top byte of its size is not 0"};
  if (bytes[4] != 2)
    return Fault{Error::code_revision, 4, fmt::format("its revision is {}, and not 2", bytes[4])};
  if (bytes[5] < 1 || bytes[5] > 4) {
    return Fault{Error::code_processor, 5,
                 fmt::format("its processor is {}, and not 1 to 4", bytes[5])};
  }
  if (bytes[6] != 0 || bytes[7] != 0)
    return Fault{Error::reserved_field, 6, "its reserved word is not 0"};
  if (entry() < size || entry() >= block_size()) {
    return Fault{Error::offset_too_big, 8,
                 fmt::format("its entry is outside its {} bytes", block_size())};
  }
  return std::nullopt;
}

VideoMode::VideoMode(const std::array<std::uint8_t, size>& bytes)
    : base_offset(load_big_endian<4>(bytes.data())) {
  const auto word = [&bytes](std::size_t at) {
    return static_cast<std::int16_t>(load_big_endian<2>(&bytes.at(at)));
  };
  row_bytes = word(4) & 0x7FFF;
  height = word(10) - word(6);
  width = word(12) - word(8);
  depth = word(32);
}

std::optional<std::string> VideoMode::flaw() const {
  constexpr int longest_side = 8192;
  if (depth < 1 || 32 % depth != 0) return fmt::format("no screen has {} bits a pixel", depth);
  if (width < 1 || height < 1 || width > longest_side || height > longest_side)
    return fmt::format("no screen has {} by {} pixels", width, height);
  if (row_bytes * 8 >= width * depth) return std::nullopt;
  return fmt::format("a row of {} bytes cannot hold {} pixels of {} bits", row_bytes, width, depth);
}

}  // namespace macirq::rom
