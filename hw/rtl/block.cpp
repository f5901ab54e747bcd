#include "hw/rtl/block.h"

#include <sstream>
#include <utility>

#include <fmt/format.h>

namespace macirq::hw {
namespace {

constexpr unsigned most_lines = 100;

void step_progress() { RtlBlock::progress = (RtlBlock::progress + 1) & 0x3FFF'FFFF; }

}  // namespace

volatile std::sig_atomic_t RtlBlock::progress = 0;

RtlBlock::RtlBlock(const char* name, const RtlDesign& design, EventStream& events)
    : sc_object(name),
      label_(design.label),
      model_(design.make()),
      signals_(model_->signals()),
      printed_(model_->printed()),
      events_(events) {}

RtlBlock::Port RtlBlock::port(std::string_view name) const {
  for (const verilated::Signal& signal : signals_) {
    if (signal.scope == "TOP" && signal.name == name) return Port(signal);
  }
  throw std::logic_error(fmt::format("{} has no port {}", label_, name));
}

void RtlBlock::eval(Time now) {
  if (stopped_) return;
  step_progress();
  try {
    model_->eval();
  } catch (const verilated::Stop& stop) {
    stopped_ = true;
    events_.emit(Crash{now, describe(stop), "rtl"});
  }
  step_progress();
  if (!printed_.empty()) report_printed(now);
  for (const auto& listener : listeners_) listener(now);
}

void RtlBlock::report_printed(Time now) {
  std::istringstream lines(std::exchange(printed_, {}));
  for (std::string line; lines_reported_ <= most_lines && std::getline(lines, line);) {
    if (lines_reported_++ == most_lines) line = "(it prints more, which is not shown)";
    SC_REPORT_INFO("macirq/rtl",
                   fmt::format("{}, {} ns after power-on: {}", label_, now / 1ns, line).c_str());
  }
}

// $fatal, $error and assertions print "[time] %Error: file:line: message", and then stop. Later
// Verilators say %Fatal for the first.
std::string RtlBlock::describe(const verilated::Stop& stop) {
  using Kind = verilated::Stop::Kind;
  const std::string place =
      fmt::format("{}:{}", stop.file.substr(stop.file.rfind('/') + 1), stop.line);
  if (stop.kind == Kind::finish) return fmt::format("{} called $finish at {}", label_, place);
  if (stop.message.find("converge") != std::string::npos) {
    return fmt::format("{} never settles: its logic at {} has a loop that oscillates", label_,
                       place);
  }
  if (stop.kind == Kind::fatal)
    return fmt::format("{} failed at {}: {}", label_, place, stop.message);

  constexpr std::string_view mark = "] %Error: ";
  const std::size_t fatal = printed_.rfind("] %Fatal: ");
  const std::size_t at = fatal != std::string::npos ? fatal : printed_.rfind(mark);
  if (at == std::string::npos) return fmt::format("{} called $stop at {}", label_, place);
  std::string message = printed_.substr(at + mark.size());
  message.erase(message.find_last_not_of('\n') + 1);
  printed_.erase(printed_.rfind('[', at));
  return fmt::format("{} stopped at {}", label_, message);
}

}  // namespace macirq::hw
