#include "tb/checks/via/traced_via.h"

#include "tb/host/files.h"
#include "tb/trace/hardware_signals.h"
#include "tb/trace/save_file.h"
#include "tb/trace/timeline.h"

namespace macirq::tb {

TracedVia::TracedVia(ViaCore& chip, hw::RtlBlock* block, const TraceOptions& options)
    : chip_(chip), options_(options) {
  const std::vector<std::pair<const char*, unsigned>> lines = {
      {"select", 1}, {"write", 1}, {"register", 4}, {"data", 8},   {"irq_n", 1},
      {"ca1", 1},    {"ca2", 1},   {"cb1", 1},      {"cb2", 1},    {"cb2_out", 1},
      {"pa_in", 8},  {"pb_in", 8}, {"pa_out", 8},   {"pb_out", 8}, {"cycle", 32}};
  for (const TraceFile& file : options.files) {
    if (file.format == TraceFormat::timeline) continue;
    Dump& dump =
        dumps_.emplace_back(std::piecewise_construct, std::tie(file), std::tie(file, options))
            .second;
    dump.count_from({});
    for (const auto& [name, width] : lines) dump.add({"tested"}, name, width);
    if (block != nullptr) follow_rtl(dump, *block, {"tested", "rtl"});
  }
  show(ViaInputs{}, 0);
  show_outputs();
}

// A timeline is of software, and there was none.
void TracedVia::finish(Time end, const Machine& machine) {
  for (auto& [file, dump] : dumps_) {
    dump.finish(end, false);
    std::optional<Highlight> mark;
    if (options_.failure) mark = {*options_.failure, *options_.failure, std::nullopt, 15us};
    if (!file.save_file.empty()) write_file(file.save_file, save_file_text(dump, file.name, mark));
  }
  for (const TraceFile& file : options_.files) {
    if (file.format != TraceFormat::timeline) continue;
    EventStream events;
    LatencyMeter meter(events, machine);
    Timeline(file, options_, events, meter).finish({});
  }
}

void TracedVia::show(Line line, std::uint32_t value, int eighth) {
  for (auto& [file, dump] : dumps_)
    dump.set_later(eighths_.edge(now_ * 8 + Clocks{eighth}), Dump::Signal{raw(line)}, value);
}

void TracedVia::show(const ViaInputs& inputs, int eighth) {
  const std::array<std::pair<Line, std::uint32_t>, 6> levels = {{{Line::ca1, inputs.ca1},
                                                                 {Line::ca2, inputs.ca2},
                                                                 {Line::cb1, inputs.cb1},
                                                                 {Line::cb2, inputs.cb2},
                                                                 {Line::pa_in, inputs.pa},
                                                                 {Line::pb_in, inputs.pb}}};
  for (const auto& [line, level] : levels) show(line, level, eighth);
}

void TracedVia::show_access(bool selected, via::Register reg, bool write) {
  show(Line::select, selected);
  show(Line::write, write);
  show(Line::reg, raw(reg));
}

void TracedVia::show_outputs() {
  const ViaOutputs pins = chip_.outputs();
  show(Line::select, 0);
  show(Line::write, 0);
  show(Line::irq_n, pins.irq_n);
  show(Line::cb2_out, pins.cb2);
  show(Line::pa_out, pins.pa);
  show(Line::pb_out, pins.pb);
  show(Line::cycle, static_cast<std::uint32_t>(raw(now_)));
}

void TracedVia::advance_to(Clocks cycle) {
  for (chip_.advance_to(now_); now_ < cycle; show_outputs()) {
    chip_.advance_to(now_ + 1_clk);
    for (auto& [file, dump] : dumps_) dump.advance(eighths_.edge(now_ * 8 + 7_clk));
    now_ += 1_clk;
  }
}

std::uint8_t TracedVia::read(via::Register reg) {
  show_access(true, reg, false);
  const std::uint8_t value = chip_.read(reg);
  show(Line::data, value, 7);
  return value;
}

void TracedVia::write(via::Register reg, std::uint8_t value) {
  show_access(true, reg, true);
  show(Line::data, value);
  chip_.write(reg, value);
}

void TracedVia::pass_by(via::Register reg, bool write, std::uint8_t value) {
  show_access(false, reg, write);
  show(Line::data, value);
  chip_.pass_by(reg, write, value);
}

void TracedVia::set_inputs(const ViaInputs& inputs) {
  show(inputs, 0);
  chip_.set_inputs(inputs);
}

void TracedVia::set_inputs_by_quarter(const Quarters& quarters) {
  for (std::size_t n = 0; n < quarters.size(); ++n) show(quarters[n], 2 * static_cast<int>(n));
  chip_.set_inputs_by_quarter(quarters);
}

}  // namespace macirq::tb
