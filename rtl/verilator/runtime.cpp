// Verilator's run-time library. It is compiled once, and linked into each design.
#include "rtl/verilator/hooks.h"
// The hooks must come first.
#include <verilated.cpp>
#include <verilated_threads.cpp>

#include "hw/rtl/verilated_model.h"

using macirq::verilated::Stop;

std::string macirq_printed;

void macirq_printf(const char* format, ...) {
  std::array<char, 1024> text{};
  va_list arguments;
  va_start(arguments, format);
  std::vsnprintf(text.data(), text.size(), format, arguments);
  va_end(arguments);
  if (macirq_printed.size() > 1 << 20) macirq_printed.clear();
  macirq_printed += text.data();
}

void vl_finish(const char* filename, int linenum, const char* /*hier*/) {
  throw Stop{Stop::Kind::finish, filename, linenum, ""};
}

void vl_stop(const char* filename, int linenum, const char* /*hier*/) {
  throw Stop{Stop::Kind::stop, filename, linenum, ""};
}

void vl_fatal(const char* filename, int linenum, const char* /*hier*/, const char* msg) {
  throw Stop{Stop::Kind::fatal, filename == nullptr ? "" : filename, linenum, msg};
}
