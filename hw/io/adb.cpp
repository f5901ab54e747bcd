#include "hw/io/adb.h"

#include <utility>

namespace macirq::hw {
namespace {

// Assumed. It is six VIA cycles, which is long enough for a chip with synchronisers.
constexpr Time longest_pulse = 7660ns;

// Seven bits of movement, under a bit that says the button is up.
std::uint8_t report(int movement) { return static_cast<std::uint8_t>(0x80 | (movement & 0x7F)); }

std::optional<adb::Talk> as_talk(std::uint8_t byte) {
  const auto talk = static_cast<adb::Talk>(byte);
  if (talk == adb::Talk::mouse || talk == adb::Talk::keyboard) return talk;
  return std::nullopt;
}

}  // namespace

Adb::Adb(const sc_core::sc_module_name& name, const Machine& machine, EventStream& events)
    : sc_module(name),
      mouse_(machine.mouse),
      keyboard_(machine.keyboard),
      takes_early_bits_(machine.takes_early_bits),
      hand_(machine.seed, mouse_.path),
      typist_(keyboard_.period),
      lateness_(mouse_.jitter(), mouse_.lateness, machine.seed, "ADB"),
      events_(events),
      mouse_source_(events.name("mouse")),
      keyboard_source_(events.name(keyboard_.name)) {
  SC_METHOD(poll);
  sensitive << poll_;
  dont_initialize();
  SC_METHOD(end_byte);
  sensitive << shifted_;
  dont_initialize();
}

void Adb::end_of_elaboration() {
  follow([this](Time at) { follow_state(at); }, state_lines);
}

void Adb::start(Time time_zero) {
  nominal_ = time_zero + mouse_.start;
  if (keyboard_.typing) typist_.start(time_zero + keyboard_.start);
  if (mouse_.moving || keyboard_.typing) plan_poll();
}

void Adb::plan_poll() {
  nominal_ += mouse_.poll;
  poll_.set(nominal_ + lateness_.next());
}

// The devices' news is taken only here, so one poll leads to two replies at most.
void Adb::poll() {
  plan_poll();
  if (state_ != adb::State::idle || has_given_notice_) return;
  mouse_has_moved_ = mouse_.moving;
  const auto next_key = [this] {
    return typist_.next() <= kernel_time() ? typist_.take() : adb::no_key;
  };
  if (!keys_ && typist_.next() <= kernel_time()) keys_ = {next_key(), next_key()};

  reply_ = talk();
  if (!reply_.is_answered && !reply_.other_asks) return;
  has_given_notice_ = true;
  stage_ = Stage::first;
  begin_byte(command_ ? raw(*command_) : 0xFF, kernel_time());
}

Adb::Reply Adb::talk() {
  Reply reply;
  if (command_ == adb::Talk::mouse && std::exchange(mouse_has_moved_, false)) {
    const Point move = hand_.step();
    reply = {{report(move.v), report(move.h)}, true};
  } else if (command_ == adb::Talk::keyboard && keys_) {
    reply = {*std::exchange(keys_, std::nullopt), true};
  }
  reply.other_asks = mouse_has_moved_ || keys_.has_value();
  return reply;
}

void Adb::follow_state(Time at) {
  const auto state = static_cast<adb::State>(state_lines.read() & adb::state_bits);
  if (std::exchange(state_, state) == state) return;
  if (std::exchange(shifting_, false)) {
    link->break_off();
    shifted_.cancel();
  }
  if (state == adb::State::command) {
    stage_ = Stage::first;
    return begin_byte(ShiftLink::listening, at);
  }
  has_given_notice_ = false;
  if (state == adb::State::idle) {
    stage_ = Stage::end;
    return status_driver_.set_soonest(0xFF, at);
  }
  if (stage_ != Stage::end) stage_ = static_cast<Stage>(raw(stage_) + 1);
  begin_byte(stage_ == Stage::end ? 0 : reply_.data.at(raw(stage_) - 1U),
             std::max(at, reply_ready_));
}

void Adb::begin_byte(std::uint8_t data, Time at) {
  link->clock(data, {at, at + mouse_.byte_time, std::min(mouse_.byte_time / 16, longest_pulse)});
  shifting_ = true;
  shifted_.set(at + mouse_.byte_time);
}

void Adb::end_byte() {
  shifting_ = false;
  if (state_ == adb::State::command && !has_given_notice_) take_command();
  const std::array<bool, 4> is_low = {has_given_notice_, !reply_.is_answered, reply_.other_asks,
                                      true};
  status_driver_.set_soonest(is_low.at(raw(stage_)) ? std::uint8_t{0xFF ^ adb::interrupt_n} : 0xFF,
                             kernel_time());
  events_.emit(
      Request{kernel_time(), command_ == adb::Talk::keyboard ? keyboard_source_ : mouse_source_});
}

void Adb::take_command() {
  const ShiftLink::Heard heard = link->heard();
  command_ = as_talk(heard.at_rises);
  if (!command_ && takes_early_bits_) command_ = as_talk(heard.at_falls);
  reply_ = talk();
  reply_ready_ = kernel_time() + (reply_.is_answered ? answered_talk : unanswered_talk);
}

}  // namespace macirq::hw
