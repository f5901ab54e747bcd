#include "tb/html/chart.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "tb/text/text.h"

namespace macirq::tb {
namespace {

constexpr double figure_width = 860;
constexpr double left_margin = 64;
constexpr double right_margin = 30;
constexpr double top_margin = 20;
constexpr double bottom_margin = 24;

std::string class_of(Paint paint) {
  const auto number = static_cast<std::size_t>(paint);
  return number < paint_count ? fmt::format("c{}", number)
                              : fmt::format("grey{}", number - paint_count + 1);
}

std::string svg_line(double x1, double y1, double x2, double y2, const char* style) {
  return fmt::format(
      "<line class=\"{}\" x1=\"{:.1f}\" y1=\"{:.1f}\" x2=\"{:.1f}\" y2=\"{:.1f}\"/>\n", style, x1,
      y1, x2, y2);
}

std::string svg_text(double x, double y, const char* anchor, const std::string& text,
                     const char* style = "") {
  return fmt::format("<text class=\"{}\" x=\"{:.1f}\" y=\"{:.1f}\" text-anchor=\"{}\">{}</text>\n",
                     style, x, y, anchor, markup_text(text));
}

}  // namespace

Axis Axis::linear(double highest, const std::function<std::string(double)>& label) {
  const double rough = std::max(highest, 10.0) / 6;
  const double power = std::pow(10, std::floor(std::log10(rough)));
  const double step = power * (rough > 5 * power   ? 10
                               : rough > 2 * power ? 5
                               : rough > power     ? 2
                                                   : 1);
  const int steps = std::max(1, static_cast<int>(std::ceil(highest / step)));
  Axis axis{0, step * steps};
  for (int n = 0; n <= steps; ++n) axis.ticks.push_back({n * step, label(n * step)});
  return axis;
}

Axis Axis::logarithmic(double lowest, double highest,
                       const std::function<std::string(double)>& label) {
  const int first = static_cast<int>(std::floor(std::log10(lowest)));
  const int last = std::max(first + 1, static_cast<int>(std::ceil(std::log10(highest))));
  Axis axis{std::pow(10, first), std::pow(10, last), true};
  for (int power = first; power <= last; ++power)
    axis.ticks.push_back({std::pow(10, power), label(std::pow(10, power))});
  return axis;
}

Axis Axis::of_labels(const std::vector<std::string>& labels) {
  constexpr std::size_t most_shown = 12;
  Axis axis{-0.5, static_cast<double>(std::max<std::size_t>(labels.size(), 1)) - 0.5, false, false};
  for (std::size_t n = 0; n < labels.size(); n += (labels.size() + most_shown - 1) / most_shown)
    axis.ticks.push_back({static_cast<double>(n), labels[n]});
  return axis;
}

double Axis::share(double value) const {
  value = std::clamp(value, low, high);
  return is_logarithmic ? std::log(value / low) / std::log(high / low)
                        : (value - low) / (high - low);
}

std::string time_label(double nanoseconds) {
  if (nanoseconds == 0) return "0";
  if (nanoseconds < 1e3) return fmt::format("{:.4g} ns", nanoseconds);
  if (nanoseconds < 1e6) return fmt::format("{:.4g} µs", nanoseconds / 1e3);
  return nanoseconds < 1e9 ? fmt::format("{:.4g} ms", nanoseconds / 1e6)
                           : fmt::format("{:.6g} s", nanoseconds / 1e9);
}

Chart::Chart(std::string description, Axis across, Axis up, double height)
    : description_(std::move(description)),
      across_(std::move(across)),
      up_(std::move(up)),
      height_(height) {}

double Chart::across(double value) const {
  return left_margin + across_.share(value) * (figure_width - left_margin - right_margin);
}
double Chart::up(double value) const { return top_margin + (1 - up_.share(value)) * height_; }

void Chart::bar(double left, double right, double bottom, double top, Paint paint,
                const std::string& tip) {
  shapes_ += fmt::format(
      "<rect class=\"{}\" x=\"{:.2f}\" y=\"{:.2f}\" width=\"{:.2f}\" "
      "height=\"{:.2f}\"><title>{}</title></rect>\n",
      class_of(paint), across(left), up(top), across(right) - across(left), up(bottom) - up(top),
      markup_text(tip));
}

void Chart::dot(double x, double y, Paint paint, const std::string& tip) {
  shapes_ += fmt::format(
      "<circle class=\"{}\" cx=\"{:.1f}\" cy=\"{:.1f}\" r=\"3.5\"><title>{}</title></circle>\n",
      class_of(paint), across(x), up(y), markup_text(tip));
}

void Chart::curve(const std::vector<std::pair<double, double>>& points, Paint paint) {
  std::string list;
  for (const auto& [x, y] : points) list += fmt::format("{:.1f},{:.1f} ", across(x), up(y));
  shapes_.insert(0, fmt::format("<polyline class=\"{}\" points=\"{}\"/>\n", class_of(paint), list));
}

void Chart::limit(double x, const std::string& label, double bottom, double top) {
  shapes_ +=
      svg_line(across(x), up(top), across(x), up(bottom), "limit") +
      svg_text(across(x), up(top) - 6, across_.share(x) > 0.9 ? "end" : "middle", label, "limit");
}

void Chart::mark(double left, double right, double y, const std::string& label) {
  shapes_ += svg_line(across(left), up(y), across(right), up(y), "mark") +
             svg_text(across(right) + 5, up(y) + 4, "start", label, "strong");
}

void Chart::label(double x, double y, const std::string& text) {
  shapes_ += svg_text(across(x), up(y) - 6, "middle", text, "strong");
}

void Chart::legend(Paint paint, const std::string& text) {
  legend_ += fmt::format("<span><i class=\"{}\"></i>{}</span>", class_of(paint), markup_text(text));
}

std::string Chart::axes() const {
  std::string all;
  const double bottom = top_margin + height_;
  for (const auto& [value, label] : across_.ticks) {
    if (across_.has_grid)
      all += svg_line(across(value), top_margin, across(value), bottom + 3, "grid");
    all += svg_text(across(value), bottom + 17, "middle", label);
  }
  for (const auto& [value, label] : up_.ticks) {
    all += svg_line(left_margin, up(value), figure_width - right_margin, up(value), "grid") +
           svg_text(left_margin - 8, up(value) + 4, "end", label);
  }
  return all;
}

std::string Chart::markup() const {
  return fmt::format(
      "<figure><svg viewBox=\"0 0 {} {}\" role=\"img\" "
      "aria-label=\"{}\">\n{}{}</svg><figcaption>{}</figcaption></figure>\n",
      figure_width, top_margin + height_ + bottom_margin, markup_text(description_), axes(),
      shapes_, legend_);
}

}  // namespace macirq::tb
