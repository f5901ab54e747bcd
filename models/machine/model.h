#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "models/cpu/registers.h"
#include "models/machine/screen.h"

namespace macirq {

/// The level at which each source interrupts.
struct IrqLevels {
  Level via1;
  Level via2;
  Level scc;
  Level nmi;
};

/// Gestalt's number for each machine.
enum class ModelId : std::uint8_t { plus = 4, se = 5, macii = 6, iicx = 8, se30 = 9, iici = 11 };

/// A Macintosh as Apple built it, and so as its ROM expects to find it. No setting changes these:
/// the OS goes by them whatever the hardware under it does. A part that is absent is at `nil`.
struct Model {
  std::string_view name;
  ModelId id;
  CpuType cpu;
  Bytes largest_ram;
  Address rom;
  Bytes rom_size;
  Address via1;
  Address via2;  ///< or the RBV
  Address scc_read;
  Address scc_write;
  Address sound;
  Address speed_switch;  ///< where a portable's would be
  IrqLevels levels;
  std::vector<Slot> slots;             ///< that take a card
  std::optional<VideoHardware> video;  ///< built in
  std::optional<Slot> video_slot;      ///< as which that interrupts

  /// The Plus and the SE: one VIA, no slots, no encoder and no Color QuickDraw.
  bool is_compact() const { return cpu == CpuType::m68000; }
  bool has_rbv() const { return video == VideoHardware::rbv; }
  bool has_adb() const { return id != ModelId::plus; }
  bool has(Slot slot) const;
  /// Those that can interrupt: the built-in video's too.
  std::vector<Slot> interrupting_slots() const;
};

/// The releases of the system software that differ in what is modelled, as Gestalt gives them.
enum class OsVersion : std::uint16_t { v6_0 = 0x0600, v6_0_3 = 0x0603, v7_0 = 0x0700 };

inline bool has_deferred_tasks(const Model& model, OsVersion version) {
  return !model.is_compact() || version >= OsVersion::v7_0;
}

/// The clock that the OS takes its VIAs to have.
constexpr Hertz stock_via_clock{783'360};

/// Throws std::out_of_range for a name that is not a built-in machine's.
const Model& model_named(std::string_view name);

}  // namespace macirq
