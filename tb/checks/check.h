#pragma once

#include <deque>
#include <functional>
#include <string>

#include "tb/settings/scenario.h"

namespace macirq::tb {

class Bench;

/// One thing that the OS relies on, and guest code that tries it. What is right comes from the base
/// machine and the simulator's clock, never from a changed setting or the guest's own time.
struct Check {
  /// Returns what it measured, or else calls Bench::fail.
  using Program = std::function<std::string(Bench&)>;

  std::string name;
  std::string relies_on;
  Program program;
  bool needs_os = true;
  Time limit = 1s;
  std::string skipped_because{};
  std::function<void(Scenario&)> arrange{};

  /// It runs from reset with no OS, and so works on hardware that the OS cannot start on.
  Check& bare() {
    needs_os = false;
    return *this;
  }
  Check& within(Time simulated) {
    limit = simulated;
    return *this;
  }
  Check& only_if(bool applies, const std::string& otherwise) {
    if (!applies && skipped_because.empty()) skipped_because = otherwise;
    return *this;
  }
  /// A check begins with the user's hardware and no cards or loads; `change` adds what it needs.
  Check& with(std::function<void(Scenario&)> change) {
    arrange = std::move(change);
    return *this;
  }
};

class Checks : public std::deque<Check> {
 public:
  Check& add(std::string name, std::string relies_on, Check::Program program) {
    return emplace_back(Check{std::move(name), std::move(relies_on), std::move(program)});
  }
};

/// Every check, from the wires up to the OS, so that the first to fail is the nearest to the cause.
Checks checks_for(const Scenario& scenario);

}  // namespace macirq::tb
