// The shift register on a device's clock, as ADB and the Plus's keyboard use it.
#include "tb/checks/via/programs.h"

namespace macirq::tb {
namespace {

using via::Register;

constexpr std::array<std::uint8_t, 7> some_bytes = {0x3C, 0x81, 0x5A, 0x13, 0x00, 0xFF, 0xE6};

class ShiftTrial {
 public:
  explicit ShiftTrial(ViaJig& jig) : jig_(jig) {
    jig.at_stake(via::Source::shift, "hang, or take wrong keys and movements");
  }

  void turn_in() {
    jig_.write(Register::auxiliary_control, via::shift_in_external);
    jig_.read(Register::shift);
    jig_.wait();
    require_flag(false, "once it is read");
  }

  /// Each level of the clock lasts `half` cycles.
  void receive(std::uint8_t byte, int half) {
    const std::string how = fmt::format("with CB1 changing every {} cycles", half);
    for (int bit = 7; bit > 0; --bit) {
      const bool is_free = jig_.pulse((byte >> bit & 1) != 0, half, half) && jig_.outputs().cb1;
      jig_.require(is_free, name_ + " to leave CB1 and CB2 to the device", "one driven low");
    }
    jig_.pins.cb1 = false;
    jig_.pins.cb2 = (byte & 1) != 0;
    jig_.wait(half - 1);
    require_flag(false, "before the eighth bit comes in, " + how);
    jig_.pins.cb1 = true;
    jig_.wait(ViaJig::slack + 2);
    jig_.pins.cb2 = true;
    require_flag(true, "after the eighth bit has come in, " + how);
    jig_.require_byte(jig_.read(Register::shift), byte, jig_.name_of(Register::shift),
                      "after those bits, " + how);
    jig_.wait();
    require_flag(false, "once it is read");
  }

  /// With `is_meddled`, software changes the timers' mode in the middle of the byte.
  void send(std::uint8_t byte, int half, bool is_meddled = false) {
    jig_.write(Register::auxiliary_control, via::shift_out_external);
    jig_.write(Register::shift, byte);
    jig_.wait();
    require_flag(false, "once it is written");
    unsigned at_falls = 0;
    unsigned at_rises = 0;
    for (int bit = 7; bit >= 0; --bit) {
      if (is_meddled && bit == 3)
        jig_.write(Register::auxiliary_control, via::shift_out_external | via::t1_free_runs);
      if (bit == 0) require_flag(false, "before the eighth bit goes out");
      at_falls = at_falls << 1 | (jig_.outputs().cb2 ? 1U : 0U);
      jig_.pulse(true, half, 0);
      at_rises = at_rises << 1 | (jig_.outputs().cb2 ? 1U : 0U);
      // ADB's pulses are over before a handler can turn the line round, but not the keyboard's.
      jig_.pins.cb1 = bit > 0 || jig_.machine.model->has_adb();
      if (!jig_.pins.cb1) require_flag(false, "until the eighth pulse has ended");
      jig_.require(jig_.outputs().cb1, name_ + " to leave CB1 to the device", "it driven low");
      jig_.pins.cb1 = true;
      jig_.wait(half);
    }
    const bool is_early = at_rises != byte && at_falls == byte;
    sends_early |= is_early;
    jig_.require(at_rises == byte || (is_early && jig_.machine.takes_early_bits),
                 fmt::format("{} on CB2 as CB1 rises, once that is written to {}", hex(byte),
                             jig_.name_of(Register::shift)),
                 hex(at_rises) + (is_early ? ": each bit comes half a clock early" : ""));
    require_flag(true, "after the eighth bit has gone out");
  }

  void ask_to_send() {
    jig_.write(Register::auxiliary_control, via::shift_out_at_clock);
    jig_.write(Register::shift, 0);
    jig_.wait(30);
    jig_.require(
        !jig_.outputs().cb2,
        "CB2 low once zeros are shifted out at the chip's own clock, which is how the Plus "
        "calls its keyboard",
        "it high");
  }

  /// Eight pulses of one quarter, `period` quarters apart. Returns whether they made a byte.
  bool takes_short_pulses(std::size_t period) {
    jig_.write(Register::shift, 0xFF);
    jig_.pins.cb2 = false;
    jig_.wait();
    for (std::size_t quarter = 0; quarter < 8 * period; jig_.wait(1)) {
      ViaCore::Quarters quarters;
      for (ViaInputs& pins : quarters) {
        pins = jig_.pins;
        pins.cb1 = quarter % period != 0 || quarter >= 8 * period;
        ++quarter;
      }
      jig_.set_by_quarter(quarters);
    }
    jig_.wait(ViaJig::slack + 2);
    return jig_.flag(via::Source::shift) && jig_.read(Register::shift) == 0;
  }

  bool sends_early = false;

 private:
  void require_flag(bool set, const std::string& when) {
    jig_.require(jig_.flag(via::Source::shift) == set,
                 fmt::format("{} flag to be {} {}", name_, set ? "set" : "clear", when),
                 set ? "it clear" : "it set");
  }

  ViaJig& jig_;
  std::string name_ = jig_.name_of(via::Source::shift);
};

}  // namespace

std::string try_shifting(ViaJig& jig) {
  constexpr int usual = ViaJig::slack + 2;
  ShiftTrial trial(jig);
  trial.turn_in();
  for (const int half : {usual, 150}) {
    for (const std::uint8_t byte : some_bytes) trial.receive(byte, half);
  }
  for (const std::uint8_t byte : some_bytes) {
    if (!jig.machine.model->has_adb()) trial.ask_to_send();
    trial.send(byte, usual);
    trial.send(static_cast<std::uint8_t>(~byte), 150);
    trial.turn_in();
    trial.receive(byte, usual);
  }
  trial.send(some_bytes[0], usual, true);
  std::string measured = "bytes in and out, top bit first";
  if (trial.sends_early) {
    measured +=
        ". Note: it sends each bit half a clock early. That suits the keyboard of an FPGA core, "
        "but "
        "no real one; via.early_bits = false makes it a failure";
  }
  return measured;
}

std::string try_close_edges(ViaJig& jig) {
  ShiftTrial trial(jig);
  trial.turn_in();
  for (const int half : {3, 2}) {
    for (const std::uint8_t byte : some_bytes) trial.receive(byte, half);
  }
  // A real 6522 looks at CB1 once a cycle. A chip that looks more often is made for a faster
  // device, and must then take each edge.
  const bool looks_often = trial.takes_short_pulses(33);
  for (std::size_t period = 7; looks_often && period >= 2; --period) {
    jig.require(trial.takes_short_pulses(period),
                fmt::format("{} to take eight pulses on CB1 that are {} quarters of a cycle apart, "
                            "as it takes such pulses when they are far apart",
                            jig.name_of(via::Source::shift), period),
                "it merge close edges, and lose bits");
  }
  return looks_often ? "edges a quarter of a cycle apart" : "edges two cycles apart";
}

}  // namespace macirq::tb
