#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

namespace macirq::tb {

/// Maps values to the range 0 to 1.
struct Axis {
  struct Tick {
    double value;
    std::string label;
  };

  /// From 0 to a round number at or above `highest`.
  static Axis linear(double highest, const std::function<std::string(double)>& label);
  /// Whole powers of ten around the two.
  static Axis logarithmic(double lowest, double highest,
                          const std::function<std::string(double)>& label);
  /// The nth label stands at the value n. Of very many, only some are shown.
  static Axis of_labels(const std::vector<std::string>& labels);

  double share(double value) const;

  double low = 0;
  double high = 1;
  bool is_logarithmic = false;
  bool has_grid = true;
  std::vector<Tick> ticks{};
};

/// "250 ns", "1.5 ms"
std::string time_label(double nanoseconds);

/// A class of style.css.
enum class Paint : std::uint8_t { first = 0, dark_grey = 8, light_grey };
constexpr std::size_t paint_count = 8;
constexpr Paint nth_paint(std::size_t n) { return static_cast<Paint>(n % paint_count); }

/// An SVG figure. Positions are in the axes' values, and a `tip` shows on hover.
class Chart {
 public:
  Chart(std::string description, Axis across, Axis up, double height);

  void bar(double left, double right, double bottom, double top, Paint paint,
           const std::string& tip);
  void dot(double x, double y, Paint paint, const std::string& tip);
  void curve(const std::vector<std::pair<double, double>>& points, Paint paint);
  /// A dashed line from bottom to top, or between two heights.
  void limit(double x, const std::string& label) { limit(x, label, up_.low, up_.high); }
  void limit(double x, const std::string& label, double bottom, double top);
  /// A level line, with its label to the right.
  void mark(double left, double right, double y, const std::string& label);
  void label(double x, double y, const std::string& text);
  void legend(Paint paint, const std::string& text);

  std::string markup() const;

 private:
  double across(double value) const;
  double up(double value) const;
  std::string axes() const;

  std::string description_;
  Axis across_;
  Axis up_;
  double height_;
  std::string shapes_;
  std::string legend_;
};

}  // namespace macirq::tb
