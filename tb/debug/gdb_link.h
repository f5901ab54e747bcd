#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace macirq::tb {

/// The packets of GDB's remote protocol, on standard input and output. It is made before the worker
/// that uses it is forked.
class GdbLink {
 public:
  static constexpr std::size_t longest_packet = 0x4000;

  /// From here on, whatever else is written to standard output goes to standard error.
  GdbLink();
  GdbLink(const GdbLink&) = delete;
  GdbLink& operator=(const GdbLink&) = delete;
  ~GdbLink();

  /// Waits for a packet. Gives nothing once GDB has gone.
  std::optional<std::string> receive();
  void send(std::string_view payload);
  void send_exit(std::uint8_t status);
  /// Text for GDB's console. It may only be sent while GDB waits for the target or for `monitor`.
  void print(std::string_view text);
  /// Whether the user has pressed Ctrl-C, or GDB has gone. It does not wait.
  bool wants_attention();

 private:
  void keep_gdb_waiting();
  void end_waiting();
  std::optional<char> next_byte();
  void write_all(std::string_view bytes) const;

  int out_;
  int to_keeper_ = -1;
  std::string unread_;
  std::size_t read_ = 0;
  std::string last_sent_;
};

std::string to_hex(std::string_view bytes);
/// Nothing, unless it is all pairs of hexadecimal digits.
std::optional<std::string> from_hex(std::string_view digits);

}  // namespace macirq::tb
