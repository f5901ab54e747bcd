// Sections are loaded, and not segments: the linker puts its own headers in those.
#include <algorithm>

#include <fmt/format.h>
#include <libelf.h>

#include "sw/kernel/os.h"
#include "tb/programs/image.h"
#include "tb/text/quantities.h"

namespace macirq::tb {
namespace {

template <class T>
T& whole(T* part) {
  if (part == nullptr) throw BadValue("the ELF file is truncated or damaged");
  return *part;
}

struct ElfSection {
  Elf_Scn* section;
  const Elf32_Shdr& header;

  bool is_loaded() const {
    return (header.sh_flags & SHF_ALLOC) != 0 && header.sh_type != SHT_NOTE && header.sh_size > 0;
  }
};

std::vector<ElfSection> sections_of(Elf* elf) {
  std::vector<ElfSection> all;
  for (Elf_Scn* section = nullptr; (section = elf_nextscn(elf, section)) != nullptr;)
    all.push_back({section, whole(elf32_getshdr(section))});
  if (all.empty()) throw BadValue("the ELF file is truncated, or has no sections");
  return all;
}

void check_kind(const Elf32_Ehdr& header) {
  if (header.e_machine != EM_68K) throw BadValue("the ELF file is not for the 68k");
  if (header.e_type == ET_REL)
    throw BadValue("it is an object file; link it first, with -Ttext=0x100000");
  if (header.e_type != ET_EXEC)
    throw BadValue("the ELF file is not a static program; link it with -static");
}

void load_sections(const std::vector<ElfSection>& sections, ProgramImage& image) {
  std::uint64_t first = UINT32_MAX;
  std::uint64_t end = 0;
  for (const ElfSection& one : sections) {
    if (one.header.sh_type == SHT_DYNAMIC)
      throw BadValue("the ELF file needs shared libraries; link it with -static -nostdlib");
    if (!one.is_loaded()) continue;
    first = std::min<std::uint64_t>(first, one.header.sh_addr);
    end = std::max(end, std::uint64_t{one.header.sh_addr} + one.header.sh_size);
  }
  if (end == 0) throw BadValue("the ELF file has no code");
  if (first < raw(sw::system_limit) || end > raw(sw::first_partition)) {
    throw BadValue(fmt::format(
        "it is linked at ${:X} to ${:X}, and only ${:X} to ${:X} is free; link it with "
        "-Ttext=0x{:X}",
        first, end, raw(sw::system_limit), raw(sw::first_partition), raw(sw::system_limit)));
  }
  image.address = static_cast<Address>(first);
  image.bytes.resize(end - first);
  for (const ElfSection& one : sections) {
    if (!one.is_loaded() || one.header.sh_type == SHT_NOBITS) continue;
    const Elf_Data& data = whole(elf_rawdata(one.section, nullptr));
    const auto* bytes = &whole(static_cast<const std::uint8_t*>(data.d_buf));
    std::copy_n(bytes, std::min<std::size_t>(data.d_size, one.header.sh_size),
                &image.bytes[one.header.sh_addr - first]);
  }
}

// A name goes into reports, so it is kept short and plain.
std::string label_from(std::string_view name) {
  std::string label(name.substr(0, 100));
  std::replace_if(
      label.begin(), label.end(), [](unsigned char code) { return code < ' ' || code > '~'; }, '?');
  return label;
}

// Of several names for one address, a function's goes first, and then the first in the table.
void read_labels(Elf* elf, const ElfSection& table, ProgramImage& image) {
  const Elf_Data& data = whole(elf_getdata(table.section, nullptr));
  const auto* symbols = static_cast<const Elf32_Sym*>(data.d_buf);
  for (const bool functions : {true, false}) {
    for (std::size_t n = 0; n < data.d_size / sizeof(Elf32_Sym); ++n) {
      const Elf32_Sym& symbol = symbols[n];
      const unsigned type = ELF32_ST_TYPE(symbol.st_info);
      const std::uint32_t offset = Address{symbol.st_value} - image.address;
      const char* name = elf_strptr(elf, table.header.sh_link, symbol.st_name);
      if (type > STT_FUNC || (type == STT_FUNC) != functions || symbol.st_shndx == SHN_ABS ||
          offset >= image.bytes.size() || name == nullptr || *name == 0)
        continue;
      image.labels.emplace(offset, label_from(name));
    }
  }
}

}  // namespace

ProgramImage read_elf(std::string_view content) {
  if (content.size() > EI_DATA &&
      (content[EI_CLASS] != ELFCLASS32 || content[EI_DATA] != ELFDATA2MSB))
    throw BadValue("the ELF file is not for the 68k");
  std::string bytes(content);  // libelf wants them writable
  elf_version(EV_CURRENT);
  const std::unique_ptr<Elf, int (*)(Elf*)> elf(elf_memory(bytes.data(), bytes.size()), elf_end);
  const Elf32_Ehdr& header = whole(elf32_getehdr(elf.get()));
  check_kind(header);

  ProgramImage image;
  image.form = ProgramImage::Form::linked;
  const std::vector<ElfSection> sections = sections_of(elf.get());
  load_sections(sections, image);
  image.entry = Address{header.e_entry} - image.address;
  if (image.entry >= image.bytes.size())
    throw BadValue(
        fmt::format("its entry, ${:X}, is outside it; name one with -e", header.e_entry));
  for (const ElfSection& one : sections) {
    if (one.header.sh_type == SHT_SYMTAB) read_labels(elf.get(), one, image);
  }
  return image;
}

}  // namespace macirq::tb
