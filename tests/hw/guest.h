// What the hardware tests' guest programs share. Addresses are written out, not taken from the
// models.
#pragma once

#include "tests/support/mac.h"

namespace macirq::test {

using via::Register;

constexpr Cell<std::uint8_t> byte_at(std::uint32_t address) { return {Address{address}}; }
constexpr Cell<std::uint16_t> word_at(std::uint32_t address) { return {Address{address}}; }
constexpr Cell<std::uint32_t> long_at(std::uint32_t address) { return {Address{address}}; }

constexpr auto via1(Register reg) { return byte_at(0x50F0'0000 + 0x200U * raw(reg)); }
constexpr auto via2(Register reg) { return byte_at(0x50F0'2000 + 0x200U * raw(reg)); }

/// RAM that the OS leaves alone.
constexpr std::uint32_t spare_ram = 0x18'0000;

/// As on_mac, with every source of both VIAs disabled, so that only the stimulus port interrupts.
inline void on_quiet_mac(std::string_view toml, const Program& program,
                         const Program& prepare = {}) {
  const Program quietly = [&](Mac& mac) {
    mac.cpu.store(via1(Register::enables), 0x7F);
    mac.cpu.store(via2(Register::enables), 0x7F);
    program(mac);
  };
  on_mac(toml, quietly, prepare);
}

/// As on_mac, on a stock machine with the mask at 7. `toml` adds to its settings.
inline void on_masked(std::string_view machine, const std::string& toml, const Program& program) {
  SCOPED_TRACE(machine);
  on_mac("machine = '" + std::string(machine) + "'\n" + toml, [&](Mac& mac) {
    mac.cpu.set_mask(Level::highest);
    program(mac);
  });
}

inline double seconds_in(Time span) { return std::chrono::duration<double>(span).count(); }

/// The mean rate, in hertz, of at least two events.
inline double rate_of(const std::vector<Time>& times) {
  if (times.size() < 2) return 0;
  return static_cast<double>(times.size() - 1) / seconds_in(times.back() - times.front());
}

template <class Steps>
std::int64_t clocks_for(Processor& cpu, const Steps& steps) {
  const Clocks start = cpu.clocks();
  steps();
  return raw(cpu.clocks() - start);
}

/// Puts `body` and an RTE behind an exception vector, in place of the OS's handler.
inline void on_vector(Processor& cpu, unsigned number, std::function<void()> body) {
  cpu.poke(Cell<Address>{Address{4 * number}},
           cpu.define("test handler", Role::handler, [body = std::move(body)] {
             body();
             return Exit::rte();
           }));
}

/// Adds to `times` whenever the named source or code has an event of this type, from now on.
template <class Event>
void note_times(Mac& mac, Name Event::*who, std::string_view name, std::vector<Time>& times) {
  mac.events.on<Event>([who, wanted = mac.events.name(name), &times](const Event& event) {
    if (event.*who == wanted) times.push_back(event.at);
  });
}

}  // namespace macirq::test
