#pragma once

#include "models/chips/declaration_rom.h"
#include "sw/kernel/os.h"

namespace macirq::sw {

/// Runs `steps`, which may throw a rom::Fault, and returns that.
template <class Steps>
std::optional<rom::Fault> fault_in(const Steps& steps) {
  try {
    steps();
  } catch (const rom::Fault& fault) {
    return fault;
  }
  return std::nullopt;
}

[[noreturn]] inline void refuse(rom::Error code, std::string detail = "") {
  throw rom::Fault{code, 0, std::move(detail)};
}

/// A place in a card's ROM, which is read over the bus, a byte at a time and in 32-bit mode.
/// Whatever fails throws a rom::Fault.
class RomPointer {
 public:
  RomPointer(Processor& cpu, Address at, rom::Lanes its_lanes)
      : address(at), lanes(its_lanes), cpu_(&cpu) {}

  RomPointer operator+(std::int64_t bytes) const;
  std::vector<std::uint8_t> bytes(std::uint32_t count) const;
  template <std::size_t count>
  std::array<std::uint8_t, count> array() const {
    std::array<std::uint8_t, count> all{};
    std::copy_n(bytes(count).begin(), count, all.begin());
    return all;
  }
  std::uint32_t number(unsigned size) const;
  std::string text() const;
  /// Of the sBlock that begins here, without its size.
  std::uint32_t body_size() const;
  void copy_to(Address to, std::uint32_t count) const;

  // Of the entry that is here
  rom::Entry entry() const { return {number(4)}; }
  RomPointer target() const { return *this + entry().offset(); }

  // Of the list that begins here. With `last`, the entries end before any greater id.
  std::vector<std::pair<std::uint8_t, RomPointer>> entries(std::uint8_t last = 0xFE) const;
  std::optional<RomPointer> find(std::uint8_t id) const;
  RomPointer entry_for(std::uint8_t id) const;

  Address address;
  rom::Lanes lanes;

 private:
  Processor* cpu_;
};

}  // namespace macirq::sw
