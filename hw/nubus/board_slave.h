#pragma once

#include "hw/cpu/m68k_initiator.h"
#include "hw/kernel/wire.h"
#include "hw/nubus/responder.h"

namespace macirq::hw {

/// The bridge as a slave. It takes the processor's bus, and serves a card from RAM or ROM on that.
///
/// A method may not call b_transport. Those two are plain memory, so the bytes go by debug
/// transport, and the time is reckoned here.
class BoardSlave {
 public:
  struct Timing {
    Clock nubus;
    Time crossing;  ///< from the end of the start cycle until it has the processor's bus
    Clocks hold;    ///< of that bus, in the processor's clocks
  };

  /// Cards are told to try again later while `admits_cards` is low.
  BoardSlave(M68kInitiator& cpu, const Timing& timing, const Wire& admits_cards)
      : cpu_(cpu), timing_(timing), admits_cards_(admits_cards) {}

  static bool is_addressed_by(Address address) {
    return address < address_map::rom || raw(address) >> 24 == 0xF0;
  }

  /// A processor that is itself waiting for NuBus loses nothing more.
  Responder::Answer serve(const nubus::Transaction& transaction, Clocks now, std::uint32_t ad,
                          bool is_processor_waiting);
  void attend(nubus::Attention kind);

 private:
  bool move(const nubus::Transaction& transaction, std::uint32_t& ad);

  M68kInitiator& cpu_;
  Timing timing_;
  const Wire& admits_cards_;
  bool is_locked_ = false;
  bool keeps_bus_ = false;
};

}  // namespace macirq::hw
