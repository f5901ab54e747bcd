#pragma once

#include <functional>

#include "hw/nubus/backplane.h"

namespace macirq::hw {

/// Drives the acknowledges of all that has no pins of its own: the main board, the cards that are
/// TLM targets, and the board's time-out.
class Responder final : public nubus::Agent {
 public:
  struct Answer {
    Clocks cycle = never;
    nubus::Status status = nubus::Status::complete;
    std::uint32_t ad = 0;
    bool goes_on = false;  ///< it marks a word of a block that is not the last
  };
  /// Makes one transfer of a card's transaction, at the kernel's time. `word` counts those of a
  /// block, and the answer is for a cycle after `now`.
  using Serve =
      std::function<Answer(const nubus::Transaction&, unsigned word, Clocks now, std::uint32_t ad)>;

  Responder(Backplane& backplane, Serve serve, std::function<void(nubus::Attention)> attend)
      : backplane_(backplane), serve_(std::move(serve)), attend_(std::move(attend)) {}

  /// For a transaction of the processor's, whose thread calls the target itself.
  void answer(const Answer& answer);

 private:
  void rise(const nubus::State& bus, Time at) override;
  void fall(const nubus::State& bus, Time at) override;
  bool is_at_rest() const override { return true; }
  void tell() override;

  Backplane& backplane_;
  Serve serve_;
  std::function<void(nubus::Attention)> attend_;
  Answer answer_;
  unsigned word_ = 0;
  Clocks serve_in_ = never;  // the cycle in which a word to be written is first on the lines
};

}  // namespace macirq::hw
