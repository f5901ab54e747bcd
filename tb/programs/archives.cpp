#include <fmt/format.h>

#include "tb/programs/containers.h"
#include "tb/text/quantities.h"

namespace macirq::tb {
namespace {

bool has_at(std::string_view content, std::size_t offset, std::string_view signature) {
  return content.size() >= offset && content.substr(offset, signature.size()) == signature;
}

// A self-extracting archive is an application with the archive as its data.
std::string_view form_of_archive(std::string_view content, std::string_view finder_info) {
  using namespace std::string_view_literals;
  if (has_at(content, 0, "SIT!") || has_at(content, 0, "StuffIt") || has_at(content, 10, "rLau") ||
      has_at(finder_info, 0, "SIT"))
    return "StuffIt";
  // Compact Pro has no signature: only a 1, the volume's number, and where its directory is.
  if (has_at(finder_info, 0, "PACT") || has_at(finder_info, 0, "APPLEXTR") ||
      (finder_info.empty() && has_at(content, 0, "\1\1") && has_at(content, 4, "\0"sv) &&
       content.size() > 16))
    return "Compact Pro";
  return has_at(content, 0, "PK\3\4") ? "zip" : "";
}

[[noreturn]] void refuse_disk(std::string_view form, std::string_view advice) {
  throw BadValue(fmt::format("it is {} disk image. {}", form, advice));
}

}  // namespace

void refuse_archive(std::string_view content, std::string_view finder_info) {
  using namespace std::string_view_literals;
  if (const std::string_view form = form_of_archive(content, finder_info); !form.empty()) {
    throw BadValue(
        fmt::format("it is a {} archive. Open it with 'unar -k visible FILE', and give the "
                    "NAME.rsrc that comes out",
                    form));
  }
  constexpr std::size_t volume_header = 1024;
  constexpr std::size_t disk_copy_header = 84;
  constexpr std::string_view hfs = "BD";
  constexpr std::string_view mfs = "\xD2\xD7";
  constexpr std::string_view take_out =
      "Take the program out with 'hmount FILE' and 'hcopy -m NAME .', from hfsutils";
  const bool is_in_blocks = content.size() % 512 == 0 || has_at(content, 0, "\0\0\0\0"sv);
  if (is_in_blocks && has_at(content, volume_header, hfs)) refuse_disk("an HFS", take_out);
  if (has_at(content, 0, "ER") && has_at(content, 512, "PM"))
    refuse_disk("a partitioned", take_out);
  if (is_in_blocks && has_at(content, volume_header, mfs))
    refuse_disk("an MFS",
                fmt::format("Copy its files to an HFS image in an emulator. {}", take_out));
  const std::size_t inner = disk_copy_header + volume_header;
  if (has_at(content, disk_copy_header - 2, "\1\0"sv) &&
      (has_at(content, inner, hfs) || has_at(content, inner, mfs)))
    refuse_disk("a Disk Copy", fmt::format("Cut off its header with 'tail -c +85'. {}", take_out));
}

}  // namespace macirq::tb
