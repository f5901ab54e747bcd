// All that differs between the plain tests and those under the sanitizers.
#include "tests/support/program.h"

namespace macirq::test {

const char* program_under_test() { return MACIRQ_PROGRAM; }

bool is_sanitized() {
#ifdef __SANITIZE_ADDRESS__
  return true;
#else
  return false;
#endif
}

}  // namespace macirq::test
