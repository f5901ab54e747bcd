// Macintosh devices as ordinary SystemC modules, for a platform of your own. Link macirq::devices.
//
// A port whose name ends in _n is active low. An input that you leave unbound is pulled up, and an
// output may be left unbound too.
#pragma once

#include <cstdint>
#include <memory>

#include <systemc>
#include <tlm>
#include <tlm_utils/multi_passthrough_target_socket.h>

namespace macirq::devices {

/// A TLM-2.0 base protocol target, for one initiator or several. It serves one access at a time,
/// and b_transport waits if an event comes before the access does.
///
/// The data array is in address order, the 68k's, and not in the host's. Byte enables and streaming
/// get their error responses.
class Device : public sc_core::sc_module {
 public:
  tlm_utils::multi_passthrough_target_socket<Device> socket{"socket"};

  ~Device() override;

 protected:
  class Bridge;

  explicit Device(const sc_core::sc_module_name& name);
  Bridge& bridge() const { return *bridge_; }

 private:
  void b_transport(int initiator, tlm::tlm_generic_payload& payload, sc_core::sc_time& delay);
  tlm::tlm_sync_enum nb_transport_fw(int initiator, tlm::tlm_generic_payload& payload,
                                     tlm::tlm_phase& phase, sc_core::sc_time& delay);
  unsigned transport_dbg(int initiator, tlm::tlm_generic_payload& payload);
  bool get_direct_mem_ptr(int initiator, tlm::tlm_generic_payload& payload, tlm::tlm_dmi& dmi);
  void before_end_of_elaboration() override;

  std::unique_ptr<Bridge> bridge_;
};

/// The 6522. An access waits for a whole cycle of its clock. An output that it does not drive is
/// high.
class Via6522 final : public Device {
 public:
  sc_core::sc_in<std::uint8_t> pa_in{"pa_in"};
  sc_core::sc_in<std::uint8_t> pb_in{"pb_in"};
  sc_core::sc_in<bool> ca1_in{"ca1_in"};
  sc_core::sc_in<bool> ca2_in{"ca2_in"};
  sc_core::sc_in<bool> cb1_in{"cb1_in"};
  sc_core::sc_in<bool> cb2_in{"cb2_in"};
  sc_core::sc_out<std::uint8_t> pa_out{"pa_out"};
  sc_core::sc_out<std::uint8_t> pb_out{"pb_out"};
  sc_core::sc_out<bool> ca2_out{"ca2_out"};
  sc_core::sc_out<bool> cb1_out{"cb1_out"};
  sc_core::sc_out<bool> cb2_out{"cb2_out"};
  sc_core::sc_out<bool> irq_n{"irq_n"};

  /// Its 16 registers are `register_stride` bytes apart. The defaults are a Macintosh's.
  explicit Via6522(const sc_core::sc_module_name& name, std::int64_t clock_hz = 783'360,
                   std::uint32_t register_stride = 0x200);
};

/// The Macintosh II's slot decoder. It takes addresses $Fsxxxxxx and $sxxxxxxx, within one aligned
/// long, and gives the card in slot s the offset. A slot that does not answer in 256 clocks is an
/// address error.
class NuBus final : public Device {
 public:
  using SlotSocket = tlm::tlm_initiator_socket<32, tlm::tlm_base_protocol_types, 1,
                                               sc_core::SC_ZERO_OR_MORE_BOUND>;

  sc_core::sc_out<std::uint8_t> slot_lines{"slot_lines"};  ///< each /NMRQ, from $9's in bit 0
  sc_core::sc_out<bool> any_slot_n{"any_slot_n"};          ///< low while any of them is
  sc_core::sc_out<std::uint8_t> status_lines{
      "status_lines"};  ///< the last failure's /TM1 in bit 4, and /TM0 in bit 5

  explicit NuBus(const sc_core::sc_module_name& name, std::int64_t clock_hz = 10'000'000);

  /// Both take a slot's number, 0x9 to 0xE.
  SlotSocket& slot(unsigned number);
  sc_core::sc_in<bool>& nmrq_n(unsigned number);

 private:
  sc_core::sc_vector<SlotSocket> slots_;
  sc_core::sc_vector<sc_core::sc_in<bool>> requests_n_;
};

/// A video card for a slot, on a 640 by 480 monitor. While enabled, it latches a request as each
/// vertical blanking begins. It grants DMI to its VRAM.
class VideoCard final : public Device {
 public:
  enum class Kind : std::uint8_t {
    toby,    ///< the Macintosh II Video Card
    mdc824,  ///< an idealised Display Card 8*24
  };

  sc_core::sc_out<bool> nmrq_n{"nmrq_n"};

  /// It adds `wait_ns` for each long that an access touches.
  explicit VideoCard(const sc_core::sc_module_name& name, Kind kind = Kind::toby,
                     std::uint32_t wait_ns = 300);
};

/// The interrupt encoder. It shows the highest level that is asked for, and latches nothing.
class Encoder final : public sc_core::sc_module {
 public:
  /// Each is 1 to 7.
  struct Levels {
    unsigned via1;
    unsigned via2;
    unsigned scc;
    unsigned nmi;
  };

  sc_core::sc_in<bool> via1_irq_n{"via1_irq_n"};
  sc_core::sc_in<bool> via2_irq_n{"via2_irq_n"};
  sc_core::sc_in<bool> scc_irq_n{"scc_irq_n"};
  sc_core::sc_in<bool> nmi_n{"nmi_n"};
  sc_core::sc_out<std::uint8_t> ipl_n{"ipl_n"};  ///< three bits

  explicit Encoder(const sc_core::sc_module_name& name, const Levels& levels = {1, 2, 4, 7});
  ~Encoder() override;

 private:
  struct Inside;

  void before_end_of_elaboration() override;

  std::unique_ptr<Inside> inside_;
};

}  // namespace macirq::devices
