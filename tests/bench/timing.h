#pragma once

#include <algorithm>
#include <chrono>
#include <functional>
#include <limits>

#include <benchmark/benchmark.h>

namespace macirq::bench {

using Seconds = std::chrono::duration<double>;

/// What is compared takes turns, and the best of each counts, so that a busy host slows neither
/// alone.
struct Shortest {
  void time(const std::function<void()>& work) {
    const auto start = std::chrono::steady_clock::now();
    work();
    seconds = std::min(seconds, Seconds(std::chrono::steady_clock::now() - start).count());
  }

  double seconds = std::numeric_limits<double>::infinity();
};

inline void five_turns(benchmark::internal::Benchmark* benchmark) {
  benchmark->Iterations(5)->Unit(benchmark::kSecond);
}

}  // namespace macirq::bench
