#pragma once

#include <map>

#include "hw/kernel/spawn.h"
#include "hw/kernel/timing.h"
#include "models/chips/hand.h"
#include "models/chips/register_maps.h"
#include "models/machine/machine.h"

namespace macirq::hw {

/// The Plus's mouse. Each pixel of the hand's movement is one edge of its axis, and a step's edges
/// are spread evenly over the time until the next.
class QuadratureMouse : public sc_core::sc_module {
 public:
  sc_core::sc_vector<sc_core::sc_out<bool>> dcd_n{"dcd_n", 2};  ///< by scc::Channel
  sc_core::sc_out<std::uint8_t> phase_lines{"phase_lines"};     ///< to port B

  QuadratureMouse(const sc_core::sc_module_name& name, const MouseConfig& config, Seed seed)
      : sc_module(name), config_(config), hand_(seed, config.path) {
    on_event("move", due_, AtStart::wait, [this] { move(); });
  }

  void start(Time time_zero) {
    step_end_ = time_zero + config_.start;
    if (config_.moving) plan();
  }

 private:
  struct Edge {
    quadrature::Axis axis;
    bool forwards;
  };

  void spread(quadrature::Axis axis, int pixels, Time offset) {
    const Time spacing = config_.poll / std::max(std::abs(pixels), 1);
    for (int n = 0; n < std::abs(pixels); ++n) {
      edges_.emplace(step_end_ + spacing * n + offset, Edge{axis, pixels > 0});
    }
  }

  void plan() {
    if (edges_.empty()) {
      const Point step = hand_.step();
      spread(quadrature::horizontal, step.h, config_.poll / 64);
      spread(quadrature::vertical, step.v, config_.poll / 16);  // two wheels are never in step
      step_end_ += config_.poll;
    }
    due_.set(edges_.begin()->first);
  }

  void move() {
    const Edge edge = edges_.extract(edges_.begin()).mapped();
    auto& line = dcd_n[raw(edge.axis.channel)];
    const bool level = !line.read();
    line.write(level);
    const unsigned others = phase_lines.read() & ~unsigned{edge.axis.phase_pin};
    phase_lines.write(
        static_cast<std::uint8_t>(level == edge.forwards ? others | edge.axis.phase_pin : others));
    plan();
  }

  MouseConfig config_;
  Hand hand_;
  Time step_end_{};
  std::multimap<Time, Edge> edges_;
  Alarm due_{"due"};
};

}  // namespace macirq::hw
