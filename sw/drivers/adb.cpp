#include "sw/drivers/adb.h"

#include "sw/drivers/adb_devices.h"
#include "sw/drivers/shift_register.h"
#include "sw/kernel/pins.h"

namespace macirq::sw {
namespace {

// The driver's storage.
constexpr Field<Address> mouse_handler{0};
constexpr Field<Address> keyboard_handler{4};
constexpr Field<adb::Talk> last_talk{8};
constexpr Field<std::uint8_t> bytes_taken{9};
constexpr Field<std::uint8_t> reply_data{10};   // two bytes
constexpr Field<std::uint8_t> reply_marks{12};  // for each, whether /INT was low
constexpr Field<std::uint8_t> must_resend{14};
constexpr Bytes storage_size{16};

constexpr adb::Talk other_than(adb::Talk talk) {
  return talk == adb::Talk::mouse ? adb::Talk::keyboard : adb::Talk::mouse;
}

class AdbDriver {
 public:
  AdbDriver(const Os& os, Address storage)
      : os_(os), cpu_(os.cpu), shift_(os.cpu, os.model.via1), storage_(storage) {}

  void open(Address via) const {
    drive_port_b(cpu_, via, adb::state_bits, raw(adb::State::idle));
    turn_round();
    // Interrupts are masked during start-up, and no reply is wanted yet. If the command is long in
    // going, the rest is left to them.
    for (int tries = 0; tries < 3; ++tries) {
      send(adb::Talk::mouse);
      if (!shift_.wait(2000, 50_clk)) return;
      const std::uint8_t pins = cpu_.load(port());
      turn_round();
      set_state(adb::State::idle, pins);
      if ((pins & adb::interrupt_n) != 0) return;
    }
  }

  void call_handler() const {
    const bool is_mouse = cpu_.load(storage_ + last_talk) == adb::Talk::mouse;
    cpu_.call(cpu_.load(storage_ + (is_mouse ? mouse_handler : keyboard_handler)), 0,
              {Role::handler});
  }

  void end_byte(Name source) const { go_on(shift_.take(source)); }

 private:
  Cell<std::uint8_t> port() const { return shift_.at(via::Register::port_b); }
  void set_state(adb::State state, unsigned pins) const {
    cpu_.store(port(), static_cast<std::uint8_t>((pins & ~unsigned{adb::state_bits}) | raw(state)));
  }

  void turn_round() const {
    shift_.set_mode(via::shift_in_external);
    shift_.read();
  }

  void send(adb::Talk talk) const {
    cpu_.store(storage_ + last_talk, talk);
    shift_.set_mode(via::shift_out_external);
    shift_.write(raw(talk));
    set_state(adb::State::command, cpu_.load(port()));
  }

  // The state lines say which byte this is, and changing them asks for the next.
  void go_on(std::uint8_t byte) const {
    const std::uint8_t pins = cpu_.load(port());
    const bool is_marked = (pins & adb::interrupt_n) == 0;
    const auto state = static_cast<adb::State>(pins & adb::state_bits);
    cpu_.spend(Cost::driver_step);
    if (state == adb::State::command) {
      cpu_.store(storage_ + must_resend, is_marked);  // the reply to a poll came first
      turn_round();
      return set_state(adb::State::even, pins);
    }
    if (state == adb::State::idle) {
      if (is_marked) set_state(adb::State::even, pins);
      return;
    }
    const int taken = cpu_.modify(storage_ + bytes_taken, [](int n) { return (n + 1) % 3; });
    if (taken == 2) return end_reply(pins);
    cpu_.store((storage_ + reply_data)[taken], byte);
    cpu_.store((storage_ + reply_marks)[taken], is_marked);
    set_state(state == adb::State::even ? adb::State::odd : adb::State::even, pins);
  }

  void end_reply(unsigned pins) const {
    const adb::Talk talk = cpu_.load(storage_ + last_talk);
    if (cpu_.load(storage_ + must_resend) != 0) return send(talk);
    if (cpu_.load((storage_ + reply_marks)[0]) == 0) deliver(talk);
    const bool other_asks = cpu_.load((storage_ + reply_marks)[1]) != 0;
    other_asks ? send(other_than(talk)) : set_state(adb::State::idle, pins);
  }

  void deliver(adb::Talk talk) const {
    const std::uint8_t first = cpu_.load((storage_ + reply_data)[0]);
    deliver_adb_reply(os_, talk, first, cpu_.load((storage_ + reply_data)[1]));
  }

  Os os_;
  Processor& cpu_;
  ShiftRegister shift_;
  Address storage_;
};

}  // namespace

void open_adb(const Os& os, const std::string& keyboard_name) {
  const Address storage = os.allocate(storage_size);
  const AdbDriver driver(os, storage);
  const auto handler_for = [&](const std::string& device) {
    return os.subroutine(device, Role::handler, [driver, source = os.cpu.events().name(device)] {
      driver.end_byte(source);
    });
  };
  os.cpu.store(storage + mouse_handler, handler_for("mouse"));
  os.cpu.store(storage + keyboard_handler, handler_for(keyboard_name));
  take_via_source(
      os, os.model.via1, via::Source::shift,
      os.subroutine("ADB Manager", Role::dispatch, [driver] { driver.call_handler(); }));
  install_adb_devices(os);
  driver.open(os.model.via1);
}

}  // namespace macirq::sw
