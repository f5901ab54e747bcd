#pragma once

#include <csignal>
#include <utility>

#include <systemc>

#include "hw/rtl/design.h"
#include "models/core/event_stream.h"

namespace macirq::hw {

/// An instance of an RTL design, evaluated by direct calls. A failed assertion, $fatal, $finish or
/// logic that never settles stops it, and ends the run as a Crash with the rule "rtl".
class RtlBlock : public sc_core::sc_object {
 public:
  /// A port of up to 32 bits.
  class Port {
   public:
    explicit Port(const verilated::Signal& signal) : bits_(signal.bits), width_(signal.width) {}
    /// For a port of up to 8 bits.
    std::uint8_t& byte() const { return *static_cast<std::uint8_t*>(bits_); }
    /// For a port of 17 to 32 bits.
    std::uint32_t& word() const { return *static_cast<std::uint32_t*>(bits_); }
    std::uint32_t get() const {
      if (width_ <= 8) return *static_cast<std::uint8_t*>(bits_);
      if (width_ <= 16) return *static_cast<std::uint16_t*>(bits_);
      return *static_cast<std::uint32_t*>(bits_);
    }
    unsigned width() const { return width_; }
    std::uint32_t all_ones() const { return ~std::uint32_t{0} >> (32 - width_); }
    bool is_high() const { return get() != 0; }
    /// Returns whether that changed it.
    bool set(std::uint32_t value) const;
    bool set_level(bool high) const { return std::exchange(byte(), high) != high; }

   private:
    void* bits_;
    unsigned width_;
  };

  RtlBlock(const char* name, const RtlDesign& design, EventStream& events);

  /// The design is known to have it.
  Port port(std::string_view name) const;
  const std::vector<verilated::Signal>& signals() const { return signals_; }

  /// For benchmarks.
  verilated::Model& bare_model() const { return *model_; }

  void eval(Time now);
  /// Makes the edges of `clock` from `first` up to `end` while `goes_on`. Even ones rise. They
  /// must be few enough to pass for one evaluation. Returns the edge that comes next.
  template <class TimeOf, class Test>
  std::int64_t run_edges(const Port& clock, std::int64_t first, std::int64_t end,
                         const TimeOf& time_of, const Test& goes_on);
  bool has_stopped() const { return stopped_; }
  /// `listener` is called after each evaluation.
  void on_eval(std::function<void(Time)> listener) { listeners_.push_back(std::move(listener)); }

  /// Runs its final blocks, once. Returns how one of them failed.
  std::optional<Crash> finish(Time now);

  /// After `finish`, lets it be clocked further, unheard. Not if it had failed.
  void outlast_run();

  void remember_state();
  std::size_t remembered_size() const { return remembered_.size(); }
  /// Whether it has changed nothing since then, and has neither printed nor looked at the time.
  bool state_is_as_remembered() const;
  /// Whether a whole cycle of `clock` would change nothing, with `is_quiet` after each edge. The
  /// trial leaves no trace, so the design must have no hidden state.
  bool would_rest(const Port& clock, const std::function<bool()>& is_quiet);

  /// Counts up as any block begins and ends an evaluation, so it is odd during one. It lets a
  /// watchdog find a loop that never ends.
  static volatile std::sig_atomic_t progress;

 private:
  static void step_progress() { progress = (progress + 1) & 0x3FFF'FFFF; }
  bool has_something_to_tell() const { return faults_.word() != 0 || !host_.printed.empty(); }
  void fail(Time now, const verilated::Stop& cause);
  void tell_of_eval(Time now);
  void report_printed(Time now);
  std::string describe(const verilated::Stop& stop);

  void stop(Time now, const std::string& why);
  std::uint64_t outward_acts() const { return host_.readings_of_time + lines_reported_; }

  RtlDesign design_;
  std::unique_ptr<verilated::Model> model_;
  std::vector<verilated::Signal> signals_;
  verilated::Host& host_;
  Port faults_;
  EventStream& events_;
  std::vector<std::function<void(Time)>> listeners_;
  std::string remembered_;
  std::vector<std::string> states_of_rest_;  // that a trial has shown to be so
  std::uint64_t remembered_acts_ = 0;
  unsigned lines_reported_ = 0;
  bool stopped_ = false;
  bool may_finish_ = true;
  bool has_failed_ = false;
};

template <class TimeOf, class Test>
std::int64_t RtlBlock::run_edges(const Port& clock, std::int64_t first, std::int64_t end,
                                 const TimeOf& time_of, const Test& goes_on) {
  if (stopped_ || first >= end || !goes_on()) return first;
  if (!listeners_.empty()) end = first + 1;
  std::uint8_t& level = clock.byte();
  verilated::Model& model = *model_;
  std::int64_t edge = first;
  // Few designs look at the time, and working it out for each edge would cost a twentieth.
  host_.time_source = [&] { return static_cast<std::uint64_t>(time_of(edge - 1).count()); };
  step_progress();
  try {
    do {
      level = ~edge++ & 1;
      model.eval();
    } while (edge < end && !has_something_to_tell() && goes_on());
  } catch (const verilated::Stop& cause) {
    fail(time_of(edge - 1), cause);
  }
  step_progress();
  host_.time_source = nullptr;
  tell_of_eval(time_of(edge - 1));
  return edge;
}

inline bool RtlBlock::Port::set(std::uint32_t value) const {
  value &= all_ones();
  if (value == get()) return false;
  if (width_ <= 8) {
    *static_cast<std::uint8_t*>(bits_) = static_cast<std::uint8_t>(value);
  } else if (width_ <= 16) {
    *static_cast<std::uint16_t*>(bits_) = static_cast<std::uint16_t>(value);
  } else {
    *static_cast<std::uint32_t*>(bits_) = value;
  }
  return true;
}

}  // namespace macirq::hw
