// What sets each flag, what clears it, and when it interrupts.
#include "tb/checks/via/programs.h"

namespace macirq::tb {
namespace {

using via::bit;
using via::Register;

void try_flag(ViaJig& jig, via::Source source) {
  const unsigned own = bit(source);
  const unsigned others = via::all_sources & ~own;
  const auto require = [&](bool flag, bool asking, const std::string& when) {
    const auto state = [](bool has_flag, bool bit_7, bool irq) {
      return fmt::format("flag {}, bit 7 {}, /IRQ {}", has_flag ? "set" : "clear",
                         bit_7 ? "set" : "clear", irq ? "low" : "high");
    };
    jig.wait();
    const bool irq = jig.is_asking();
    const std::uint8_t flags = jig.read(Register::flags);
    const bool has_flag = (flags & own) != 0;
    const std::string right = state(flag, asking, asking);
    const std::string seen = state(has_flag, (flags & via::summary) != 0, irq);
    jig.at_stake(source, (flag && !has_flag) || (asking && !irq) ? misses_interrupts
                                                                 : gets_false_interrupts);
    jig.require(seen == right,
                fmt::format("{} for {} in the IFR {}", right, jig.name_of(source), when), seen);
  };
  for (const unsigned bit_7 : {0U, unsigned{via::summary}}) {
    jig.write(Register::enables, via::all_sources);
    jig.provoke(source);
    require(true, false, "after its event, while disabled");
    jig.write(Register::flags, bit_7 | others);
    jig.write(Register::enables, via::summary | others);
    require(true, false,
            "with only the others enabled, and " + hex(bit_7 | others) + " written there");
    jig.write(Register::enables, via::summary | own);
    jig.require_byte(jig.read(Register::enables), 0xFF, jig.name_of(Register::enables),
                     "with all enabled");
    jig.write(Register::enables, others);
    require(true, true, "once it is enabled");
    jig.require_byte(jig.read(Register::enables), via::summary | own,
                     jig.name_of(Register::enables), "once the others are disabled");
    jig.write(Register::enables, own);
    require(true, false, "once it is disabled again");
    jig.write(Register::enables, via::summary | own);
    for (int round = 0; round < 2; ++round) {
      jig.write(Register::flags, bit_7 | own);
      require(false, false, "once " + hex(bit_7 | own) + " is written there");
    }
    jig.provoke(source);
    require(true, true, "after its event, while enabled");
    jig.write(Register::flags, bit_7 | via::all_sources);
  }
}

// As in a handler, whatever it writes leaves the timers far from their time-outs.
unsigned harmless_value(Register reg) {
  if (reg == Register::auxiliary_control) return via::shift_in_external;
  return reg >= Register::t1_low && reg <= Register::shift ? 0xFF : 0;
}

void try_access(ViaJig& jig, const ViaAccess& access, bool selected) {
  jig.write(Register::auxiliary_control, 0);  // some chips set no CB flags while they shift
  for (const via::Source source : jig.sources()) {
    if (source != via::Source::shift) jig.provoke(source);
  }
  if (jig.which == ViaJig::Which::via1) jig.provoke(via::Source::shift);
  const unsigned before = jig.flags();
  jig.require_byte(before, jig.used_flags(), jig.name_of(Register::flags), "after every event");
  selected ? access.make(jig, harmless_value(access.reg))
           : jig.pass_by(access.reg, access.write, 0x7F);
  jig.wait();
  const unsigned left = jig.flags();
  for (const via::Source source : jig.sources()) {
    const bool must_clear = selected && (access.clears() & bit(source)) != 0;
    const bool is_set = (left & bit(source)) != 0;
    if (is_set != must_clear ||
        (selected && !must_clear && (access.may_clear() & bit(source)) != 0))
      continue;
    jig.at_stake(source, is_set ? gets_false_interrupts : misses_interrupts);
    jig.fail(
        fmt::format("{}{} to {} {} flag", access.name(jig), selected ? "" : " with no chip select",
                    must_clear ? "clear" : "leave", jig.name_of(source)),
        is_set ? "it still set" : "it cleared");
  }
}

struct ControlLine {
  via::Source source;
  unsigned rising;       // its bit of the PCR
  unsigned independent;  // likewise, if it has one
  Register port;
};

constexpr std::array<ControlLine, 4> control_lines = {
    {{via::Source::ca1, 0x01, 0, Register::port_a},
     {via::Source::ca2, 0x04, 0x02, Register::port_a},
     {via::Source::cb1, 0x10, 0, Register::port_b},
     {via::Source::cb2, 0x40, 0x20, Register::port_b}}};

void try_line(ViaJig& jig, const ControlLine& line, unsigned control) {
  const bool active = (control & line.rising) != 0;
  bool& pin = *jig.pin_of(line.source);
  const auto require = [&](bool set, const std::string& when) {
    jig.wait(ViaJig::slack + 2);
    const unsigned flags = jig.flags();
    jig.at_stake(line.source, set && flags == 0 ? misses_interrupts : gets_false_interrupts);
    jig.require_byte(flags, set ? bit(line.source) : 0, jig.name_of(Register::flags),
                     fmt::format("with {} in the PCR, {}", hex(control), when));
  };
  const auto edge = [&](bool level) {
    pin = level;
    return fmt::format("after a {} edge on {}", level ? "rising" : "falling",
                       jig.name_of(line.source));
  };
  pin = active;
  jig.wait(2 * ViaJig::slack);
  jig.write(Register::flags, via::all_sources);
  require(false, edge(!active));
  for (const bool write : {false, true}) {
    require(true, edge(active));
    const ViaAccess access{line.port, write};
    access.make(jig, 0);
    require((control & line.independent) != 0, "after an edge and " + access.name(jig));
    jig.write(Register::flags, via::all_sources);
    require(false, "while " + jig.name_of(line.source) + " keeps its level");
    require(false, edge(!active));
  }
  pin = active;
  jig.wait(2);
  pin = !active;
  require(true, "after a pulse of two cycles on " + jig.name_of(line.source));
  const ViaOutputs outputs = jig.outputs();
  jig.require(outputs.ca2 && outputs.cb1 && outputs.cb2,
              fmt::format("CA2, CB1 and CB2 to be inputs with {} in {}", hex(control),
                          jig.name_of(Register::peripheral_control)),
              "one driven low");
}

}  // namespace

unsigned ViaAccess::clears() const {
  switch (reg) {
    case Register::port_a: return bit(via::Source::ca1) | bit(via::Source::ca2);
    case Register::port_b: return bit(via::Source::cb1) | bit(via::Source::cb2);
    case Register::t1_low: return write ? 0 : bit(via::Source::t1);
    case Register::t1_high: return write ? bit(via::Source::t1) : 0;
    case Register::t2_low: return write ? 0 : bit(via::Source::t2);
    case Register::t2_high: return write ? bit(via::Source::t2) : 0;
    case Register::shift: return bit(via::Source::shift);
    default: return 0;
  }
}

// Data sheets differ on the write to T1's high latch.
unsigned ViaAccess::may_clear() const {
  return clears() | (write && reg == Register::t1_latch_high ? bit(via::Source::t1) : 0U);
}

std::vector<ViaAccess> every_access(const ViaJig& jig) {
  std::vector<ViaAccess> all;
  for (std::uint8_t number = 0; number < 16; ++number) {
    const Register reg{number};
    if (reg == Register::shift && jig.which == ViaJig::Which::via2) continue;
    all.insert(all.end(), {{reg, false}, {reg, true}});
  }
  return all;
}

std::string try_flags(ViaJig& jig) {
  for (const via::Source source : jig.sources()) try_flag(jig, source);
  return fmt::format("{} sources set, enable and clear", jig.sources().size());
}

std::string try_clearing(ViaJig& jig) {
  const std::vector<ViaAccess> accesses = every_access(jig);
  for (const bool selected : {true, false}) {
    for (const ViaAccess& access : accesses) try_access(jig, access, selected);
  }
  return fmt::format("{} kinds of access", accesses.size());
}

// Some chips time out once after reset, so the timers are first put far from that.
std::string try_edges(ViaJig& jig) {
  int settings = 0;
  for (unsigned control = 0; control <= 0x77; ++control) {
    if ((control & 0x88) != 0) continue;  // those make CA2 and CB2 outputs
    jig.start_timer(via::Source::t1, 0xFFFF);
    jig.start_timer(via::Source::t2, 0xFFFF);
    jig.write(Register::peripheral_control, control);
    for (const ControlLine& line : control_lines) try_line(jig, line, control);
    ++settings;
  }
  return fmt::format("four lines under {} settings", settings);
}

}  // namespace macirq::tb
