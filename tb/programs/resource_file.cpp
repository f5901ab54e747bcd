#include <algorithm>

#include <fmt/format.h>

#include "models/core/big_endian.h"
#include "tb/programs/containers.h"
#include "tb/programs/image.h"
#include "tb/text/quantities.h"

namespace macirq::tb {
namespace {

constexpr std::size_t most_resources = 3000;
constexpr std::size_t most_resource_bytes = 16 << 20;

/// Bytes of a file, which can be reached only within their bounds.
class Region {
 public:
  Region(std::string_view bytes, const char* what) : bytes_(bytes), what_(what) {}

  std::string_view bytes() const { return bytes_; }
  Region part(std::size_t offset, std::size_t size, const char* what) const {
    if (offset > bytes_.size() || size > bytes_.size() - offset)
      throw BadValue(
          fmt::format("it is truncated or damaged: {} ends before {} does", what_, what));
    return {bytes_.substr(offset, size), what};
  }
  std::uint32_t number(std::size_t offset, unsigned size) const {
    return load_big_endian(
        reinterpret_cast<const std::uint8_t*>(part(offset, size, "a field of it").bytes_.data()),
        size);
  }
  /// Counts are stored less one.
  unsigned count(std::size_t offset) const { return (number(offset, 2) + 1) & 0xFFFF; }
  std::string pascal_string(std::size_t offset) const {
    return std::string(part(offset + 1, number(offset, 1), "a name").bytes_);
  }

 private:
  std::string_view bytes_;
  const char* what_;
};

sw::Resource resource_at(const Region& reference, sw::OSType type, const Region& map,
                         const Region& data) {
  const std::size_t offset = reference.number(5, 3);
  const std::string_view bytes =
      data.part(offset + 4, data.number(offset, 4), "a resource").bytes();
  sw::Resource resource{
      type, static_cast<std::int16_t>(reference.number(0, 2)), {bytes.begin(), bytes.end()}};
  if (const std::uint32_t name = reference.number(2, 2); name != 0xFFFF)
    resource.name = map.pascal_string(map.number(26, 2) + name);
  resource.attributes = static_cast<std::uint8_t>(reference.number(4, 1));
  const bool is_code = type == sw::os_type("CODE") || type == sw::os_type("INIT");
  if (is_code && resource.is_compressed())
    throw BadValue(fmt::format("its code resource {} is compressed", resource.id));
  return resource;
}

sw::File read_fork(const Region& fork) {
  if (fork.bytes().empty()) throw BadValue("it has no resource fork");
  const Region data = fork.part(fork.number(0, 4), fork.number(8, 4), "the resources' data");
  const Region map = fork.part(fork.number(4, 4), fork.number(12, 4), "the resource map");
  const std::size_t types = map.number(24, 2);
  sw::File file;
  std::size_t total = 0;
  for (unsigned n = 0; n < map.count(types); ++n) {
    const Region type = map.part(types + 2 + 8 * n, 8, "the list of types");
    for (unsigned place = 0; place < type.count(4); ++place) {
      const Region reference =
          map.part(types + type.number(6, 2) + 12 * place, 12, "a list of resources");
      file.resources.push_back(resource_at(reference, sw::OSType{type.number(0, 4)}, map, data));
      total += file.resources.back().bytes.size();
      if (file.resources.size() > most_resources || total > most_resource_bytes)
        throw BadValue(fmt::format("it has more than {} resources, or {} MB of them",
                                   most_resources, most_resource_bytes >> 20));
    }
  }
  return file;
}

sw::File read_forks(const Region& info, const Region& data, const Region& resources) {
  refuse_archive(data.bytes(), info.bytes());
  sw::File file = read_fork(resources);
  if (info.bytes().empty()) return file;
  file.type = sw::OSType{info.number(0, 4)};
  file.creator = sw::OSType{info.number(4, 4)};
  return file;
}

sw::File read_apple_double(const Region& whole) {
  const auto entry = [&whole](std::uint32_t id, const char* what) {
    for (unsigned n = 0; n < whole.number(24, 2); ++n) {
      const Region one = whole.part(26 + 12 * n, 12, "the list of entries");
      if (one.number(0, 4) == id) return whole.part(one.number(4, 4), one.number(8, 4), what);
    }
    return Region({}, what);
  };
  return read_forks(entry(9, "the Finder's information"), entry(1, "the data fork"),
                    entry(2, "the resource fork"));
}

// It has no signature: only a zero, the file's name, and zeros up to the longest name.
bool begins_as_macbinary(std::string_view content) {
  const std::size_t length = static_cast<std::uint8_t>(content[1]);
  const std::string_view name = content.substr(2, length);
  const auto is_zero = [&](std::size_t offset) {
    return offset >= content.size() || content[offset] == 0;
  };
  return content[0] == 0 && length >= 1 && length <= 63 && is_zero(74) && is_zero(82) &&
         std::none_of(name.begin(), name.end(), [](unsigned char code) { return code < ' '; });
}

sw::File read_macbinary(const Region& whole) {
  constexpr std::size_t block = 128;
  const auto padded = [](std::size_t size) { return (size + block - 1) / block * block; };
  const Region header = whole.part(0, block, "the MacBinary header");
  const bool has_crc = header.number(122, 1) >= 129;
  if (has_crc && header.number(124, 2) != crc_16(header.bytes().substr(0, 124)))
    throw BadValue("its MacBinary header is damaged: the CRC is wrong");
  const std::size_t data = block + padded(has_crc ? header.number(120, 2) : 0);
  const std::size_t data_size = header.number(83, 4);
  const std::size_t fork_size = header.number(87, 4);
  return read_forks(
      header.part(65, 8, "the type"), whole.part(data, data_size, "the data fork"),
      whole.part(fork_size > 0 ? data + padded(data_size) : 0, fork_size, "the resource fork"));
}

// The data come after a header of 256 bytes, or else just before the map.
bool begins_as_fork(const Region& whole) {
  if (whole.bytes().size() < 4) return false;
  const std::uint32_t data = whole.number(0, 4);
  return data == 256 || (whole.bytes().size() >= 16 && data >= 16 && data < 0x1'0000 &&
                         whole.number(4, 4) == data + whole.number(8, 4));
}

}  // namespace

std::optional<sw::File> read_resource_file(std::string_view content) {
  const Region whole(content, "the file");
  if (content.substr(0, 3) == std::string_view("\0\5\x16", 3)) return read_apple_double(whole);
  if (const std::optional<ForkedFile> file = read_binhex(content)) {
    return read_forks({file->finder_info, "the type"}, {file->data, "the data fork"},
                      {file->resources, "the resource fork"});
  }
  if (begins_as_fork(whole)) return read_fork(whole);
  if (begins_as_macbinary(content)) return read_macbinary(whole);
  return std::nullopt;
}

}  // namespace macirq::tb
