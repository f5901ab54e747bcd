// A processor of your own, with macirq's VIA, NuBus, video card and encoder around it.
#pragma once

#include <macirq/devices.h>
#include <tlm_utils/simple_initiator_socket.h>
#include <tlm_utils/tlm_quantumkeeper.h>

/// Starts a VIA timer and the card's retrace, and counts their interrupts.
struct Cpu : sc_core::sc_module {
  using Socket = tlm_utils::simple_initiator_socket<Cpu>;
  Socket io{"io"};
  Socket slots{"slots"};
  sc_core::sc_in<std::uint8_t> ipl_n{"ipl_n"};
  int ticks = 0;
  int frames = 0;

  SC_CTOR(Cpu) { SC_THREAD(run); }

  void write(Socket& bus, std::uint32_t address, std::uint8_t byte) {
    tlm::tlm_generic_payload payload;
    payload.set_write();
    payload.set_address(address);
    payload.set_data_ptr(&byte);
    payload.set_data_length(1);
    payload.set_streaming_width(1);
    sc_core::sc_time delay = keeper.get_local_time();
    bus->b_transport(payload, delay);
    keeper.set(delay);
    if (payload.is_response_error()) SC_REPORT_ERROR(name(), payload.get_response_string().c_str());
    if (keeper.need_sync()) keeper.sync();
  }

  void run() {
    constexpr std::uint32_t t1_low = 0x800, t1_high = 0xA00, control = 0x1600, flags = 0x1A00;
    constexpr std::uint32_t enables = 0x1C00, retrace_on = 0xF90A'0000;
    keeper.reset();
    write(io, control, 0x40);  // timer 1 runs free,
    write(io, t1_low, 7832 & 0xFF);
    write(io, t1_high, 7832 >> 8);  // every 10 ms
    write(io, enables, 0xC0);
    write(slots, retrace_on, 0);
    for (;;) {
      keeper.sync();
      wait(1, sc_core::SC_US);  // the return, while the lines settle
      while (ipl_n.read() == 7) wait(ipl_n.value_changed_event());

      keeper.inc({5, sc_core::SC_US});  // the entry: in its first cycle, a flag cannot be cleared
      const bool is_frame = (~ipl_n.read() & 7) == 2;
      ++(is_frame ? frames : ticks);
      is_frame ? write(slots, retrace_on, 0) : write(io, flags, 0x40);
    }
  }

  tlm_utils::tlm_quantumkeeper keeper;
};

struct Platform : sc_core::sc_module {
  Cpu cpu{"cpu"};
  macirq::devices::Via6522 via{"via"};
  macirq::devices::NuBus nubus{"nubus"};
  macirq::devices::VideoCard video{"video"};
  macirq::devices::Encoder encoder{"encoder"};
  sc_core::sc_signal<bool> via_n{"via_n"}, video_n{"video_n"}, slots_n{"slots_n"};
  sc_core::sc_signal<std::uint8_t> ipl_n{"ipl_n"};

  /// `connect` binds two sockets, and may put a monitor between them.
  template <class Connect>
  Platform(const sc_core::sc_module_name& name, Connect connect) : sc_module(name) {
    connect(cpu.io, via.socket);
    connect(cpu.slots, nubus.socket);
    connect(nubus.slot(9), video.socket);
    via.irq_n(via_n);
    encoder.via1_irq_n(via_n);
    video.nmrq_n(video_n);
    nubus.nmrq_n(9)(video_n);
    nubus.any_slot_n(slots_n);
    encoder.via2_irq_n(slots_n);
    encoder.ipl_n(ipl_n);
    cpu.ipl_n(ipl_n);
  }
};
