#include "tb/programs/image.h"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "tb/programs/containers.h"
#include "tb/text/quantities.h"

namespace macirq::tb {
namespace {

// The system heap has 768 KB, for this and all else.
constexpr std::size_t largest_system_code = 512 << 10;

void check_size(std::size_t size, std::string_view subject) {
  if (size <= largest_system_code) return;
  throw BadValue(fmt::format("{} may have at most {} KB, to fit in the system heap", subject,
                             largest_system_code >> 10));
}

void refuse_foreign(std::string_view content) {
  using namespace std::string_view_literals;
  constexpr std::array<std::pair<std::string_view, std::string_view>, 10> signatures = {
      {{"MZ", "a DOS or Windows program"},
       {"Joy!", "PowerPC code"},
       {"\xFE\xED\xFA", "a Mach-O file"},
       {"\xCF\xFA\xED\xFE", "a Mach-O file"},
       {"\xCA\xFE\xBA\xBE", "a Mach-O or Java file"},
       {"\0\0\3\xF3"sv, "an Amiga program"},
       {"!<arch>", "a library archive"},
       {"\x1F\x8B", "a gzip archive"},
       {"\x89PNG", "a picture"},
       {"%PDF", "a PDF document"}}};
  for (const auto& [signature, what] : signatures) {
    if (content.substr(0, signature.size()) == signature)
      throw BadValue(fmt::format("it is {}, and not 68k code that can be run", what));
  }
  // Short code can be all letters: NOP and RTS are "NqNu". Text has line ends, and no NUL.
  const auto is_text = [](unsigned char code) {
    return code >= ' ' || code == '\n' || code == '\r' || code == '\t';
  };
  const auto is_ascii = [](unsigned char code) { return code < 0x7F; };
  const auto ascii =
      static_cast<std::size_t>(std::count_if(content.begin(), content.end(), is_ascii));
  if (content.find_first_of("\n\r") != std::string_view::npos && content.size() > 8 &&
      ascii * 10 > content.size() * 9 && std::all_of(content.begin(), content.end(), is_text))
    throw BadValue("it is text; assemble or compile it first");
}

}  // namespace

bool ProgramImage::has(std::string_view resource_type) const {
  return std::any_of(
      file.resources.begin(), file.resources.end(),
      [&](const sw::Resource& resource) { return resource.type == sw::os_type(resource_type); });
}

ProgramImage read_program(std::string_view content) {
  if (content.size() < 2) throw BadValue("it is too short to hold an instruction");
  if (content.substr(0, 4) == std::string_view("\177ELF").substr(0, content.size()))
    return read_elf(content);
  ProgramImage image;
  if (std::optional<sw::File> file = read_resource_file(content)) {
    image.form = ProgramImage::Form::resources;
    image.file = std::move(*file);
    for (const sw::Resource& resource : image.file.resources) {
      if (resource.type == sw::os_type("INIT")) check_size(resource.bytes.size(), "an 'INIT'");
    }
    return image;
  }
  refuse_archive(content);
  refuse_foreign(content);
  check_size(content.size(), "as raw code it");
  image.bytes.assign(content.begin(), content.end());
  return image;
}

}  // namespace macirq::tb
