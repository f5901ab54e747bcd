#pragma once

#include <chrono>
#include <optional>
#include <string>

namespace macirq::tb {

/// One line on standard error, if that is a terminal and the work has taken a second. It is wiped
/// at the end. A worker shows none.
class Progress {
 public:
  /// How often show() wants to be called.
  static constexpr std::chrono::milliseconds period{200};

  explicit Progress(std::string doing) : doing_(std::move(doing)) {}
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  /// `done` is from 0 to 1. Without it, the line gives the time so far and not the time left.
  void show(std::optional<double> done = std::nullopt);

 private:
  using HostClock = std::chrono::steady_clock;

  std::string doing_;
  HostClock::time_point start_ = HostClock::now();
  HostClock::time_point next_ = start_ + std::chrono::seconds{1};
  bool is_shown_ = false;
};

}  // namespace macirq::tb
