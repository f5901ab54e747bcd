#pragma once

#include <string>
#include <string_view>

#include <fmt/format.h>

namespace macirq::tb {

/// 128-bit FNV-1a over a series of texts. It tells contents apart, and is no defence against an
/// attacker.
class Digest {
 public:
  Digest& add(std::string_view text) {
    mix(std::to_string(text.size()) + ":");
    mix(text);
    return *this;
  }

  std::string hex() const {
    return fmt::format("{:016x}{:016x}", static_cast<std::uint64_t>(hash_ >> 64),
                       static_cast<std::uint64_t>(hash_));
  }

 private:
  void mix(std::string_view text) {
    constexpr __uint128_t prime = __uint128_t{1} << 88 | 0x13B;
    for (const char byte : text) hash_ = (hash_ ^ static_cast<unsigned char>(byte)) * prime;
  }

  __uint128_t hash_ = __uint128_t{0x6C62'272E'07BB'0142} << 64 | 0x62B8'2175'6295'C58D;
};

}  // namespace macirq::tb
