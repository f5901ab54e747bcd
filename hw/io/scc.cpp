#include "hw/io/scc.h"

#include <utility>

namespace macirq::hw {
namespace {

constexpr std::size_t fifo_size = 3;
constexpr std::size_t channel_a = raw(scc::Channel::a);
constexpr std::size_t channel_b = raw(scc::Channel::b);

constexpr std::size_t channel_at(std::uint32_t offset) { return offset >> 1 & 1; }
constexpr bool is_data(std::uint32_t offset) { return offset >= scc::data(scc::Channel::b); }

}  // namespace

Scc::Scc(const sc_core::sc_module_name& name, Time recovery, EventStream& events)
    : Target(name, window),
      events_(events),
      serial_(events.name("serial")),
      mouse_(events.name("mouse")),
      recovery_(recovery) {
  take_quantum_hint();
  for (std::size_t n = 0; n < channels_.size(); ++n) {
    sc_core::sc_spawn_options options;
    options.spawn_method();
    options.dont_initialize();
    options.set_sensitivity(&dcd_n[n]);
    sc_core::sc_spawn([this, n] { carrier_changed(channels_[n]); },
                      sc_core::sc_gen_unique_name("carrier"), &options);
  }
}

void Scc::receive(std::uint8_t byte) {
  if (fifo_.size() == fifo_size) {
    fifo_.back() = byte;
    overrun_ = true;
    events_.emit(Refusal{kernel_time(), serial_});
    return;
  }
  fifo_.push_back(byte);
  events_.emit(Request{kernel_time(), serial_, Request::Kind::queued});
  driver_.set_soonest(cause() == scc::Cause::none, kernel_time());
}

void Scc::carrier_changed(Channel& channel) {
  if ((channel.enables & scc::external_enabled) == 0) return;
  if (channel.external_pending) return events_.emit(Refusal{kernel_time(), mouse_});
  channel.external_pending = true;
  events_.emit(Request{kernel_time(), mouse_, Request::Kind::queued});
  update(kernel_time());
}

scc::Cause Scc::cause() const {
  const bool receives = (channels_[channel_a].enables & scc::receive_enabled) != 0;
  if (receives && !fifo_.empty()) return scc::Cause::received_a;
  if (channels_[channel_a].external_pending) return scc::Cause::external_a;
  return channels_[channel_b].external_pending ? scc::Cause::external_b : scc::Cause::none;
}

Time Scc::access(const Access& access, Time start) {
  const Time at = std::max(start, ready_);
  access.catch_up(at);
  if (!access.write) {
    access.fill(peek(access.offset));
    after_read(access.offset);
  } else if (!is_data(access.offset)) {
    write_control(channels_[channel_at(access.offset)], access.bytes[0]);
  }
  update(at);
  ready_ = at + recovery_;
  return at;
}

bool Scc::inspect(const Access& access) {
  if (!access.write) access.fill(peek(access.offset));
  return !access.write;
}

std::uint8_t Scc::peek(std::uint32_t offset) const {
  const std::size_t channel = channel_at(offset);
  const bool holds_byte = channel == channel_a && !fifo_.empty();
  if (is_data(offset)) return holds_byte ? fifo_.front() : 0;
  switch (channels_[channel].pointer) {
    case 0:
      return (holds_byte ? scc::byte_waiting : 0) | (dcd_n[channel].read() ? 0 : scc::carrier);
    case scc::enables_and_errors: return channel == channel_a && overrun_ ? scc::overrun : 0;
    case scc::vector:
      return channel == channel_b ? static_cast<std::uint8_t>(raw(cause()) << 1) : 0;
    default: return 0;
  }
}

void Scc::after_read(std::uint32_t offset) {
  if (!is_data(offset)) {
    channels_[channel_at(offset)].pointer = 0;
  } else if (channel_at(offset) == channel_a && !fifo_.empty()) {
    fifo_.pop_front();
  }
}

void Scc::write_control(Channel& channel, std::uint8_t value) {
  const std::uint8_t pointer = std::exchange(channel.pointer, 0);
  if (pointer == scc::enables_and_errors) channel.enables = value;
  if (pointer != 0) return;
  const unsigned command = value & 0x38;
  channel.pointer = value & (command == 0x08 ? 0x0F : 0x07);  // that command points to 8 to 15
  if (command == scc::reset_external) channel.external_pending = false;
  if (command == scc::reset_errors && &channel == &channels_[channel_a]) overrun_ = false;
}

}  // namespace macirq::hw
