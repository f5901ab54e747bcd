#include "hw/rtl/block.h"

#include <sstream>
#include <utility>

#include <fmt/format.h>

namespace macirq::hw {
namespace {

constexpr unsigned most_lines = 100;
constexpr std::size_t most_states_of_rest = 32;

}  // namespace

volatile std::sig_atomic_t RtlBlock::progress = 0;

RtlBlock::RtlBlock(const char* name, const RtlDesign& design, EventStream& events)
    : sc_object(name),
      design_(design),
      model_(design.make()),
      signals_(model_->signals()),
      host_(model_->host()),
      faults_(port(fault_port)),
      events_(events) {}

RtlBlock::Port RtlBlock::port(std::string_view name) const {
  for (const verilated::Signal& signal : signals_) {
    if (signal.scope == "TOP" && signal.name == name) return Port(signal);
  }
  throw std::logic_error(fmt::format("{} has no port {}", design_.label, name));
}

void RtlBlock::eval(Time now) {
  if (stopped_) return;
  host_.picoseconds = static_cast<std::uint64_t>(now.count());
  step_progress();
  try {
    model_->eval();
  } catch (const verilated::Stop& cause) {
    fail(now, cause);
  }
  step_progress();
  if (has_something_to_tell() || !listeners_.empty()) tell_of_eval(now);
}

void RtlBlock::fail(Time now, const verilated::Stop& cause) {
  may_finish_ = cause.kind == verilated::Stop::Kind::finish;
  stop(now, describe(cause));
}

[[gnu::noinline]] void RtlBlock::tell_of_eval(Time now) {
  // Until reset has done its work, a design may drive anything.
  if (!design_.faults.empty() && faults_.is_high() && now != Time{}) {
    const auto first = static_cast<std::size_t>(__builtin_ctz(faults_.get()));
    stop(now, design_.label + " " + design_.faults.at(first));
  }
  if (!host_.printed.empty()) report_printed(now);
  for (const auto& listener : listeners_) listener(now);
}

void RtlBlock::stop(Time now, const std::string& why) {
  stopped_ = has_failed_ = true;
  events_.emit(Crash{now, why, "rtl"});
}

std::optional<Crash> RtlBlock::finish(Time now) {
  if (!std::exchange(may_finish_, false)) return std::nullopt;
  stopped_ = true;
  host_.picoseconds = static_cast<std::uint64_t>(now.count());
  std::optional<Crash> crash;
  step_progress();
  try {
    model_->run_final_blocks();
  } catch (const verilated::Stop& cause) {
    if (cause.kind != verilated::Stop::Kind::finish)
      crash = Crash{now, "in a final block, " + describe(cause), "rtl"};
  }
  step_progress();
  lines_reported_ = 0;  // its last words are worth seeing
  report_printed(now);
  return crash;
}

void RtlBlock::outlast_run() {
  stopped_ = has_failed_;
  listeners_.clear();
  lines_reported_ = most_lines + 1;
}

void RtlBlock::remember_state() {
  remembered_ = model_->state();
  remembered_acts_ = outward_acts();
}

bool RtlBlock::state_is_as_remembered() const {
  return remembered_acts_ == outward_acts() && remembered_ == model_->state();
}

bool RtlBlock::would_rest(const Port& clock, const std::function<bool()>& is_quiet) {
  if (!listeners_.empty()) return false;  // a waveform is to show that cycle
  if (std::find(states_of_rest_.begin(), states_of_rest_.end(), model_->state()) !=
      states_of_rest_.end())
    return true;
  remember_state();
  bool rests = true;
  step_progress();
  try {
    for (int edge = 0; edge < 2 && rests; ++edge) {
      clock.byte() ^= 1U;
      model_->eval();
      rests = !has_something_to_tell() && is_quiet();
    }
  } catch (const verilated::Stop&) {
    rests = false;
  }
  step_progress();
  if (rests && state_is_as_remembered()) {
    if (states_of_rest_.size() < most_states_of_rest) states_of_rest_.push_back(remembered_);
    return true;
  }
  model_->restore(remembered_);
  host_.printed.clear();
  return false;
}

void RtlBlock::report_printed(Time now) {
  std::istringstream lines(std::exchange(host_.printed, {}));
  for (std::string line; lines_reported_ <= most_lines && std::getline(lines, line);) {
    if (lines_reported_++ == most_lines) line = "(it prints more, which is not shown)";
    SC_REPORT_INFO(
        "macirq/rtl",
        fmt::format("{}, {} ns after power-on: {}", design_.label, now / 1ns, line).c_str());
  }
}

// $fatal, $error and assertions print "[time] %Error: file:line: message", and then stop. Later
// Verilators say %Fatal for the first.
std::string RtlBlock::describe(const verilated::Stop& stop) {
  using Kind = verilated::Stop::Kind;
  const std::string place =
      fmt::format("{}:{}", stop.file.substr(stop.file.rfind('/') + 1), stop.line);
  if (stop.kind == Kind::finish)
    return fmt::format("{} called $finish at {}", design_.label, place);
  if (stop.kind == Kind::no_file) design_.lacks_file(stop.file);
  if (stop.is_oscillation()) {
    return fmt::format("{} never settles: its logic{} has a loop that oscillates", design_.label,
                       design_.loop.empty() ? "" : " at " + design_.loop);
  }
  if (stop.kind == Kind::fatal)
    return fmt::format("{} failed at {}: {}", design_.label, place, stop.message);

  constexpr std::string_view mark = "] %Error: ";
  const std::size_t fatal = host_.printed.rfind("] %Fatal: ");
  const std::size_t at = fatal != std::string::npos ? fatal : host_.printed.rfind(mark);
  if (at == std::string::npos) return fmt::format("{} called $stop at {}", design_.label, place);
  std::string message = host_.printed.substr(at + mark.size());
  message.erase(message.find_last_not_of('\n') + 1);
  host_.printed.erase(host_.printed.rfind('[', at));
  return fmt::format("{} stopped at {}", design_.label, message);
}

}  // namespace macirq::hw
