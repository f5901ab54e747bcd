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
  struct Program {
    std::string name;
    Usage usage{};
    /// An INIT that has returned. Its code is charged to it, whoever calls that.
    bool is_extension = false;
  };
  /// By their offsets in a piece of code.
  using Labels = std::map<std::uint32_t, std::string>;

  struct Place {
    Bytes size;
    Program* program;
    std::shared_ptr<const Labels> labels;  ///< null for memory that the program only allocated
    std::uint32_t offset;                  ///< of its first byte among the labels
  };
  using Places = std::map<Address, Place>;

  /// Only a declared program's code is kept track of.
  Program& declare(const std::string& name) {
    return programs_.try_emplace(name, Program{name}).first->second;
  }
  bool is_declared(const std::string& program) const { return programs_.count(program) > 0; }
  bool has_programs() const { return !programs_.empty(); }
  const Usage& usage(const std::string& program) const { return programs_.at(program).usage; }

  /// The code takes the place of any that it overlaps.
  void place(const std::string& program, Address first, Bytes size, Labels labels);
  /// A block belongs to the program whose instruction asked for it, which may put code there.
  void note_block(Address instruction, Address first, Bytes size);
  /// A copy of code keeps its names, as an INIT's does in the system heap.
  void note_copy(Address from, Address to, Bytes size);
  /// Removes the names in that memory, and returns them by their offsets in it.
  Places take(Address first, Bytes size);
  /// For memory that has moved.
  void put(Address first, const Places& taken);
  void forget_places() { places_.clear(); }

  /// "label", "label+$1A", or nothing if no program is there.
  std::optional<std::string> describe(Address address) const;
  /// Null if none is there.
  Program* program_at(Address address) const;

  /// A 68k handler in a card's slot serves that card, and so takes its name.
  std::map<Slot, std::string> card_names;

 private:
  /// The code from `address` to its end.
  std::optional<Place> from(Address address) const;
  void split_at(Address address);

  std::map<std::string, Program> programs_;
  Places places_;
};

}  // namespace macirq
