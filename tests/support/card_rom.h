// Declaration ROMs, made by the rules of the format and by none of the program's code.
#pragma once

#include <cstdint>
#include <string>
#include <variant>
#include <vector>

namespace macirq::test {

inline std::string big_endian(int size, std::int64_t value) {
  std::string bytes;
  while (size-- > 0) bytes += static_cast<char>(value >> 8 * size);
  return bytes;
}

/// An entry of a list: a value, an offset to some bytes, or an offset to another list.
struct RomEntry {
  int id;
  std::variant<int, std::string, std::vector<RomEntry>> content;
};
using RomList = std::vector<RomEntry>;

inline std::string list_bytes(const RomList& list) {
  std::string entries;
  std::string rest;
  for (const auto& [id, content] : list) {
    const auto offset = static_cast<int>(4 * (list.size() + 1) - entries.size() + rest.size());
    const int* value = std::get_if<int>(&content);
    entries += big_endian(1, id) + big_endian(3, value != nullptr ? *value : offset);
    if (const auto* bytes = std::get_if<std::string>(&content)) rest += *bytes;
    if (const auto* inner = std::get_if<RomList>(&content)) rest += list_bytes(*inner);
  }
  return entries + big_endian(4, 0xFF00'0000) + rest;
}

inline RomEntry rom_type(int category, int kind, int software, int hardware) {
  return {1, big_endian(2, category) + big_endian(2, kind) + big_endian(2, software) +
                 big_endian(2, hardware)};
}
inline RomEntry rom_name(const std::string& name) { return {2, name + '\0'}; }

inline std::string s_block(const std::string& body) {
  return big_endian(4, static_cast<int>(body.size()) + 4) + body;
}
inline std::string exec_block(const std::string& code) {
  return s_block(big_endian(4, 0x0202'0000) + big_endian(4, 4) + code);
}

inline RomEntry video_mode(int id, int depth, int width, int height, int row_bytes, int base = 0) {
  const std::string block = big_endian(4, base) + big_endian(2, row_bytes) + big_endian(4, 0) +
                            big_endian(2, height) + big_endian(2, width) + std::string(18, 0) +
                            big_endian(2, depth) + std::string(8, 0);
  return {id, RomList{{1, s_block(block)}}};
}

/// `more` must have ids above 32.
inline RomEntry board_resource(const RomList& more = {}) {
  RomList list = {rom_type(1, 0, 0, 0), rom_name("Board"), {32, 0x1234}};
  list.insert(list.end(), more.begin(), more.end());
  return {1, list};
}

/// With its checksum made right.
inline std::string sealed(std::string image) {
  image.replace(image.size() - 12, 4, 4, 0);
  std::uint32_t sum = 0;
  for (const char byte : image) sum = (sum << 1 | sum >> 31) + static_cast<unsigned char>(byte);
  return image.replace(image.size() - 12, 4, big_endian(4, sum));
}

inline std::string rom_image(const RomList& directory, int lanes = 0xF) {
  const std::string body = list_bytes(directory);
  const auto size = static_cast<int>(body.size());
  return sealed(body + big_endian(4, -size & 0xFF'FFFF) + big_endian(4, size + 20) +
                big_endian(4, 0) + big_endian(2, 0x0101) + big_endian(4, 0x5A93'2BC7) +
                big_endian(2, (lanes ^ 0xF) << 4 | lanes));
}

/// A board with a PrimaryInit, and a display with a driver and two modes. Its code only returns.
inline RomList display_card() {
  const std::string rts = big_endian(2, 0x4E75);
  std::string driver = big_endian(2, 0x4C00) + std::string(6, 0);
  for (int routine = 0; routine < 5; ++routine) driver += big_endian(2, 22);
  driver += "\3.Fb" + rts;
  return {board_resource({{34, exec_block(rts)}}),
          {128, RomList{rom_type(3, 1, 1, 0xAB),
                        rom_name("Fb"),
                        {4, RomList{{2, s_block(driver)}}},
                        video_mode(128, 1, 640, 480, 80),
                        video_mode(129, 8, 640, 480, 1024, 32)}}};
}

}  // namespace macirq::test
