#pragma once

#include "tb/rtl/port_map.h"

namespace macirq::tb {

/// A module that has a block's own ports, and holds a design as its wiring says.
struct Wrapper {
  static constexpr const char* top = "macirq_top";

  std::string text;
  std::vector<hw::RtlPort> ports;
  std::map<int, const Connection*> lines;  ///< that hold the user's expressions
  std::vector<std::string> faults;         ///< what each bit of hw::fault_port means
};

Wrapper wrap(const Outline& design, const RtlFiles::Values& parameters, const BlockKind& kind,
             const Wiring& wiring);

}  // namespace macirq::tb
