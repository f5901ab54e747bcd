#pragma once

#include <list>

#include "hw/rtl/block.h"
#include "models/chips/via_core.h"
#include "models/core/clock.h"
#include "models/machine/machine.h"
#include "tb/trace/dump.h"

namespace macirq::tb {

/// Passes every call on to a chip that is on no board, and writes its accesses and pins to
/// waveforms, in the scope `tested`. Cycles count from the files' time 0.
class TracedVia : public ViaCore {
 public:
  /// `block` is the chip's RTL, if it has any.
  TracedVia(ViaCore& chip, hw::RtlBlock* block, const TraceOptions& options);
  void finish(Time end, const Machine& machine);

  void advance_to(Clocks cycle) override;
  Clocks next_change() const override { return chip_.next_change(); }
  std::uint8_t read(via::Register reg) override;
  void write(via::Register reg, std::uint8_t value) override;
  void pass_by(via::Register reg, bool write, std::uint8_t value) override;
  void set_inputs(const ViaInputs& inputs) override;
  void set_inputs_by_quarter(const Quarters& quarters) override;
  ViaOutputs outputs() const override { return chip_.outputs(); }
  std::optional<ViaOutputs> outputs_late_in_last_cycle() const override {
    return chip_.outputs_late_in_last_cycle();
  }

 private:
  /// In the order in which they are added to each file.
  enum class Line : std::uint8_t {
    select,
    write,
    reg,
    data,
    irq_n,
    ca1,
    ca2,
    cb1,
    cb2,
    cb2_out,
    pa_in,
    pb_in,
    pa_out,
    pb_out,
    cycle
  };

  void show(Line line, std::uint32_t value, int eighth = 0);
  void show(const ViaInputs& inputs, int eighth);
  void show_access(bool selected, via::Register reg, bool write);
  void show_outputs();

  ViaCore& chip_;
  TraceOptions options_;
  std::list<std::pair<TraceFile, Dump>> dumps_;
  Clock eighths_{Hertz{8 * raw(stock_via_clock)}};
  Clocks now_{};
};

}  // namespace macirq::tb
