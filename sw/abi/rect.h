#pragma once

#include "models/cpu/processor.h"
#include "sw/abi/records.h"

namespace macirq::sw {

struct Rect {
  Point top_left;
  Point bottom_right;
};

inline Rect load_rect(Processor& cpu, Address rect) {
  return {cpu.load(rect + rect::top_left), cpu.load(rect + rect::bottom_right)};
}

inline void store_rect(Processor& cpu, Address rect, const Rect& value) {
  cpu.store(rect + rect::top_left, value.top_left);
  cpu.store(rect + rect::bottom_right, value.bottom_right);
}

}  // namespace macirq::sw
