#include "tb/host/kernel_main.h"

#include <cstdlib>
#include <iostream>

#include <systemc>

namespace macirq::tb {
namespace {

std::function<int(int, char**)> chosen_program;

// Standard output is for results.
void report(const sc_core::sc_report& message, const sc_core::sc_actions& actions) {
  if ((actions & sc_core::SC_DISPLAY) != 0) std::cerr << message.what() << '\n';
  sc_core::sc_report_handler::default_handler(message,
                                              actions & ~sc_core::sc_actions{sc_core::SC_DISPLAY});
}

}  // namespace

int kernel_main(int argc, char** argv, std::function<int(int, char**)> program) {
  setenv("SC_COPYRIGHT_MESSAGE", "DISABLE", 1);
  sc_core::sc_report_handler::set_handler(report);
  chosen_program = std::move(program);
  return sc_core::sc_elab_and_sim(argc, argv);
}

}  // namespace macirq::tb

// The kernel's copy of argv lacks the null at its end, which some argument parsers rely on.
int sc_main(int argc, char** argv) {
  std::vector<char*> arguments(argv, argv + argc);
  arguments.push_back(nullptr);
  return macirq::tb::chosen_program(argc, arguments.data());
}
