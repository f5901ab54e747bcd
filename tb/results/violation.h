#pragma once

#include "tb/results/fields.h"

namespace macirq::tb {

/// A crash, or a rule or budget that was broken.
struct ViolationResult {
  struct Instruction {
    Address address{};
    std::string symbol;
    std::string text;

    template <class Archive, class Self>
    static void fields(Archive& archive, Self& self) {
      archive("address", self.address);
      archive("symbol", self.symbol);
      archive("text", self.text);
    }
  };

  std::string rule;
  Nanoseconds at{};
  std::string detail;

  // Of one that the guest survived
  std::optional<std::string> task{};
  std::optional<std::vector<std::string>> calls{};  ///< outermost first
  std::optional<std::int64_t> count{};

  // Of a crash in 68k code
  Named<std::uint32_t> registers{};
  std::vector<Instruction> instructions{};  ///< oldest first

  template <class Archive, class Self>
  static void fields(Archive& archive, Self& self) {
    archive("rule", self.rule);
    archive("at_ns", self.at);
    archive("detail", self.detail);
    archive.if_set("task", self.task);
    archive.if_set("calls", self.calls);
    archive.if_set("count", self.count);
    archive.if_set("registers", self.registers);
    archive.if_set("instructions", self.instructions);
  }
};

}  // namespace macirq::tb
