// Program files made by hand from the published layouts, sharing nothing with the loaders.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <string>
#include <vector>

namespace macirq::test {

/// Big-endian numbers of `size` bytes each.
inline std::string fields(int size, std::initializer_list<std::size_t> values) {
  std::string bytes;
  for (const std::size_t value : values) {
    for (int n = size; n-- > 0;) bytes += static_cast<char>(value >> 8 * n);
  }
  return bytes;
}

inline std::string padded_to(std::size_t unit, std::string bytes) {
  bytes.resize((bytes.size() + unit - 1) / unit * unit);
  return bytes;
}

struct ForkItem {
  std::string type;
  std::size_t id;
  std::string bytes;
  std::size_t attributes = 0;
};

/// Resources of one type must be neighbours. They all share one name.
inline std::string resource_fork(const std::vector<ForkItem>& items) {
  std::string data;
  std::string references;
  std::vector<std::size_t> firsts;
  for (std::size_t n = 0; n < items.size(); ++n) {
    const ForkItem& item = items[n];
    if (n == 0 || item.type != items[n - 1].type) firsts.push_back(n);
    references += fields(2, {item.id, 0}) + fields(4, {item.attributes << 24 | data.size(), 0});
    data += fields(4, {item.bytes.size()}) + item.bytes;
  }
  const std::size_t count = firsts.size();
  firsts.push_back(items.size());
  std::string types = fields(2, {count - 1});
  for (std::size_t n = 0; n < count; ++n) {
    types += items[firsts[n]].type +
             fields(2, {firsts[n + 1] - firsts[n] - 1, 2 + 8 * count + 12 * firsts[n]});
  }
  const std::string map = std::string(24, 0) +
                          fields(2, {28, 28 + types.size() + references.size()}) + types +
                          references + "\4name";
  return padded_to(256, fields(4, {256, 256 + data.size(), data.size(), map.size()})) + data + map;
}

inline std::string with_crc(const std::string& bytes) {
  std::size_t crc = 0;
  for (const char byte : bytes) {
    for (int bit = 7; bit >= 0; --bit) {
      const bool differs = (crc >> 15 & 1) != (static_cast<unsigned char>(byte) >> bit & 1U);
      crc = crc << 1 ^ (differs ? 0x1021 : 0);
    }
  }
  return bytes + fields(2, {crc});
}

inline std::string binhex(const std::string& fork, const std::string& kind = "INITmine",
                          const std::string& data = "the data fork",
                          const std::string& line_end = "\n") {
  const std::string plain = with_crc(fields(1, {4}) + "file" + fields(1, {0}) + kind +
                                     fields(2, {0}) + fields(4, {data.size(), fork.size()})) +
                            with_crc(data) + with_crc(fork);
  std::string packed;
  for (std::size_t at = 0, run = 0; at < plain.size(); at += run) {
    for (run = 1; run < 255 && at + run < plain.size() && plain[at + run] == plain[at];) ++run;
    packed += plain[at] == '\x90' ? fields(1, {0x90, 0}) : plain.substr(at, 1);
    if (run > 1) packed += fields(1, {0x90, run});
  }
  const char* digits = "!\"#$%&'()*+,-012345689@ABCDEFGHIJKLMNPQRSTUVXYZ[`abcdefhijklmpqr";
  std::string text = "(This file must be converted with BinHex 4.0)" + line_end + ":";
  for (std::size_t bit = 0; bit < 8 * packed.size(); bit += 6) {
    const auto byte = [&](std::size_t at) {
      return unsigned{static_cast<unsigned char>(packed[at])};
    };
    text += digits[(byte(bit / 8) << 8 | byte(bit / 8 + 1)) >> (10 - bit % 8) & 63];
    if (bit / 6 % 64 == 62) text += line_end;
  }
  return text + ":" + line_end;
}

/// With a data fork before the resources. Version 0 is the first, which has no CRC.
inline std::string macbinary(const std::string& fork, std::size_t version = 129) {
  const std::string data = "the data fork";
  std::string header = padded_to(65, fields(1, {0, 4}) + "file") + "APPLmine";
  header = padded_to(83, header) + fields(4, {data.size(), fork.size()});
  header = padded_to(122, header) + fields(1, {version, version});
  if (version != 0) header = with_crc(header);
  return padded_to(128, header) + padded_to(128, data) + padded_to(128, fork);
}

inline std::string apple_double(const std::string& fork, std::size_t magic = 0x0005'1607) {
  return fields(4, {magic, 0x2'0000, 0, 0, 0, 0}) + fields(2, {2}) +
         fields(4, {9, 50, 32, 2, 82, fork.size()}) + padded_to(32, "APPLmine") + fork;
}

/// A static 68k program at 1 MB with text, zeroed data and the symbol "start".
inline std::string elf_file(const std::string& code) {
  constexpr std::size_t base = 0x10'0000;
  constexpr std::size_t header_size = 52;
  const std::string text = padded_to(4, code);
  const std::string symbols =
      std::string(16, 0) + fields(4, {1, base, code.size()}) + fields(1, {0x12, 0, 0, 1});
  const std::string names = padded_to(4, std::string(1, 0) + "start");
  const std::size_t at_symbols = header_size + text.size();
  const std::size_t at_names = at_symbols + symbols.size();
  return padded_to(16, "\177ELF\1\2\1") + fields(2, {2, 4}) +
         fields(4, {1, base, 0, at_names + names.size(), 0}) +
         fields(2, {header_size, 0, 0, 40, 5, 4}) + text + symbols + names + std::string(40, 0) +
         fields(4, {0, 1, 6, base, header_size, text.size(), 0, 0, 2, 0}) +
         fields(4, {0, 8, 3, base + text.size(), at_symbols, 64, 0, 0, 2, 0}) +
         fields(4, {0, 2, 0, 0, at_symbols, symbols.size(), 4, 1, 4, 16}) +
         fields(4, {0, 3, 0, 0, at_names, names.size(), 0, 0, 1, 0});
}

}  // namespace macirq::test
