#pragma once

#include <fmt/format.h>

#include "tb/checks/check.h"

namespace macirq::tb {

/// A VIA on no board, just reset, where an access can be put in any cycle and an edge in any
/// quarter of one. On a board the two clocks drift past each other, and a sweep can step over the
/// one cycle that counts.
class ViaJig {
 public:
  using Register = via::Register;
  using Source = via::Source;
  enum class Which : std::uint8_t { via1 = 1, via2 };
  using Program = std::function<std::string(ViaJig&)>;

  /// The cycles that anything may take to show. Chips with synchronisers need some of them.
  static constexpr int slack = 4;

  /// Runs a check on the scenario's design for that VIA. Any waveform is of that chip alone.
  static Verdict run(const Program& program, Which which, const Scenario& scenario,
                     const TraceOptions& trace);

  /// Each of these takes a cycle.
  std::uint8_t read(Register reg);
  void write(Register reg, unsigned value);
  void pass_by(Register reg, bool write, unsigned value);
  /// The next cycle's pins, in place of `pins`, which then become the last of them.
  void set_by_quarter(const ViaCore::Quarters& quarters);

  void wait(std::int64_t cycles = slack);
  Clocks now() const { return now_; }
  ViaOutputs outputs() const { return chip_.outputs(); }
  bool is_asking() const { return !outputs().irq_n; }

  /// The flags that a Macintosh uses in this place, which on VIA2 leaves the shift register out.
  std::vector<Source> sources() const;
  unsigned flags() { return read(Register::flags) & used_flags(); }
  bool flag(Source source) { return (flags() & via::bit(source)) != 0; }
  unsigned used_flags() const;
  /// Null for a source that is no pin.
  bool* pin_of(Source source);

  void start_timer(Source timer, unsigned count);
  /// One pulse on CB1, with `bit` on CB2 from its fall. Returns what the chip showed on CB2 just
  /// before the rise.
  bool pulse(bool bit, int low = slack + 2, int high = slack + 2);
  /// Sets a flag, with the PCR at 0. It may set CB1's and CB2's too.
  void provoke(Source source);

  /// Ends the check. The moment is the present cycle, unless another is given.
  [[noreturn]] void fail(const std::string& expected, const std::string& seen,
                         std::optional<Clocks> cycle = {}) const;
  void require(bool holds, const std::string& expected, const std::string& seen) const {
    if (!holds) fail(expected, seen);
  }
  void require_byte(unsigned seen, unsigned right, const std::string& where,
                    const std::string& when) const;
  /// What a Macintosh would show of the next failure: that a source's users would do `this_too`.
  void at_stake(Source source, std::string_view this_too);

  /// As "VIA1's CA1", and "VIA1's IFR (register 13)".
  std::string name_of(Source source) const;
  std::string name_of(Register reg) const;

  /// Another chip of the design, just reset and in no waveform. `label` must be new.
  std::unique_ptr<ViaCore> spare(const std::string& label) const { return make_(label); }
  /// This one, for a check that drives it itself, and then says how far it came.
  ViaCore& chip() { return chip_; }
  void skip_to(Clocks cycle) { now_ = cycle; }

  const Which which;
  const Machine& machine;
  ViaInputs pins;  ///< as the board drives them, from the next cycle on
  std::string symptom;

 private:
  using Maker = std::function<std::unique_ptr<ViaCore>(const std::string&)>;
  ViaJig(ViaCore& chip, Which its_place, const Machine& its_machine, Maker make)
      : which(its_place), machine(its_machine), chip_(chip), make_(std::move(make)) {}

  void begin_cycle();
  void end_cycle() { chip_.advance_to(now_ += 1_clk); }

  ViaCore& chip_;
  Maker make_;
  Clocks now_{};
  bool has_quarters_ = false;
};

/// "$3C"
inline std::string hex(unsigned byte) { return fmt::format("${:02X}", byte); }

}  // namespace macirq::tb
