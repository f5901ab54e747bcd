// The border between macirq and a design that it has verilated, compiled and loaded. Both sides
// include this header, so it needs nothing of either.
#pragma once

#include <cstdint>
#include <cstdio>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace macirq::verilated {

/// A port or an inner signal. Its bits lie in the host's order, in 1, 2, 4 or more bytes.
struct Signal {
  std::string scope;  ///< with dots; "TOP" holds the ports
  std::string name;
  unsigned width;
  void* bits;
};

/// Why a design can go no further.
struct Stop {
  enum class Kind { finish, stop, fatal, no_file };
  Kind kind;
  std::string file;  ///< of the source, or the one that $readmem cannot find
  int line;
  std::string message;  ///< of the simulator itself, for `fatal`

  bool is_oscillation() const { return message.find("converge") != std::string::npos; }
};

/// All that a design can reach outside itself. Its instances share one.
struct Host {
  std::uint64_t picoseconds = 0;
  std::function<std::uint64_t()> time_source;  ///< if set, it is asked in place of `picoseconds`
  std::uint64_t readings_of_time = 0;
  std::string printed;  ///< by $display and failed assertions; the caller empties it
  std::function<std::FILE*(const char* name, const char* mode)> open;
};

class Model {
 public:
  virtual ~Model() = default;
  /// These two throw Stop.
  virtual void eval() = 0;
  virtual void run_final_blocks() = 0;
  /// The ports come first.
  virtual std::vector<Signal> signals() = 0;
  /// Every byte that can change, unless the design has hidden state.
  virtual std::string_view state() const = 0;
  /// Takes a copy of what state() gave.
  virtual void restore(std::string_view state) = 0;
  virtual Host& host() = 0;
};

using Maker = Model*();
constexpr const char* maker_name = "macirq_make_model";

}  // namespace macirq::verilated
