#pragma once

#include <cstdint>
#include <fstream>
#include <set>
#include <string>
#include <vector>

#include "models/core/units.h"

namespace macirq::tb {

/// Streams a value change dump. Until begin(), signals may be added and only their last values are
/// kept. Of several changes at one instant, the last is written.
class VcdWriter {
 public:
  enum class Signal : std::uint32_t {};
  using Scope = std::vector<std::string>;

  /// The width of a signal whose values are text, which GTKWave and Surfer show as such.
  static constexpr unsigned text_width = 0;

  explicit VcdWriter(const std::string& path) : out_(path, std::ios::binary) {}

  /// Any name will do: it is made a unique identifier.
  Signal add(const Scope& scope, const std::string& name, unsigned width);
  void begin(Nanoseconds at);
  bool has_begun() const { return begun_; }

  /// Instants must not go backwards.
  void advance(Nanoseconds now);
  void set(Signal signal, std::uint32_t value);
  void set(Signal signal, const std::string& text);
  /// From bits of any width, which lie with the lowest first.
  void set_bits(Signal signal, const void* bits);

  /// Throws std::system_error if any of the dump could not be written.
  void finish(Nanoseconds end);

 private:
  struct Variable {
    Scope scope;
    std::string name;
    unsigned width;
    std::string code;
    std::string value;
    std::string written;
  };

  void change(Signal signal, std::string value);
  void write_changes();

  std::ofstream out_;
  std::vector<Variable> variables_;
  std::set<std::pair<Scope, std::string>> taken_;
  std::vector<Signal> changed_;
  Nanoseconds now_{};
  Nanoseconds stamped_{};
  bool begun_ = false;
};

}  // namespace macirq::tb
