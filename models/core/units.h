// The quantities that every layer shares. Each is a type of its own, so that a count of clocks
// cannot be passed as an address, nor a slot as a level.
#pragma once

#include <chrono>
#include <cstdint>
#include <limits>
#include <string>
#include <type_traits>

namespace macirq {

/// The number inside one of the types below.
template <class Enum>
constexpr auto raw(Enum value) {
  return static_cast<std::underlying_type_t<Enum>>(value);
}

/// Simulated time: an instant since power-on, or a span. Its range is 106 days.
using Time = std::chrono::duration<std::int64_t, std::pico>;
using Nanoseconds = std::chrono::nanoseconds;
using Microseconds = std::chrono::microseconds;
using namespace std::chrono_literals;

/// Whole cycles of some clock: a count since power-on, or a span.
enum class Clocks : std::int64_t {};
constexpr Clocks never{std::numeric_limits<std::int64_t>::max()};

constexpr Clocks operator""_clk(unsigned long long count) { return static_cast<Clocks>(count); }
constexpr Clocks operator+(Clocks a, Clocks b) { return Clocks{raw(a) + raw(b)}; }
constexpr Clocks operator-(Clocks a, Clocks b) { return Clocks{raw(a) - raw(b)}; }
constexpr Clocks operator*(Clocks a, std::int64_t times) { return Clocks{raw(a) * times}; }
constexpr std::int64_t operator/(Clocks a, Clocks b) { return raw(a) / raw(b); }
constexpr Clocks& operator+=(Clocks& a, Clocks b) { return a = a + b; }
constexpr Clocks& operator-=(Clocks& a, Clocks b) { return a = a - b; }

/// The least multiple of `step` that is not below `span`.
constexpr Clocks round_up(Clocks span, Clocks step) {
  return step * ((span + step - 1_clk) / step);
}

enum class Hertz : std::int64_t {};

/// A size of memory.
enum class Bytes : std::uint32_t {};

/// A guest address. Arithmetic wraps at 32 bits, as on the 68k.
enum class Address : std::uint32_t {};
constexpr Address nil{0};

constexpr Address operator+(Address a, std::int64_t offset) {
  return Address{static_cast<std::uint32_t>(raw(a) + offset)};
}
constexpr Address operator-(Address a, std::int64_t offset) { return a + -offset; }
constexpr std::uint32_t operator-(Address a, Address b) { return raw(a) - raw(b); }
constexpr Address& operator+=(Address& a, std::int64_t offset) { return a = a + offset; }
constexpr Address& operator-=(Address& a, std::int64_t offset) { return a = a - offset; }

/// An interrupt level or mask, 0 to 7.
enum class Level : std::uint8_t { none = 0, highest = 7 };

/// A NuBus slot number. Connectors are $9 to $E, and the IIci's own video interrupts as slot 0.
enum class Slot : std::uint8_t { main_board = 0, first = 0x9, last = 0xE };
constexpr unsigned slot_count = 6;
constexpr unsigned slot_line_count = slot_count + 1;

/// The slot's bit among the request lines, and its place in tables of slots.
constexpr unsigned index_of(Slot slot) {
  return slot == Slot::main_board ? slot_count : raw(slot) - unsigned{raw(Slot::first)};
}
constexpr Slot slot_at(unsigned index) {
  return index == slot_count ? Slot::main_board : static_cast<Slot>(raw(Slot::first) + index);
}

/// Bits a pixel.
enum class Depth : std::uint8_t {};

std::string to_string(Address address);  ///< "$50F00000"
std::string to_string(Slot slot);        ///< "$B"

}  // namespace macirq
