#pragma once

#include <memory>

#include "hw/kernel/target.h"
#include "models/chips/declaration_rom.h"

namespace macirq::hw {

/// A declaration ROM that a scenario gives a card. It answers in the card's place, at the top of
/// its standard slot space. Unused lanes read as 0.
class RomChip : public Target {
 public:
  RomChip(const sc_core::sc_module_name& name, std::shared_ptr<const rom::Image> image)
      : Target(name, raw(end)),
        image_(std::move(image)),
        below_(image_->lanes.bytes_below(end) - static_cast<std::int64_t>(image_->bytes.size())) {}

  /// The lowest offset that it answers.
  std::uint32_t first() const { return raw(image_->lanes.step(nil, below_)) & ~3U; }

 private:
  static constexpr Address end{1 << 24};

  Time access(const Access& access, Time start) override {
    inspect(access);
    return start;
  }

  bool inspect(const Access& access) override {
    for (std::uint32_t n = 0; n < access.size && !access.write; ++n) {
      const Address address{access.offset + n};
      const std::int64_t index = image_->lanes.bytes_below(address) - below_;
      const bool is_there = image_->lanes.has(address) && index >= 0;
      access.bytes[n] = is_there ? image_->bytes.at(static_cast<std::size_t>(index)) : 0;
    }
    return !access.write;
  }

  std::shared_ptr<const rom::Image> image_;
  std::int64_t below_;  // places for ROM bytes that lie under its first
};

}  // namespace macirq::hw
