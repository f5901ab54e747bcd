#pragma once

#include <string>

#include "models/core/random.h"

namespace macirq::test {

/// A scenario in TOML with any machine and any mix of sources, which seldom overloads it.
std::string random_load(Seed seed);

}  // namespace macirq::test
