#pragma once

#include "hw/rtl/design.h"
#include "tb/settings/rtl_source.h"

namespace macirq::tb {

/// A design as Verilator has translated it, with the prefix Vblock.
struct Verilated {
  std::map<std::string, std::string> code;  ///< C++, by file name
  std::filesystem::path verilator_root;
  std::string warnings;
  std::string digest;  ///< of the files that were read, the included ones too
};

/// Runs Verilator on `source`'s files, and checks that the top module has `ports`. Of several that
/// could be the top, it takes the one that has them. Throws InputError.
Verilated verilate(const RtlSource& source, const std::vector<hw::RtlPort>& ports);

}  // namespace macirq::tb
