// The wrappings that Macintosh files come in.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace macirq::tb {

/// A file with both its forks.
struct ForkedFile {
  std::string finder_info;  ///< its type, and then its creator
  std::string data;
  std::string resources;
};

/// The file in BinHex 4.0 text, or nothing if that is not what the content is. Throws BadValue.
std::optional<ForkedFile> read_binhex(std::string_view content);

/// MacBinary's and BinHex's.
std::uint16_t crc_16(std::string_view bytes);

/// Throws BadValue, with the command that opens it, if the content is an archive or a disk image.
/// `finder_info` is empty if the file came with none.
void refuse_archive(std::string_view content, std::string_view finder_info = {});

}  // namespace macirq::tb
