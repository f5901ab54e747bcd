// Verilator's run-time library. It is compiled once, and linked into each design.
#include "rtl/verilator/hooks.h"
// The hooks must come first. Standard output is for results alone.
#undef stdout
#define stdout stderr
#include <verilated.cpp>
#include <verilated_threads.cpp>

using macirq::verilated::Stop;

macirq::verilated::Host macirq_host;

void macirq_printf(const char* format, ...) {
  std::array<char, 1024> text{};
  va_list arguments;
  va_start(arguments, format);
  std::vsnprintf(text.data(), text.size(), format, arguments);
  va_end(arguments);
  std::string line = text.data();
  if (const std::size_t at = line.find(macirq_wrapper_scope); at != std::string::npos)
    line.erase(at, macirq_wrapper_scope.size());
  if (macirq_host.printed.size() > 1 << 20) macirq_host.printed.clear();
  macirq_host.printed += line;
}

// In units of the design's precision.
std::uint64_t vl_time_stamp64() {
  ++macirq_host.readings_of_time;
  std::uint64_t time =
      macirq_host.time_source ? macirq_host.time_source() : macirq_host.picoseconds;
  const int precision = Verilated::threadContextp()->timeprecision();
  for (int power = -12; power < precision; ++power) time /= 10;
  for (int power = -12; power > precision; --power) time *= 10;
  return time;
}

// The linker sends the library's calls of fopen here.
extern "C" std::FILE* __wrap_fopen(const char* name, const char* mode) {  // NOLINT
  return macirq_host.open(name, mode);
}

void vl_warn(const char* filename, int linenum, const char* /*hier*/, const char* msg) {
  if (std::strstr(msg, "$readmem file not found") != nullptr)
    throw Stop{Stop::Kind::no_file, filename, linenum, ""};
  macirq_printf("%%Warning: %s:%d: %s\n", filename == nullptr ? "" : filename, linenum, msg);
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
