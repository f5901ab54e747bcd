#pragma once

#include <functional>

#include "hw/nubus/backplane.h"
#include "hw/nubus/master.h"

namespace macirq::hw {

/// A card's master that writes buffers of words into RAM, one after the other.
class DmaEngine final : public nubus::Master {
 public:
  /// It holds the bus for `lock` words at a time, and calls `done` after each buffer.
  DmaEngine(Backplane& backplane, Slot slot, Name name, std::uint32_t words, std::uint32_t lock,
            std::function<void()> done)
      : Master(slot, false),
        backplane_(backplane),
        words_(words),
        lock_(lock),
        done_(std::move(done)) {
    cause = name;
    backplane.add(*this);
  }

  /// Those that wait, and the one that is being written.
  std::int64_t buffers() const { return buffers_; }

  void write_buffer(Address to) {
    if (buffers_++ > 0) return;
    buffer_ = to;
    earliest_ = backplane_.next_cycle();
    backplane_.wake_for(*this, earliest_);
  }

 private:
  std::optional<Order> order_for(Clocks cycle) const override {
    if (buffers_ == 0 || cycle < earliest_) return std::nullopt;
    const bool locks = (word_ + 1) % lock_ != 0 && word_ + 1 < words_;
    return Order{nubus::start_cycle_for(buffer_ + 4 * word_, 4, true), __builtin_bswap32(count_),
                 locks};
  }

  void end(const nubus::Transaction& transaction) override {
    if (transaction.status == nubus::Status::try_again) return;
    ++count_;
    if (++word_ < words_) return;
    word_ = 0;
    --buffers_;
    has_news = true;
  }

  void tell() override { done_(); }
  void outlast_run() override { buffers_ = std::min<std::int64_t>(buffers_, 1); }

  Backplane& backplane_;
  std::uint32_t words_;
  std::uint32_t lock_;
  std::function<void()> done_;
  Address buffer_{};
  Clocks earliest_{};
  std::int64_t buffers_ = 0;
  std::uint32_t word_ = 0;
  std::uint32_t count_ = 0;  // the words count up from 0
};

}  // namespace macirq::hw
