#pragma once

#include <memory>
#include <vector>

#include "hw/board/parts.h"
#include "hw/bus/router.h"
#include "hw/kernel/owner.h"
#include "hw/nubus/card.h"
#include "hw/via/via.h"
#include "models/chips/video_fetches.h"

namespace macirq::hw {

class M68kInitiator;
class NuBus;
class Rbv;

/// What the Macintosh II family has beyond a Plus: slots with their cards, and the VIA2 or RBV that
/// gathers their requests and makes the tick. Its modules belong to the board.
class Expansion : Owner {
 public:
  /// The parts of the main board that it connects to.
  struct MainBoard {
    M68kInitiator& cpu;
    Router& router;
    ViaWires& via1;
    Wire& addressing_32;
    VideoFetches& fetches;
    EventStream& events;
  };

  Expansion(const Machine& machine, const Parts& parts, const MainBoard& main);

  void start(Time time_zero);

  Wire& irq_n() { return *irq_n_; }
  /// Of the lines that set VIA2's flags, the RBV has only the sound chip's.
  Wire& line_of(via::Source flag);
  Wire& nmrq_n(Slot slot) { return *nmrq_n_.at(index_of(slot)); }
  NuBus& nubus() { return *nubus_; }
  /// While it is low, a card that wants the main board is told to try again later.
  Wire& admits_cards() { return *admits_cards_; }
  /// The main screen's, unless the RBV or a card of the user's shows it.
  Card& video() { return *cards_.at(0); }

  std::unique_ptr<ViaWires> via2;  ///< null on the IIci

 private:
  void add_screen(const Machine& machine, const Parts& parts, NuBus& nubus);
  void add_via2(const Machine& machine, const Parts& parts, NuBus& nubus);
  void add_rbv(const Machine& machine, const Parts& parts, NuBus& nubus);
  void plug(NuBus& nubus, std::unique_ptr<Card> card, Slot slot, Clocks wait_states);

  MainBoard main_;
  std::vector<std::unique_ptr<Card>> cards_;
  std::vector<Wire*> nmrq_n_;
  NuBus* nubus_ = nullptr;
  Wire* admits_cards_ = nullptr;
  Rbv* rbv_ = nullptr;
  Wire* sound_irq_n_ = nullptr;
  Wire* irq_n_ = nullptr;
};

/// Where a device of `size` bytes is selected that software finds at `address`.
inline Router::Range range_of(Address address, std::uint32_t size, std::uint32_t undecoded) {
  return {Address{raw(address) & ~undecoded}, size, undecoded & ~(size - 1)};
}

}  // namespace macirq::hw
