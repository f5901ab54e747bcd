#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>

#include "models/core/units.h"

namespace macirq {

/// What a debugger would know of the users' 68k code: whose it is and what its parts are called.
/// The guest cannot see it.
class Symbols {
 public:
  /// What the core has executed of a program, its tasks included and the OS's work not.
  struct Usage {
    std::uint64_t instructions = 0;
    Clocks clocks{};
  };
  /// By their offsets in a piece of code.
  using Labels = std::map<std::uint32_t, std::string>;

  /// Only a declared program's code is kept track of.
  void declare(const std::string& program) { usage_[program]; }
  bool is_declared(const std::string& program) const { return usage_.count(program) > 0; }
  bool has_programs() const { return !usage_.empty(); }
  const Usage& usage(const std::string& program) const { return usage_.at(program); }

  /// The code takes the place of any that it overlaps.
  void place(const std::string& program, Address first, Bytes size, Labels labels);
  /// A copy of code keeps its names, as an INIT's does in the system heap.
  void note_copy(Address from, Address to, Bytes size);
  void forget_places() { places_.clear(); }

  /// "label", "label+$1A", or nothing if no program is there.
  std::optional<std::string> describe(Address address) const;
  /// Of the program that is there, or null.
  Usage* usage_at(Address address) const;

  /// A 68k handler in a card's slot serves that card, and so takes its name.
  std::map<Slot, std::string> card_names;

 private:
  struct Place {
    Bytes size;
    Usage* usage;
    std::shared_ptr<const Labels> labels;
    std::uint32_t offset;  // of its first byte among the labels
  };

  /// The code from `address` to its end.
  std::optional<Place> from(Address address) const;
  void put(Address first, Place place);

  std::map<std::string, Usage> usage_;
  std::map<Address, Place> places_;
};

}  // namespace macirq
