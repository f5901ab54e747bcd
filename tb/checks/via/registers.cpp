// What the registers and the ports hold.
#include <map>

#include "tb/checks/via/programs.h"

namespace macirq::tb {
namespace {

using via::Register;

constexpr std::array<unsigned, 12> patterns = {0x55, 0xAA, 0xFF, 0x01, 0x02, 0x04,
                                               0x08, 0x10, 0x20, 0x40, 0x80, 0x00};

void try_reset(ViaJig& jig) {
  jig.wait();
  jig.symptom = "the machine would crash as it starts";
  jig.require(!jig.is_asking(), "/IRQ high after reset", "it low");
  for (const Register reg : {Register::direction_a, Register::direction_b,
                             Register::auxiliary_control, Register::peripheral_control})
    jig.require_byte(jig.read(reg), 0, jig.name_of(reg), "after reset");
  jig.require_byte(jig.read(Register::enables) & via::all_sources, 0,
                   "the low bits of " + jig.name_of(Register::enables), "after reset");
}

// The register in which a write to `reg` can be read back.
Register holder_of(Register reg) {
  if (reg == Register::t1_low) return Register::t1_latch_low;
  if (reg == Register::t1_high) return Register::t1_latch_high;
  return reg == Register::port_a ? Register::port_a_quiet : reg;
}

// Each has a value of its own, and another that differs from it in some bit of either kind.
using Contents = std::map<Register, unsigned>;
Contents usual_contents(const ViaJig& jig) {
  Contents contents = {{Register::direction_b, 0xDB},
                       {Register::direction_a, 0xE7},
                       {Register::t1_latch_low, 0x96},
                       {Register::t1_latch_high, 0xC3},
                       {Register::auxiliary_control, 0x40},
                       {Register::peripheral_control, 0x24},
                       {Register::enables, 0x91}};
  if (jig.which == ViaJig::Which::via1) contents[Register::shift] = 0x69;
  return contents;
}

// The ports are seen at their pins, where a read could not tell what they hold.
void try_access_alone(ViaJig& jig, const ViaAccess& access, bool selected) {
  Contents right = usual_contents(jig);
  jig.write(Register::enables, via::all_sources);
  for (const auto& [reg, value] : right) jig.write(reg, value);
  Contents ports = {{Register::port_a_quiet, 0x42}, {Register::port_b, 0x81}};
  for (const auto& [reg, value] : ports) jig.write(reg, value);

  const Register holder = holder_of(access.reg);
  const bool is_direction = holder == Register::direction_a || holder == Register::direction_b;
  const unsigned value = holder == Register::auxiliary_control ? 0x01
                         : holder == Register::enables         ? 0x8A
                         : is_direction                        ? right[holder] & 0xF3
                                                               : 0x3C;
  selected ? access.make(jig, value) : jig.pass_by(access.reg, access.write, value);
  for (Contents* some : {&right, &ports}) {
    if (selected && access.write && some->count(holder) > 0)
      some->at(holder) = holder == Register::enables ? some->at(holder) | value : value;
  }
  jig.wait();
  const std::string when = "after " + access.name(jig) + (selected ? "" : " with no chip select");
  const auto driven = [&](Register port, Register direction) {
    return (ports[port] | ~right[direction]) & 0xFF;
  };
  jig.require_byte(jig.outputs().pa, driven(Register::port_a_quiet, Register::direction_a),
                   "port A's pins", when);
  jig.require_byte(jig.outputs().pb, driven(Register::port_b, Register::direction_b),
                   "port B's pins", when);
  for (const auto& [reg, held] : right)
    jig.require_byte(jig.read(reg), held, jig.name_of(reg), when);
}

struct Port {
  Register data;
  Register direction;
  std::uint8_t ViaInputs::*in;
  std::uint8_t ViaOutputs::*out;
};

void try_port(ViaJig& jig, const Port& port, unsigned outputs, unsigned value, unsigned board) {
  jig.write(port.direction, outputs);
  jig.write(port.data, value);
  jig.pins.*port.in = static_cast<std::uint8_t>(board | outputs);
  jig.wait(2 * ViaJig::slack);
  const auto require = [&](const char* how, unsigned seen, unsigned right) {
    jig.require(seen == right,
                fmt::format("{} to {} {}, with outputs {} set to {} and inputs at {}",
                            jig.name_of(port.data), how, hex(right), hex(outputs), hex(value),
                            hex(board & ~outputs)),
                hex(seen));
  };
  require("drive", jig.outputs().*port.out, (value | ~outputs) & 0xFF);
  require("read", jig.read(port.data), (value & outputs) | (board & ~outputs));
}

// Returns whether a value that is written to inputs is driven once they become outputs.
bool try_turning_round(ViaJig& jig, const Port& port) {
  const auto turn_on = [&] {
    jig.write(port.direction, 0xFF);
    jig.wait();
    return jig.outputs().*port.out;
  };
  try_port(jig, port, 0xFF, 0x5A, 0xFF);
  jig.write(port.direction, 0);
  jig.wait();
  jig.require_byte(turn_on(), 0x5A, jig.name_of(port.data), "once its pins are outputs again");
  jig.write(port.direction, 0);
  jig.write(port.data, 0xC3);
  return turn_on() == 0xC3;
}

}  // namespace

std::string try_registers(ViaJig& jig) {
  try_reset(jig);
  jig.symptom = "software that changes some bits of a register would spoil the others";
  for (const auto& [reg, usual] : usual_contents(jig)) {
    for (const unsigned value : patterns) {
      if (reg == Register::enables) jig.write(reg, via::all_sources);
      const unsigned written = reg == Register::enables ? value | via::summary : value;
      jig.write(reg, written);
      jig.require_byte(jig.read(reg), written, jig.name_of(reg), "once that is written");
    }
  }
  jig.symptom = "one driver would upset another's part of the chip";
  const std::vector<ViaAccess> accesses = every_access(jig);
  for (const bool selected : {true, false}) {
    for (const ViaAccess& access : accesses) try_access_alone(jig, access, selected);
  }
  return fmt::format("{} kinds of access change only their own", accesses.size());
}

// The slot dispatcher reads port A while CA1 is low, with its flag set or not.
std::string try_ports(ViaJig& jig) {
  jig.symptom = jig.which == ViaJig::Which::via1
                    ? "the mouse, the keyboard or the clock chip would not work"
                    : "slots would be mistaken for each other, or the addressing mode be wrong";
  const std::array<Port, 3> ports = {
      {{Register::port_a_quiet, Register::direction_a, &ViaInputs::pa, &ViaOutputs::pa},
       {Register::port_a, Register::direction_a, &ViaInputs::pa, &ViaOutputs::pa},
       {Register::port_b, Register::direction_b, &ViaInputs::pb, &ViaOutputs::pb}}};
  bool keeps_early_writes = true;
  for (const Port& port : ports) {
    for (const unsigned outputs : {0xFFU, 0x0FU, 0xF0U, 0x33U, 0xAAU, 0x00U}) {
      for (const unsigned value : patterns) {
        jig.pins.ca1 = jig.pins.cb1 = !jig.pins.ca1;
        jig.start_timer(via::Source::t1, 3);
        jig.wait();
        try_port(jig, port, outputs, value, ~value & 0xFF);
      }
    }
    keeps_early_writes &= try_turning_round(jig, port);
  }
  return keeps_early_writes ? "both drive and read"
                            : "both drive and read. Note: a write changes only the bits that are "
                              "outputs at the time, which the OS would not feel";
}

}  // namespace macirq::tb
