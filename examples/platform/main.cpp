#include "platform.h"

int sc_main(int /*argc*/, char** /*argv*/) {
  tlm_utils::tlm_quantumkeeper::set_global_quantum({100, sc_core::SC_US});
  Platform platform("platform", [](auto& from, auto& to) { from.bind(to); });
  sc_core::sc_start(1, sc_core::SC_SEC);
  std::cout << platform.cpu.ticks << " timer interrupts and " << platform.cpu.frames << " frames\n";
  return 0;
}
