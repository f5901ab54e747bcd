#pragma once

#include <array>
#include <deque>

#include "hw/kernel/pin_driver.h"
#include "hw/kernel/target.h"
#include "models/chips/register_maps.h"
#include "models/core/event_stream.h"

namespace macirq::hw {

/// A serial line into a receiver, a byte at a time.
class SerialLink : public virtual sc_core::sc_interface {
 public:
  /// The byte's stop bit ends now.
  virtual void receive(std::uint8_t byte) = 0;
};

/// The Z8530: channel A's receiver, and both channels' /DCD interrupts. It does not send.
///
/// Each received byte is a request of the source "serial", and is lost if three are waiting. Each
/// edge on /DCD, which only the Plus's mouse makes, is one of "mouse". The glue holds off an access
/// until `recovery` after the last.
class Scc : public Target, public SerialLink {
 public:
  static constexpr std::uint32_t window = 8;

  sc_core::sc_vector<sc_core::sc_in<bool>> dcd_n{"dcd_n", 2};  ///< by scc::Channel
  sc_core::sc_out<bool> irq_n{"irq_n"};

  Scc(const sc_core::sc_module_name& name, Time recovery, EventStream& events);

  void receive(std::uint8_t byte) override;

 private:
  struct Channel {
    std::uint8_t pointer = 0;
    std::uint8_t enables = 0;
    bool external_pending = false;
  };

  Time access(const Access& access, Time start) override;
  bool inspect(const Access& access) override;
  std::uint8_t peek(std::uint32_t offset) const;
  void after_read(std::uint32_t offset);
  void write_control(Channel& channel, std::uint8_t value);
  void carrier_changed(Channel& channel);
  scc::Cause cause() const;
  void update(Time at) { driver_.set(cause() == scc::Cause::none, at); }

  EventStream& events_;
  Name serial_;
  Name mouse_;
  Time recovery_;
  Time ready_{};
  std::array<Channel, 2> channels_;
  std::deque<std::uint8_t> fifo_;
  bool overrun_ = false;
  PinDriver<bool> driver_{irq_n};
};

}  // namespace macirq::hw
