#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "models/chips/via_core.h"
#include "models/chips/video_fetches.h"
#include "models/m68k/registers.h"
#include "models/machine/screen.h"

namespace macirq {

/// Where a source interrupts.
struct IrqLine {
  enum class Chip : std::uint8_t { via1, via2, scc };
  Chip chip;
  via::Source flag{};  ///< of a VIA
};

/// The level at which each chip interrupts.
struct IrqLevels {
  Level via1;
  Level via2;
  Level scc;
  Level nmi;

  Level of(IrqLine::Chip chip) const {
    return chip == IrqLine::Chip::via1 ? via1 : chip == IrqLine::Chip::via2 ? via2 : scc;
  }
};

/// Gestalt's number for each machine.
enum class ModelId : std::uint8_t { plus = 4, se = 5, macii = 6, iicx = 8, se30 = 9, iici = 11 };

/// What turns requests into a level: an encoder, or one wire of /IPL for each.
enum class EncoderKind : std::uint8_t { priority, wiring };

/// What gathers the requests of the slots and the sound chip. Only a real VIA has timers.
enum class SecondVia : std::uint8_t { none, via, rbv };

enum class InputBus : std::uint8_t { quadrature, adb };

/// The ROM, and the habits of the OS in it.
struct RomTraits {
  Address address;
  Bytes size;
  std::uint16_t version;  ///< the word at 8
  unsigned toolbox_traps;
  bool is_32_bit_clean;
  bool has_color_quickdraw;
  bool has_deferred_tasks;
  bool has_early_low_memory;  ///< its trap table lies where later ROMs keep globals
  bool serves_greater_priority_first;
};

/// The address bits that play no part in selecting each device, so that it repeats.
struct Undecoded {
  std::uint32_t rom;
  std::uint32_t via;
  std::uint32_t scc;
  std::uint32_t other;
};

/// A Macintosh as Apple built it, and so as its ROM expects to find it. No setting changes these:
/// the OS goes by them whatever the hardware under it does. A part that is absent is at `nil`.
/// Code asks for a trait, and never which machine this is.
struct Model {
  std::string_view name;
  ModelId id;
  CpuType cpu;
  RomTraits rom{};
  Bytes smallest_ram{};
  Bytes largest_ram{};
  bool has_ram_banks{};  ///< and the IIci's memory controller

  EncoderKind encoder{};
  IrqLevels levels{};
  SecondVia second_via{};
  InputBus input_bus{};
  bool has_soft_power{};
  std::vector<Slot> slots{};                    ///< that take a card
  std::optional<VideoHardware> video{};         ///< built in
  std::optional<Slot> video_slot{};             ///< as which that interrupts
  std::optional<FetchPattern> video_fetches{};  ///< from RAM, if no register changes them

  Address via1{};
  Address via2{};  ///< or the RBV
  Address scc_read{};
  Address scc_write{};
  Address sound{};
  Address speed_switch{};  ///< where a portable's would be
  Address unassigned{};    ///< where nothing is
  Undecoded undecoded{};

  bool has_32_bit_mode() const { return cpu != CpuType::m68000; }
  /// Whether a VIA access or an acknowledge waits for the processor's E clock.
  bool has_e_clock() const { return cpu == CpuType::m68000; }
  bool has_encoder() const { return encoder == EncoderKind::priority; }
  bool has_second_via() const { return second_via != SecondVia::none; }
  bool has_rbv() const { return second_via == SecondVia::rbv; }
  bool has_adb() const { return input_bus == InputBus::adb; }
  bool has_sound_chip() const { return sound != nil; }
  bool has_slots() const { return !slots.empty(); }
  bool has(Slot slot) const;
  /// Then the screen has no request of its own, and the system's VBL queue draws the cursor.
  bool retrace_is_tick() const { return video == VideoHardware::compact; }
  /// Those that can interrupt: the built-in video's too.
  std::vector<Slot> interrupting_slots() const;
};

/// The releases of the system software that differ in what is modelled, as Gestalt gives them.
enum class OsVersion : std::uint16_t { v6_0 = 0x0600, v6_0_3 = 0x0603, v7_0 = 0x0700 };

inline bool has_deferred_tasks(const Model& model, OsVersion version) {
  return model.rom.has_deferred_tasks || version >= OsVersion::v7_0;
}

/// Among a slot's handlers, and among slots.
inline bool serves_greater_priority_first(const Model& model, OsVersion version) {
  return model.rom.serves_greater_priority_first || version >= OsVersion::v7_0;
}

/// The clock that the OS takes its VIAs to have.
constexpr Hertz stock_via_clock{783'360};

/// Throws std::out_of_range for a name that is not a built-in machine's.
const Model& model_named(std::string_view name);

}  // namespace macirq
