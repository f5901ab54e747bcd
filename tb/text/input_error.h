#pragma once

#include <stdexcept>
#include <string>

namespace macirq::tb {

/// Where some input stands: "file.toml:12", or an option as it was typed.
struct Place {
  std::string text;
};

/// Something that the user gave cannot be used. The program says why and exits with status 2.
class InputError : public std::runtime_error {
 public:
  InputError(const Place& place, const std::string& cause)
      : std::runtime_error(place.text + ": " + cause) {}
  /// From another's what().
  explicit InputError(const std::string& message) : std::runtime_error(message) {}
};

}  // namespace macirq::tb
