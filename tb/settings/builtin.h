// The machines and scenarios that are built into the program, from their TOML files.
#pragma once

#include <string_view>
#include <vector>

namespace macirq::tb {

struct Builtin {
  std::string_view name;
  std::string_view text;
};

const std::vector<Builtin>& builtin_machines();
const std::vector<Builtin>& builtin_scenarios();

}  // namespace macirq::tb
