#pragma once

#include <string_view>

#include "models/cpu/symbols.h"
#include "sw/memory/disk.h"

namespace macirq::tb {

/// A program file as it is to lie in the guest's memory.
struct ProgramImage {
  enum class Form : std::uint8_t {
    raw,        ///< `bytes` go anywhere, and begin with the entry
    linked,     ///< `bytes` go at `address`
    resources,  ///< `file` has the code
  };
  Form form = Form::raw;
  std::vector<std::uint8_t> bytes;
  Address address{};
  std::uint32_t entry = 0;  ///< an offset in `bytes`
  Symbols::Labels labels;
  sw::File file;

  bool has(std::string_view resource_type) const;
};

/// Tells the form from the content. These all throw BadValue with the cause.
ProgramImage read_program(std::string_view content);
ProgramImage read_elf(std::string_view content);

/// The resources in a BinHex, MacBinary, AppleSingle, AppleDouble or bare resource file. Nothing,
/// if the content does not begin as one of those.
std::optional<sw::File> read_resource_file(std::string_view content);

}  // namespace macirq::tb
