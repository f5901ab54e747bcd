#include "tb/debug/gdb_link.h"

#include <array>
#include <cerrno>
#include <charconv>
#include <numeric>
#include <system_error>
#include <utility>

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <unistd.h>

#include "tb/text/input_error.h"

namespace macirq::tb {
namespace {

constexpr char control_c = 3;

bool is_readable(int file, int within_ms) {
  pollfd wish{file, POLLIN, 0};
  return poll(&wish, 1, within_ms) > 0;
}

unsigned sum_of(std::string_view bytes) {
  return std::accumulate(bytes.begin(), bytes.end(), 0U, [](unsigned sum, char byte) {
    return sum + static_cast<std::uint8_t>(byte);
  });
}

}  // namespace

GdbLink::GdbLink() {
  if (isatty(STDIN_FILENO) != 0) {
    throw InputError({"--gdb"},
                     "it is GDB that runs this command: target remote | macirq run FILE --gdb");
  }
  out_ = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
  if (out_ < 0 || dup2(STDERR_FILENO, STDOUT_FILENO) < 0)
    throw std::system_error(errno, std::generic_category(), "cannot take standard output for GDB");
  keep_gdb_waiting();
}

GdbLink::~GdbLink() {
  close(to_keeper_);
  close(out_);
}

// GDB gives up after two seconds of silence, and RTL takes longer to compile. It passes over bytes
// that are in no packet, so a process sends it those until it is told to stop.
void GdbLink::keep_gdb_waiting() {
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) return;
  if (fork() == 0) {
    close(ends[1]);
    while (!is_readable(ends[0], 500)) write_all("\n");
    _exit(0);
  }
  close(ends[0]);
  to_keeper_ = ends[1];
}

// A pipe tells its writer when the reader has gone.
void GdbLink::end_waiting() {
  if (to_keeper_ < 0) return;
  pollfd gone{to_keeper_, 0, 0};
  if (write(to_keeper_, "", 1) == 1) poll(&gone, 1, -1);
  close(std::exchange(to_keeper_, -1));
}

std::optional<char> GdbLink::next_byte() {
  while (read_ == unread_.size()) {
    std::array<char, 4096> block{};
    const ssize_t count = read(STDIN_FILENO, block.data(), block.size());
    if (count < 0 && errno == EINTR) continue;
    if (count <= 0) return std::nullopt;
    unread_.assign(block.data(), static_cast<std::size_t>(count));
    read_ = 0;
  }
  return unread_[read_++];
}

// If GDB has gone, reading will tell.
void GdbLink::write_all(std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t count = write(out_, bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) return;
    bytes.remove_prefix(static_cast<std::size_t>(std::max<ssize_t>(count, 0)));
  }
}

// $payload#sum. Each is acknowledged with '+', or with '-' for it to be sent again.
std::optional<std::string> GdbLink::receive() {
  end_waiting();
  while (std::optional<char> byte = next_byte()) {
    if (*byte == '-') write_all(last_sent_);
    if (*byte != '$') continue;
    std::string payload;
    while ((byte = next_byte()) && *byte != '#') {
      if (*byte == '$') payload.clear();
      if (*byte != '$' && payload.size() <= longest_packet) payload += *byte;
    }
    const std::string digits{next_byte().value_or(0), next_byte().value_or(0)};
    const bool is_too_long = payload.size() > longest_packet;
    const bool is_whole = from_hex(digits) == std::string(1, static_cast<char>(sum_of(payload)));
    write_all(is_whole || is_too_long ? "+" : "-");
    if (is_too_long) send("E01");
    if (is_whole && !is_too_long) return payload;
  }
  return std::nullopt;
}

void GdbLink::send(std::string_view payload) {
  end_waiting();
  write_all(last_sent_ = fmt::format("${}#{:02x}", payload, sum_of(payload) & 0xFF));
}

// GDB shows what is on standard error only until it has read this, and then it acknowledges.
void GdbLink::send_exit(std::uint8_t status) {
  std::fflush(nullptr);
  send(fmt::format("W{:02x}", status));
  if (is_readable(STDIN_FILENO, 2000)) next_byte();
}

void GdbLink::print(std::string_view text) {
  constexpr std::size_t at_once = 1000;
  for (std::size_t at = 0; at < text.size(); at += at_once)
    send("O" + to_hex(text.substr(at, at_once)));
}

// A packet that has come early is left for the next stop.
bool GdbLink::wants_attention() {
  while (read_ < unread_.size() || is_readable(STDIN_FILENO, 0)) {
    const std::optional<char> byte = next_byte();
    if (!byte || *byte == control_c) return true;
    if (*byte != '$') continue;
    --read_;
    break;
  }
  return false;
}

std::string to_hex(std::string_view bytes) {
  std::string digits;
  for (const char byte : bytes) digits += fmt::format("{:02x}", static_cast<std::uint8_t>(byte));
  return digits;
}

std::optional<std::string> from_hex(std::string_view digits) {
  if (digits.size() % 2 != 0) return std::nullopt;
  std::string bytes;
  for (const char* at = digits.data(); at != digits.data() + digits.size(); at += 2) {
    std::uint8_t byte = 0;
    if (std::from_chars(at, at + 2, byte, 16).ptr != at + 2) return std::nullopt;
    bytes += static_cast<char>(byte);
  }
  return bytes;
}

}  // namespace macirq::tb
