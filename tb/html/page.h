#pragma once

#include "tb/html/chart.h"
#include "tb/results/heading.h"

namespace macirq::tb {

/// A self-contained HTML page. Whatever it is given is text, and never markup.
class Page {
 public:
  enum class Tone : std::uint8_t { plain, note, good, bad, alert };

  struct Cell {
    Cell(std::string its_text, Tone its_tone = Tone::plain)
        : text(std::move(its_text)), tone(its_tone) {}  // NOLINT(google-explicit-constructor)
    std::string text;
    Tone tone;
  };
  using Row = std::vector<Cell>;

  /// It begins with what the reader must not miss: that the result is partial, and its violations.
  Page(const std::string& title, const std::string& summary, const Heading& result);

  void heading(const std::string& text, int level = 2);
  void paragraph(const std::string& text, Tone tone = Tone::plain);
  /// The first `text_columns` are aligned left, and the others right.
  void table(const std::vector<std::string>& header, const std::vector<Row>& rows,
             std::size_t text_columns = 1);
  void figure(const Chart& chart) { body_ += chart.markup(); }

  /// What the figures rest on, and every setting with its origin, if the result knows that.
  void settings(const Heading& result);

  std::string str() const;

 private:
  std::string title_;
  std::string body_;
};

}  // namespace macirq::tb
