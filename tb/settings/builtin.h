// The files that are built into the program, so that it runs from anywhere.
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

/// RTL, what that is built with, or test vectors, by its path in the project.
std::string_view builtin_file(std::string_view path);

}  // namespace macirq::tb
