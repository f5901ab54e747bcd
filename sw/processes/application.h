// Makes application and driver files out of C++ routines. Their code is a JMP to each routine, so
// that it has an address in the heap that it is loaded into, and is loaded and unloaded as any is.
#pragma once

#include "sw/abi/process_records.h"
#include "sw/memory/disk.h"

namespace macirq::sw {

struct Application {
  struct Segment {
    std::vector<Address> routines;
    Bytes size{};  ///< if it is to be larger than its jumps
  };

  std::string name;
  /// The jump table lists their routines in order. The first of all is the main program.
  std::vector<Segment> segments;
  std::uint16_t flags =
      mode::can_background | mode::suspend_resume | mode::high_level_events | mode::is_32_bit_clean;
  Bytes preferred{512 << 10};
  Bytes minimum = preferred;
  Bytes globals{1024};
};

File file_of(const Application& application);

/// A 'DRVR' resource's bytes. Each routine gets the parameter block in A0 and the DCE in A1.
/// `others` takes every call but Open and Close.
std::vector<std::uint8_t> driver_code(std::uint16_t flags, Address open, Address others,
                                      Address close);

}  // namespace macirq::sw
