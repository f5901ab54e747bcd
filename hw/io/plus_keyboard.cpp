#include "hw/io/plus_keyboard.h"

namespace macirq::hw {

PlusKeyboard::PlusKeyboard(const sc_core::sc_module_name& name, const Machine& machine,
                           EventStream& events)
    : sc_module(name),
      config_(machine.keyboard),
      takes_early_bits_(machine.takes_early_bits),
      typist_(config_.period),
      events_(events),
      source_(events.name(config_.name)) {
  SC_METHOD(step);
  sensitive << data << due_;
  dont_initialize();
}

void PlusKeyboard::start(Time time_zero) {
  due_.set(busy_until_ = time_zero + config_.start);
  if (config_.typing) typist_.start(busy_until_);
}

void PlusKeyboard::step() {
  const Time now = kernel_time();
  if (now < busy_until_) return;
  switch (stage_) {
    case Stage::idle:
      if (data.read()) return;
      return begin_byte(Stage::taking_command, ShiftLink::listening,
                        {now + 840us, now + command_time, 180us});
    case Stage::taking_command: take_command(); break;
    case Stage::thinking: return data.read() ? answer() : void();
    case Stage::answering: stage_ = Stage::idle; break;
  }
  events_.emit(Request{now, source_});
}

void PlusKeyboard::begin_byte(Stage stage, std::uint8_t byte, const ShiftLink::Pulses& pulses) {
  stage_ = stage;
  link->clock(byte, pulses);
  due_.set(busy_until_ = pulses.end);
}

// It has no answer to any other command.
void PlusKeyboard::take_command() {
  const ShiftLink::Heard heard = link->heard();
  const bool is_known = heard.at_rises == plus_keyboard::inquiry ||
                        (takes_early_bits_ && heard.at_falls == plus_keyboard::inquiry);
  stage_ = is_known ? Stage::thinking : Stage::idle;
  const Time now = kernel_time();
  if (is_known) due_.set(busy_until_ = std::clamp(typist_.next(), now + 400us, now + patience));
}

void PlusKeyboard::answer() {
  const Time now = kernel_time();
  std::uint8_t byte = plus_keyboard::no_key;
  if (typist_.next() <= now) {
    const std::uint8_t key = typist_.take();
    byte = static_cast<std::uint8_t>((key & key_went_up) | key << 1 | 1);
  }
  begin_byte(Stage::answering, byte, {now, now + answer_time, 160us});
}

}  // namespace macirq::hw
