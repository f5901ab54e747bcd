// macirq's C++ interface: the whole program, with cards, handlers and tasks of your own in it.
#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include <systemc>
#include <tlm>

namespace macirq::api {

/// The 68k, for your handlers and tasks. Only these calls take simulated time, and an interrupt
/// may be served inside any of them. A bus error ends the run as a crash: do not catch it.
class Guest {
 public:
  /// One MOVE of 1, 2 or 4 bytes, at an offset in the slot space of the card called `card`.
  virtual std::uint32_t read(const std::string& card, std::uint32_t offset, unsigned size = 4) = 0;
  virtual void write(const std::string& card, std::uint32_t offset, std::uint32_t value,
                     unsigned size = 4) = 0;
  /// Processor work, which scales with its clock and pays for slow RAM.
  virtual void spend(std::int64_t clocks) = 0;

 protected:
  ~Guest() = default;
};

enum class Served : std::uint8_t { not_mine, done, defer };

/// A NuBus card and its driver. It appears as a [[card]] of every scenario, in the first free slot.
struct Card {
  std::string name;
  /// Makes the model, and binds its target socket and its /NMRQ; see model_of. The model sees
  /// offsets within its slot, with data in address order, and adds its wait states to the delay.
  std::function<std::shared_ptr<void>(tlm::tlm_initiator_socket<>&,
                                      sc_core::sc_signal_inout_if<bool>&)>
      model;
  std::function<void(Guest&)> open{};       ///< at the end of start-up
  std::function<Served(Guest&)> handler{};  ///< at slot interrupt time; it must clear the request
  std::function<void(Guest&)> deferred{};   ///< after the handler has said `defer`
};

/// For a module with a target socket called `socket`, and an sc_out<bool> called `nmrq_n`.
template <class Module, class... Arguments>
auto model_of(Arguments... arguments) {  // NOLINT(performance-unnecessary-value-param)
  return [=](tlm::tlm_initiator_socket<>& bus, sc_core::sc_signal_inout_if<bool>& nmrq_n) {
    auto module = std::make_shared<Module>("model", arguments...);
    bus.bind(module->socket);
    module->nmrq_n.bind(nmrq_n);
    return module;
  };
}

/// An extended Time Manager task, which appears as a [[timer]].
struct TimerTask {
  std::string name;
  std::chrono::microseconds period;
  std::function<void(Guest&)> body;
};

/// A system VBL task, which appears as a [[vbl]].
struct VblTask {
  std::string name;
  std::int16_t every;  ///< ticks
  std::function<void(Guest&)> body;
};

struct Additions {
  std::vector<Card> cards;
  std::vector<TimerTask> timers;
  std::vector<VblTask> vbl_tasks;
};

/// macirq's command line. Call it from main, not sc_main, and return what it does. Each simulation
/// runs in a forked process, so your code's changes to its variables stay there.
int main(int argc, char** argv, const Additions& additions = {});

}  // namespace macirq::api
