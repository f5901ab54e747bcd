#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "models/chips/declaration_rom.h"
#include "models/core/cell.h"
#include "models/core/random.h"
#include "models/cpu/costs.h"
#include "models/machine/model.h"

namespace macirq {

struct VideoConfig : ScreenMode {
  Clocks wait_states{};  ///< NuBus clocks; on the SE/30's port, processor clocks for each byte
  std::optional<Time> start{};  ///< of the first blanking; without it, frames count from power-on
};

struct MouseConfig {
  bool moving = false;
  Time poll{};       ///< between the transceiver's polls, and the hand's steps
  Time byte_time{};  ///< to clock a byte into the VIA, or out of it
  Time start{};
  std::vector<Time> lateness{};  ///< of the polls, as Lateness takes it
  std::vector<Point> path{};     ///< the hand's steps, as Hand takes them

  /// The transceiver's clock is its own. With no wander, 11 ms polls would meet 15 ms frames at
  /// only fifteen phases, and the mouse's latency would hang on which.
  Time jitter() const { return poll / 11 / 1ns * 1ns; }
};

struct KeyboardConfig {
  bool typing = false;
  Time period = 100ms;  ///< from one key to the next
  Time start{};
  std::string name = "keyboard";  ///< as a source
};

/// A card that asks for service at `start` and every `period`, each time up to `jitter` late; or
/// else at the times of a capture.
struct CardConfig {
  std::string name;
  Slot slot{};
  Time start{};
  Time period{};
  Time jitter{};
  Clocks wait_states{};          ///< NuBus clocks
  std::vector<Time> lateness{};  ///< as Lateness takes it
  std::int64_t burst = 1;        ///< requests in each period
  Time burst_gap{};
  std::int64_t queue = 1;  ///< requests that it can hold
  std::shared_ptr<const std::vector<Nanoseconds>> replay{};
  Time replay_from{};          ///< the moment of the capture that comes at `start`
  Bytes dma{};                 ///< written into RAM before each request
  std::uint32_t dma_lock = 1;  ///< words for which it holds the bus
  std::shared_ptr<const rom::Image> rom{};
  bool is_screen = false;

  std::uint32_t dma_words() const { return (raw(dma) + 3) / 4; }
};

/// The cause of the time that the processor loses to a card as bus master.
inline std::string dma_name(const std::string& card) { return card + ".dma"; }

/// The IIci's RAM. Bank B lies at address 0, and bank A above it. Built-in video shares bank A.
struct RamBanks {
  Bytes a{};
  Bytes b{};
};

/// The hardware to build: a Model with the figures that a designer might change.
struct Machine {
  explicit Machine(const Model& base) : model(&base), costs(base.cpu), irq(base.levels) {}

  /// The programmer's.
  bool has_switch() const { return irq.nmi != Level::none; }

  /// A read that nothing holds up.
  Clocks ram_cycle() const { return shortest_bus_cycle(model->cpu) + ram_wait_states; }
  /// The processor's clocks that it loses to each word that a card moves.
  Clocks dma_hold() const { return ram_cycle() + nubus_handover; }

  const Model* model;
  CostTable costs;
  Hertz cpu_clock{};
  std::optional<Hertz> slow_clock;  ///< while idle, as in a portable
  Bytes ram_size{};
  RamBanks ram_banks;  ///< they may hold more than the OS reaches
  Clocks ram_wait_states{};
  Clocks rom_wait_states{};
  std::optional<Time> bus_timeout;  ///< none: every address is acknowledged
  Hertz via_clock{};
  std::optional<Time> via_access;  ///< none: an access waits for a whole cycle of the VIA's clock
  /// Whether the keyboard or ADB also understands a VIA that sends each bit half a clock early.
  bool takes_early_bits = false;
  Time scc_recovery{};
  IrqLevels irq;
  Hertz nubus_clock{};
  Clocks nubus_bridge{};    ///< processor clocks that an access spends outside NuBus
  Clocks nubus_handover{};  ///< and that a card holds the processor's bus beyond a cycle of RAM
  VideoConfig video;
  std::vector<VideoConfig> monitors;  ///< further screens
  MouseConfig mouse;
  KeyboardConfig keyboard;
  std::optional<Time> second_start;  ///< without it, seconds count from power-on
  std::vector<CardConfig> cards;
  Seed seed{1};
  bool lockstep = false;
};

}  // namespace macirq
