#pragma once

#include "hw/rtl/design.h"
#include "tb/rtl/stage.h"

namespace macirq::tb {

struct DesignPort {
  std::string name;
  hw::RtlPort::Direction direction;
  unsigned width;          ///< 0 for an array, which cannot be connected
  bool has_edges = false;  ///< whether some logic waits for one of them
};

/// A top module as it is seen from outside.
struct Outline {
  std::string top;
  std::vector<DesignPort> ports;  ///< in the order of the source
  std::string lint;
  std::string digest;  ///< of the files that were read, the included ones too
  bool may_have_delays = false;
};

/// One for each module that could be the top, unless one is named. Throws InputError.
std::vector<Outline> outlines_of(Stage& stage);

/// As "an input of 4 bits".
std::string describe(hw::RtlPort::Direction direction, unsigned width);

}  // namespace macirq::tb
