#pragma once

#include <functional>
#include <set>

#include "models/cpu/processor.h"
#include "tb/debug/gdb_link.h"

namespace macirq::tb {

/// D0 to D7, A0 to A7, SR and PC, which is GDB's order.
using GdbRegisters = std::array<std::uint32_t, 18>;
constexpr std::size_t gdb_sp = 15;
constexpr std::size_t gdb_sr = 16;
constexpr std::size_t gdb_pc = 17;

/// The machine, standing still.
struct Halt {
  std::string reply;  ///< that tells GDB why
  GdbRegisters registers;
  bool may_change_registers;  ///< only between two 68k instructions
  bool was_changed = false;   ///< its registers or its memory
};

struct Watchpoint {
  enum class Kind : std::uint8_t { write = 2, read = 3, access = 4 };  ///< GDB's numbers
  Kind kind;
  Address first;
  std::uint32_t size;
};

/// Answers GDB's requests.
class GdbSession {
 public:
  enum class Order : std::uint8_t { go_on, step, detach, kill };
  using Monitor = std::function<std::string(const std::string& command)>;

  /// `program` is the ELF file to offer if GDB has none, or is empty.
  GdbSession(GdbLink& link, Processor& cpu, std::string program, Monitor monitor)
      : link_(link), cpu_(cpu), program_(std::move(program)), monitor_(std::move(monitor)) {}

  /// Until GDB lets the machine go.
  Order serve(Halt& halt);

  std::multiset<Address> breakpoints;  ///< with no flags in their top bytes
  std::vector<Watchpoint> watchpoints;

 private:
  std::string answer(std::string_view packet, Halt& halt);
  std::string answer_query(std::string_view packet);
  std::string read_memory(std::string_view request) const;
  std::string write_memory(std::string_view request, Halt& halt) const;
  std::string change_point(std::string_view request, bool inserts);

  GdbLink& link_;
  Processor& cpu_;
  std::string program_;
  Monitor monitor_;
};

}  // namespace macirq::tb
