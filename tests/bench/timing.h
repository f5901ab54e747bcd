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

/// How many times as long `work` takes as `baseline`.
inline double time_ratio(benchmark::State& state, const std::function<void()>& work,
                         const std::function<void()>& baseline) {
  Shortest first;
  Shortest second;
  while (state.KeepRunning()) {
    second.time(baseline);
    first.time(work);
  }
  return first.seconds / second.seconds;
}

inline void one_turn(benchmark::internal::Benchmark* benchmark) {
  benchmark->Iterations(1)->Unit(benchmark::kSecond);
}
inline void many_turns(benchmark::internal::Benchmark* benchmark) {
  benchmark->Iterations(20)->Unit(benchmark::kSecond);
}
inline void five_turns(benchmark::internal::Benchmark* benchmark) {
  benchmark->Iterations(5)->Unit(benchmark::kSecond);
}

}  // namespace macirq::bench
