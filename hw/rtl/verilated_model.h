// The border between macirq and a design that it has verilated, compiled and loaded. Both sides
// include this header, so it needs nothing of either.
#pragma once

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
  enum class Kind { finish, stop, fatal };
  Kind kind;
  std::string file;
  int line;
  std::string message;  ///< of the simulator itself, for `fatal`
};

class Model {
 public:
  virtual ~Model() = default;
  /// Throws Stop.
  virtual void eval() = 0;
  virtual std::vector<Signal> signals() = 0;
  /// Every byte that can change.
  virtual std::string_view state() const = 0;
  /// What $display and failed assertions have printed. The caller empties it.
  virtual std::string& printed() = 0;
};

using Maker = Model*();
constexpr const char* maker_name = "macirq_make_model";

}  // namespace macirq::verilated
