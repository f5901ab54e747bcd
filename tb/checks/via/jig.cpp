#include "tb/checks/via/jig.h"

#include <utility>

#include "hw/rtl/via.h"
#include "tb/checks/via/traced_via.h"

namespace macirq::tb {
namespace {

using via::Register;

// Who waits for each source's interrupt, by its bit.
constexpr std::array<std::string_view, 7> users_of_via1 = {
    "the date and time",
    "Ticks and the VBL tasks",
    "the keyboard and ADB",
    "software that watches the keyboard's data",
    "software that watches the keyboard's clock",
    "the Time Manager",
    "sound and sequencer software"};
constexpr std::array<std::string_view, 7> users_of_via2 = {
    "SCSI transfers", "every slot, and so the cursor,",        "",        "the SCSI driver",
    "sound",          "software that times itself by this T2", "the tick"};

}  // namespace

Verdict ViaJig::run(const Program& program, Which which, const Scenario& scenario,
                    const TraceOptions& trace) {
  const Clock clock(stock_via_clock);
  EventStream events;
  Verdict verdict;
  const auto crashed = [&verdict](const Crash& crash) {
    if (!verdict.failure) verdict.failure = {"the chip to keep running", crash.detail, crash.at};
  };
  events.on<Crash>(crashed);
  const Maker make = [&](const std::string& label) {
    auto core =
        (which == Which::via1 ? scenario.parts.via1 : scenario.parts.via2)(label.c_str(), events);
    if (auto* rtl = dynamic_cast<hw::RtlVia*>(core.get())) rtl->keep_own_time();
    return core;
  };
  const std::unique_ptr<ViaCore> core = make("tested");
  auto* rtl = dynamic_cast<hw::RtlVia*>(core.get());
  TracedVia traced(*core, rtl != nullptr ? &rtl->block() : nullptr, trace);
  ViaJig jig(trace.files.empty() ? *core : traced, which, scenario.machine, make);
  try {
    verdict.measured = program(jig);
  } catch (const Failure& failure) {
    if (!verdict.failure) verdict.failure = failure;
  }
  jig.wait(4 * slack);
  verdict.simulated = clock.edge(jig.now());
  if (const auto crash = rtl != nullptr ? rtl->block().finish(verdict.simulated) : std::nullopt)
    crashed(*crash);
  traced.finish(verdict.simulated, scenario.machine);
  return verdict;
}

void ViaJig::begin_cycle() {
  chip_.advance_to(now_);
  if (!std::exchange(has_quarters_, false)) chip_.set_inputs(pins);
}

std::uint8_t ViaJig::read(Register reg) {
  begin_cycle();
  const std::uint8_t value = chip_.read(reg);
  end_cycle();
  return value;
}

void ViaJig::write(Register reg, unsigned value) {
  begin_cycle();
  chip_.write(reg, static_cast<std::uint8_t>(value));
  end_cycle();
}

void ViaJig::pass_by(Register reg, bool write, unsigned value) {
  begin_cycle();
  chip_.pass_by(reg, write, static_cast<std::uint8_t>(value));
  end_cycle();
}

void ViaJig::set_by_quarter(const ViaCore::Quarters& quarters) {
  chip_.set_inputs_by_quarter(quarters);
  pins = quarters.back();
  has_quarters_ = true;
}

void ViaJig::wait(std::int64_t cycles) {
  if (cycles <= 0) return;
  begin_cycle();
  chip_.advance_to(now_ += Clocks{cycles});
}

unsigned ViaJig::used_flags() const {
  return via::all_sources & ~(which == Which::via2 ? via::bit(via::Source::shift) : 0U);
}

std::vector<via::Source> ViaJig::sources() const {
  std::vector<via::Source> used;
  for (std::uint8_t bit = 0; bit <= raw(via::Source::t1); ++bit) {
    if ((used_flags() >> bit & 1) != 0) used.push_back(via::Source{bit});
  }
  return used;
}

bool* ViaJig::pin_of(via::Source source) {
  const std::array<bool*, 7> lines = {&pins.ca2, &pins.ca1, nullptr, &pins.cb2, &pins.cb1};
  return lines.at(raw(source));
}

void ViaJig::start_timer(via::Source timer, unsigned count) {
  write(timer == via::Source::t1 ? Register::t1_low : Register::t2_low, count);
  write(timer == via::Source::t1 ? Register::t1_high : Register::t2_high, count >> 8);
}

bool ViaJig::pulse(bool bit, int low, int high) {
  pins.cb1 = false;
  pins.cb2 = bit;
  wait(low);
  const bool shown = outputs().cb2;
  pins.cb1 = true;
  wait(high);
  return shown;
}

void ViaJig::provoke(via::Source source) {
  if (bool* pin = pin_of(source)) {
    for (const bool level : {true, false}) {
      *pin = level;
      wait();
    }
  } else if (source == via::Source::shift) {
    pins.cb1 = true;
    wait();
    write(Register::auxiliary_control, via::shift_in_external);
    read(Register::shift);
    wait();
    for (int bit = 0; bit < 8; ++bit) pulse(true, slack, slack);
  } else {
    start_timer(source, 12);
    if (source == via::Source::t1) {  // a chip that sets the flag again is another check's business
      write(Register::t1_latch_low, 0xFF);
      write(Register::t1_latch_high, 0xFF);
    }
    wait(12 + slack);
  }
  wait();
}

void ViaJig::fail(const std::string& expected, const std::string& seen,
                  std::optional<Clocks> cycle) const {
  const Clocks at = cycle.value_or(std::max(now_ - 1_clk, 0_clk));
  throw Failure{expected, fmt::format("{}, in cycle {}", seen, raw(at)),
                Clock(stock_via_clock).edge(at), symptom};
}

void ViaJig::require_byte(unsigned seen, unsigned right, const std::string& where,
                          const std::string& when) const {
  if (seen != right) fail(fmt::format("{} in {} {}", hex(right), where, when), hex(seen));
}

void ViaJig::at_stake(via::Source source, std::string_view this_too) {
  symptom =
      fmt::format("{} would {}",
                  (which == Which::via1 ? users_of_via1 : users_of_via2).at(raw(source)), this_too);
}

std::string ViaJig::name_of(via::Source source) const {
  constexpr std::array<std::string_view, 7> names = {"CA2", "CA1", "shift register", "CB2", "CB1",
                                                     "T2",  "T1"};
  return fmt::format("VIA{}'s {}", raw(which), names.at(raw(source)));
}

std::string ViaJig::name_of(Register reg) const {
  constexpr std::array<std::string_view, 16> names = {
      "ORB",   "ORA",   "DDRB", "DDRA", "T1C-L", "T1C-H", "T1L-L", "T1L-H",
      "T2C-L", "T2C-H", "SR",   "ACR",  "PCR",   "IFR",   "IER",   "ORA"};
  return fmt::format("VIA{}'s {} (register {})", raw(which), names.at(raw(reg)), raw(reg));
}

}  // namespace macirq::tb
