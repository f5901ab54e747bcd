#pragma once

#include "tb/rtl/sources.h"

namespace macirq::tb {

/// Verilog for the VHDL files `names` in `folder`, by GHDL's synthesis. An empty `top` is found.
/// Throws InputError, as it does for a GHDL that is known to translate wrongly.
std::string verilog_from_vhdl(const std::filesystem::path& folder,
                              const std::vector<std::string>& names, const std::string& top,
                              const RtlFiles::Values& generics, const Place& place);

}  // namespace macirq::tb
