#pragma once

#include "tb/rtl/verilate.h"

namespace macirq::tb {

/// Runs a design's initial blocks and a few clocks of reset in a worker, so that a missing file or
/// a clock made by a delay is bad input, and not a verdict on the design. Returns the contents of
/// the files that it read, as one digest; or nothing, if it read none. Throws InputError.
std::string rehearse(const Verilated& design, verilated::Maker* maker, const RtlFiles& files);

/// For a design that has stopped for want of a file.
std::string missing_file_message(const std::string& name, const RtlFiles::Paths& folders);

}  // namespace macirq::tb
