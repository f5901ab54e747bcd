#pragma once

#include <array>

#include <tlm_utils/simple_initiator_socket.h>
#include <tlm_utils/simple_target_socket.h>

#include "hw/kernel/net.h"
#include "hw/kernel/owner.h"
#include "hw/nubus/board_master.h"
#include "hw/nubus/board_slave.h"
#include "models/chips/clock_crossing.h"

namespace macirq::hw {

class Card;

struct NuBusConfig {
  Hertz clock;
  Time bridge;  ///< the processor's side of an access, before it meets the NuBus clock
  bool lockstep = false;
};

/// The slot decoder. It takes the processor's physical addresses.
///
/// An access crosses the bridge, waits for a NuBus clock edge, and takes a start cycle, the slot's
/// wait states and an acknowledge cycle. Once any card drives the lines itself, every access is
/// played on the backplane too, and waits its turn there. Until then, a card's plain memory may be
/// reached directly, but only with DmiTiming.
class NuBus : public sc_core::sc_module, Owner {
 public:
  static constexpr Clocks timeout = nubus::timeout;

  tlm_utils::simple_target_socket<NuBus> socket{"socket"};
  sc_core::sc_vector<tlm_utils::simple_initiator_socket_optional<NuBus>> slots{"slot", slot_count};
  sc_core::sc_vector<sc_core::sc_in<bool>> nmrq_n{"nmrq_n", slot_count};
  sc_core::sc_out<std::uint8_t> slot_lines{"slot_lines"};      ///< each /NMRQ, for port A
  sc_core::sc_out<bool> any_slot_n{"any_slot_n"};              ///< low while any is, for CA1
  sc_core::sc_out<std::uint8_t> status_lines{"status_lines"};  ///< the last failure, for port B

  NuBus(const sc_core::sc_module_name& name, const NuBusConfig& config, const EventStream& events);

  void plug(Slot slot, tlm::tlm_target_socket<>& card, Clocks wait_states);
  /// The same for one of ours, which may drive the lines.
  void plug(Slot slot, Card& card, Clocks wait_states);
  /// It takes the top of a card's standard space, and the card does not see those accesses.
  void plug_rom(Slot slot, std::shared_ptr<const rom::Image> image);
  /// Lets cards reach the main board, as BoardSlave takes it.
  void open_board(M68kInitiator& cpu, Clocks hold, const Wire& admits_cards);

  /// Has the board make an attention cycle soon after `time`, if any card would see it.
  void attend(Time time, nubus::Attention kind, std::uint32_t ad);
  /// Once the run has ended, reads whole words from a card at its pins. Returns whether it could.
  bool read_after_run(Address address, std::uint8_t* bytes, std::size_t size);
  Backplane& backplane() { return backplane_; }

 private:
  SC_HAS_PROCESS(NuBus);

  struct Connector {
    tlm::tlm_initiator_socket<32, tlm::tlm_base_protocol_types, 1, sc_core::SC_ZERO_OR_MORE_BOUND>*
        socket = nullptr;
    Clocks wait_states{};
    bool takes_blocks = false;
    bool is_rom = false;
    std::uint32_t first = 0;                  // a ROM's lowest offset
    std::optional<ClockCrossing> crossing{};  // once the processor has asked for DMI
  };
  struct Ending {
    Clocks end;
    nubus::Status status;
  };

  void end_of_elaboration() override;
  void b_transport(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay);
  unsigned transport_dbg(tlm::tlm_generic_payload& payload);
  bool get_direct_mem_ptr(tlm::tlm_generic_payload& payload, tlm::tlm_dmi& dmi);
  void invalidate_direct_mem_ptr(sc_dt::uint64 first, sc_dt::uint64 last);
  Connector* select(tlm::tlm_generic_payload& payload);
  Ending call_target(Connector* connector, tlm::tlm_generic_payload& payload, Clocks start);
  Ending finish_at_pins(Address address, tlm::tlm_generic_payload& payload);
  Responder::Answer serve_card(const nubus::Transaction& transaction, unsigned word, Clocks now,
                               std::uint32_t ad);
  void fail(nubus::Status status, Clocks end, sc_core::sc_time& delay);
  std::uint8_t request_lines() const;
  void combine_requests();
  void combine_ahead(Time at);

  const EventStream& events_;
  Clock clock_;
  Time bridge_;
  sc_core::sc_vector<tlm_utils::simple_initiator_socket_optional<NuBus>> rom_sockets_{"rom",
                                                                                      slot_count};
  std::array<Connector, slot_count> connectors_;
  std::array<Connector, slot_count> roms_;
  Backplane backplane_;
  BoardMaster board_master_{backplane_, clock_, events_};
  Responder responder_;
  std::optional<BoardSlave> board_slave_;
  Net<std::uint8_t>* slot_net_ = nullptr;
  Net<bool>* any_slot_net_ = nullptr;
  Alarm cleared_{"cleared"};
};

}  // namespace macirq::hw
