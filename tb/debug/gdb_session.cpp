#include "tb/debug/gdb_session.h"

#include <algorithm>
#include <charconv>

#include <fmt/format.h>

#include "sw/memory/heap.h"

namespace macirq::tb {
namespace {

constexpr const char* gdb_done = "OK";
constexpr const char* gdb_error = "E01";
constexpr const char* gdb_unknown = "";
constexpr std::size_t most_stop_points = 1000;

struct BadPacket {};

// A hexadecimal number, and the separator after it.
std::uint32_t take_number(std::string_view& text) {
  std::uint32_t number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number, 16);
  if (error != std::errc{}) throw BadPacket{};
  text.remove_prefix(std::min(static_cast<std::size_t>(end - text.data()) + 1, text.size()));
  return number;
}

std::string bytes_in(std::string_view digits) {
  std::optional<std::string> bytes = from_hex(digits);
  if (!bytes) throw BadPacket{};
  return std::move(*bytes);
}

bool take_prefix(std::string_view& text, std::string_view prefix) {
  const bool has_it = text.substr(0, prefix.size()) == prefix;
  if (has_it) text.remove_prefix(prefix.size());
  return has_it;
}

std::string target_description() {
  std::string xml =
      "<target><architecture>m68k</architecture><osabi>none</osabi>"
      "<feature name='org.gnu.gdb.m68k.core'>";
  const auto add = [&xml](const std::string& name, const char* type) {
    xml += fmt::format("<reg name='{}' bitsize='32' type='{}'/>", name, type);
  };
  for (int n = 0; n < 8; ++n) add(fmt::format("d{}", n), "int32");
  for (int n = 0; n < 6; ++n) add(fmt::format("a{}", n), "data_ptr");
  add("fp", "data_ptr");
  add("sp", "data_ptr");
  add("ps", "int32");
  add("pc", "code_ptr");
  return xml + "</feature></target>";
}

// The request ends with an offset and a length. The reply says whether there is more.
std::string part_of(std::string_view whole, std::string_view request) {
  request.remove_prefix(request.rfind(':') + 1);
  whole.remove_prefix(std::min<std::size_t>(take_number(request), whole.size()));
  const std::string_view part = whole.substr(0, take_number(request));
  std::string reply = part.size() < whole.size() ? "m" : "l";
  for (const char byte : part) {
    if (std::string_view("$#*}").find(byte) == std::string_view::npos) {
      reply += byte;
    } else {
      reply += {'}', static_cast<char>(byte ^ 0x20)};
    }
  }
  return reply;
}

std::string set_registers(Halt& halt, std::size_t first, std::string_view digits) {
  const std::string bytes = bytes_in(digits);
  if (!halt.may_change_registers || bytes.size() % 4 != 0 ||
      first + bytes.size() / 4 > halt.registers.size())
    return gdb_error;
  for (std::size_t at = 0; at < bytes.size(); at += 4) {
    halt.registers.at(first + at / 4) =
        load_big_endian<4>(reinterpret_cast<const std::uint8_t*>(&bytes[at]));
  }
  halt.was_changed = true;
  return gdb_done;
}

}  // namespace

// A signal to go on with means nothing here.
GdbSession::Order GdbSession::serve(Halt& halt) {
  while (const std::optional<std::string> packet = link_.receive()) {
    switch ((*packet)[0]) {
      case 'c':
      case 'C': return Order::go_on;
      case 's':
      case 'S': return Order::step;
      case 'k': return Order::kill;
      case 'D': link_.send(gdb_done); return Order::detach;
      default: break;
    }
    std::string reply;
    try {
      reply = packet->empty() ? gdb_unknown : answer(*packet, halt);
    } catch (const BadPacket&) {
      reply = gdb_error;
    } catch (const BusError&) {
      reply = "E0e";
    }
    link_.send(reply);
  }
  return Order::detach;
}

std::string GdbSession::answer(std::string_view packet, Halt& halt) {
  std::string_view rest = packet.substr(1);
  switch (packet[0]) {
    case '?': return halt.reply;
    case 'g': return fmt::format("{:08x}", fmt::join(halt.registers, ""));
    case 'G': return set_registers(halt, 0, rest);
    case 'p': {
      const std::size_t number = take_number(rest);
      return number < halt.registers.size() ? fmt::format("{:08x}", halt.registers[number])
                                            : gdb_error;
    }
    case 'P': {
      const std::size_t number = take_number(rest);
      return set_registers(halt, number, rest);
    }
    case 'm': return read_memory(rest);
    case 'M': return write_memory(rest, halt);
    case 'Z': return change_point(rest, true);
    case 'z': return change_point(rest, false);
    case 'H':
    case 'T': return gdb_done;  // there is one thread
    case 'q': return answer_query(rest);
    default: return gdb_unknown;
  }
}

std::string GdbSession::answer_query(std::string_view packet) {
  if (take_prefix(packet, "Supported")) {
    return fmt::format("PacketSize={:x};swbreak+;hwbreak+;qXfer:features:read+{}",
                       GdbLink::longest_packet, program_.empty() ? "" : ";qXfer:exec-file:read+");
  }
  if (take_prefix(packet, "Attached")) return "1";  // so that GDB lets the run go on when it quits
  if (take_prefix(packet, "Xfer:features:read:target.xml"))
    return part_of(target_description(), packet);
  if (take_prefix(packet, "Xfer:exec-file:read")) return part_of(program_, packet);
  if (!take_prefix(packet, "Rcmd,")) return gdb_unknown;
  link_.print(monitor_(bytes_in(packet)));
  return gdb_done;
}

std::string GdbSession::read_memory(std::string_view request) const {
  const Address first{take_number(request)};
  const std::size_t size = std::min<std::size_t>(take_number(request), GdbLink::longest_packet / 2);
  const std::vector<std::uint8_t> bytes = cpu_.peek(first, static_cast<Bytes>(size));
  return to_hex(std::string(bytes.begin(), bytes.end()));
}

std::string GdbSession::write_memory(std::string_view request, Halt& halt) const {
  const Address first{take_number(request)};
  const std::size_t size = take_number(request);
  const std::string bytes = bytes_in(request);
  if (bytes.size() != size) return gdb_error;
  halt.was_changed = true;
  cpu_.poke(first, {bytes.begin(), bytes.end()});
  return gdb_done;
}

// No breakpoint is written into memory, so the guest cannot tell that there is one.
std::string GdbSession::change_point(std::string_view request, bool inserts) {
  const std::uint32_t type = take_number(request);
  if (type > raw(Watchpoint::Kind::access)) return gdb_unknown;
  const Address first{take_number(request)};
  const Watchpoint point{static_cast<Watchpoint::Kind>(type), first, take_number(request)};
  if (inserts && breakpoints.size() + watchpoints.size() >= most_stop_points) return gdb_error;
  if (point.kind < Watchpoint::Kind::write) {
    if (inserts) breakpoints.insert(sw::stripped(first));
    if (!inserts) breakpoints.extract(sw::stripped(first));
    return gdb_done;
  }
  const auto known =
      std::find_if(watchpoints.begin(), watchpoints.end(), [&](const Watchpoint& one) {
        return one.kind == point.kind && one.first == point.first && one.size == point.size;
      });
  if (inserts) {
    watchpoints.push_back(point);
  } else if (known != watchpoints.end()) {
    watchpoints.erase(known);
  }
  return gdb_done;
}

}  // namespace macirq::tb
