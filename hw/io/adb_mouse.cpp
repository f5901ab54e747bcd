#include "hw/io/adb_mouse.h"

namespace macirq::hw {
namespace {

// Seven bits of movement, under a bit that says the button is up.
std::uint8_t report(int movement) { return static_cast<std::uint8_t>(0x80 | (movement & 0x7F)); }

}  // namespace

AdbMouse::AdbMouse(const sc_core::sc_module_name& name, const MouseConfig& config, Seed seed,
                   EventStream& events)
    : sc_module(name),
      config_(config),
      hand_(seed, config.path),
      lateness_(config.jitter(), config.lateness, seed, "ADB"),
      events_(events),
      source_(events.name("mouse")) {
  SC_METHOD(poll);
  sensitive << poll_;
  dont_initialize();
  SC_METHOD(follow_state);
  sensitive << state_lines;
  dont_initialize();
  SC_METHOD(announce);
  sensitive << shifted_;
  dont_initialize();
}

void AdbMouse::start(Time time_zero) {
  nominal_ = time_zero + config_.start;
  if (config_.moving) plan_poll();
}

void AdbMouse::plan_poll() {
  nominal_ += config_.poll;
  poll_.set(nominal_ + lateness_.next());
}

void AdbMouse::poll() {
  plan_poll();
  if (state_ != adb::State::idle || sent_ < packet_.size() || shifting_) return;
  const Point move = hand_.step();
  packet_ = {adb::talk_to_mouse, report(move.v), report(move.h), 0};
  sent_ = 0;
  send_next();
}

void AdbMouse::follow_state() {
  const auto state = static_cast<adb::State>(state_lines.read() & adb::state_bits);
  if (state == state_) return;
  state_ = state;
  if (state == adb::State::idle || state == adb::State::command) {
    sent_ = packet_.size();
  } else if (sent_ < packet_.size() && !shifting_) {
    send_next();
  }
}

void AdbMouse::send_next() {
  const Time end = kernel_time() + config_.byte_time;
  link->clock_in(packet_.at(sent_++), kernel_time(), end);
  shifting_ = true;
  shifted_.set(end);
}

void AdbMouse::announce() {
  shifting_ = false;
  const unsigned low_lines = sent_ == packet_.size() ? adb::interrupt_n : 0;
  status_lines.write(static_cast<std::uint8_t>(~low_lines));
  events_.emit(Request{kernel_time(), source_});
}

}  // namespace macirq::hw
