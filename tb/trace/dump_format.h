#pragma once

#include <memory>
#include <string>
#include <vector>

#include "models/core/units.h"

namespace macirq::tb {

using Scope = std::vector<std::string>;

/// A signal of a waveform. Its name and its scope's are identifiers.
struct Variable {
  /// The width of one whose values are text, which GTKWave and Surfer show as such.
  static constexpr unsigned text = 0;

  Scope scope;
  std::string name;
  unsigned width;

  /// "macirq.cpu.mask"
  std::string path() const {
    std::string all;
    for (const std::string& part : scope) all += part + ".";
    return all + name;
  }
  /// For a format that has no text: the bits of its first 32 bytes.
  Variable as_bits() const { return {scope, name, width == text ? 256 : width}; }
  /// "[2:0]", or nothing for a single bit or text.
  std::string range() const { return width > 1 ? "[" + std::to_string(width - 1) + ":0]" : ""; }
};

/// One way to put a waveform in a file. The declarations come first, and then changes in order of
/// time, beginning with a value for each variable.
class DumpFormat {
 public:
  /// Counts from 0, in the order of declaration.
  enum class Handle : std::uint32_t {};

  virtual ~DumpFormat() = default;

  virtual void enter_scope(const std::string& name) = 0;
  virtual void leave_scope() = 0;
  virtual void declare(const Variable& variable) = 0;

  virtual void stamp(Nanoseconds now) = 0;
  /// `digits` has one for each bit, the highest first.
  virtual void change_bits(Handle variable, const std::string& digits) = 0;
  virtual void change_text(Handle variable, const std::string& text) = 0;

  /// `remark` may be empty. Throws std::system_error if any of the file could not be written.
  virtual void close(const std::string& remark) = 0;
};

std::unique_ptr<DumpFormat> open_vcd(const std::string& path);
/// It needs has_fst().
std::unique_ptr<DumpFormat> open_fst(const std::string& path);
/// It goes by which FST library of Verilator's was there to be built in.
enum class FstSupport : std::uint8_t { none, bits_only, whole };
FstSupport fst_support();
inline bool has_fst() { return fst_support() != FstSupport::none; }

}  // namespace macirq::tb
