#pragma once

#include <cstdint>
#include <random>
#include <string_view>
#include <vector>

namespace macirq {

enum class Seed : std::uint32_t {};

/// A stream of numbers that depends on the seed and its owner's name alone, so that adding one
/// device to a scenario leaves the others as they were. The standard's distributions differ
/// between libraries, so none is used.
class Random {
 public:
  Random(Seed seed, std::string_view owner) : engine_(seeded(seed, owner)) {}

  /// A number from `low` to `high`, both included.
  std::int64_t between(std::int64_t low, std::int64_t high) {
    return low + static_cast<std::int64_t>(engine_() % static_cast<std::uint64_t>(high - low + 1));
  }

 private:
  static std::mt19937_64 seeded(Seed seed, std::string_view owner) {
    std::vector<std::uint32_t> words{static_cast<std::uint32_t>(seed)};
    for (const char letter : owner) words.push_back(static_cast<unsigned char>(letter));
    std::seed_seq sequence(words.begin(), words.end());
    return std::mt19937_64(sequence);
  }

  std::mt19937_64 engine_;
};

}  // namespace macirq
