// Ctrl-C asks the work to end early and keep what it has; a second one gives it up.
#pragma once

#include <stdexcept>

namespace macirq::tb {

/// From now on, SIGINT and SIGTERM ask and do not kill.
void catch_interruption();

/// Workers see it too.
bool is_interrupted();

struct GivenUp : std::runtime_error {
  GivenUp() : std::runtime_error("interrupted; nothing was written") {}
};

/// Throws GivenUp if the user has asked twice.
void give_up_if_told();

}  // namespace macirq::tb
