// Single small changes to the built-in RTL, by which the checks of `validate` are measured.
#pragma once

#include <string>
#include <vector>

namespace macirq::test {

struct Mutant {
  std::string file;  ///< in rtl/
  std::size_t line;  ///< from 1
  std::size_t column;
  std::string before;
  std::string after;

  /// As "via6522.sv:47:30 && -> ||".
  std::string name() const;
  /// The whole of its file.
  std::string text() const;
};

/// Every mutant of the VIA, the encoder and the card, in an order that is random but always the
/// same. Each changes an operator or a constant, drops a term or a statement, or swaps a signal.
/// Not all of them compile.
std::vector<Mutant> all_mutants();

}  // namespace macirq::test
