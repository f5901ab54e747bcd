#pragma once

#include <string>
#include <vector>

#include "models/core/random.h"
#include "models/cpu/costs.h"
#include "models/machine/model.h"

namespace macirq {

enum class VideoCard : std::uint8_t { toby };

/// The depths that a card offers, lowest first.
inline std::vector<Depth> depths_of(VideoCard /*card*/) {
  return {Depth{1}, Depth{2}, Depth{4}, Depth{8}};
}

struct VideoConfig {
  VideoCard card{};
  Slot slot{};
  Depth depth{};
  Clocks wait_states{};  ///< NuBus clocks
};

struct MouseConfig {
  bool moving = false;
  Time poll{};       ///< between the transceiver's polls
  Time byte_time{};  ///< to clock a byte into the VIA
};

/// A card that asks for service at `start` and every `period`, each time up to `jitter` late.
struct CardConfig {
  std::string name;
  Slot slot{};
  Time start{};
  Time period{};
  Time jitter{};
  Clocks wait_states{};  ///< NuBus clocks
};

/// The hardware to build: a Model with the figures that a designer might change.
struct Machine {
  explicit Machine(const Model& base) : model(&base), costs(base.cpu) {}

  const Model* model;
  CostTable costs;
  Hertz cpu_clock{};
  Bytes ram_size{};
  Clocks ram_wait_states{};
  Clocks rom_wait_states{};
  Time bus_timeout{};
  Hertz via_clock{};
  Time via_access{};
  IrqLevels irq{};
  Hertz nubus_clock{};
  Clocks nubus_bridge{};  ///< processor clocks that an access spends outside NuBus
  VideoConfig video;
  MouseConfig mouse;
  std::vector<CardConfig> cards;
  Seed seed{1};
  bool lockstep = false;
};

}  // namespace macirq
