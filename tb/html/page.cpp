#include "tb/html/page.h"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "tb/report/figures.h"
#include "tb/settings/builtin.h"
#include "tb/text/text.h"

namespace macirq::tb {
namespace {

const char* class_of(Page::Tone tone) {
  constexpr std::array<const char*, 5> classes = {"", "note", "good", "bad", "alert"};
  return classes.at(raw(tone));
}

bool has_long_word(const std::string& text) {
  const std::vector<std::string> words = split_at(text, ' ');
  return std::any_of(words.begin(), words.end(),
                     [](const std::string& word) { return word.size() > 32; });
}

std::string typed_settings(const Heading& result) {
  std::vector<std::string> typed;
  for (const auto& [key, provenance] : result.origins) {
    if (provenance.source.rfind("--set ", 0) == 0) typed.push_back(provenance.source);
  }
  return fmt::format("{}", fmt::join(typed, " "));
}

// A merged sweep knows only which figures are not facts.
Named<Provenance> known_origins(const Heading& result) {
  if (!result.origins.empty()) return result.origins;
  Named<Provenance> origins;
  for (const std::string& key : result.basis.fitted) origins[key].origin = Origin::fitted;
  for (const std::string& key : result.basis.assumed) origins[key].origin = Origin::assumed;
  for (const std::string& key : result.basis.recalled) origins[key].origin = Origin::recalled;
  return origins;
}

}  // namespace

Page::Page(const std::string& title, const std::string& summary, const Heading& result)
    : title_(title) {
  heading(title, 1);
  paragraph(summary, Tone::note);
  paragraph(typed_settings(result), Tone::note);
  if (result.partial)
    paragraph("This result is partial: the work was interrupted, or parts of it are missing.",
              Tone::alert);
  for (const ViolationResult& violation : result.violations) {
    paragraph(fmt::format("{} at {}: {}", violation.rule, moment(violation.at), violation.detail),
              Tone::alert);
  }
}

void Page::heading(const std::string& text, int level) {
  body_ += fmt::format("<h{0}>{1}</h{0}>\n", level, markup_text(text));
}

void Page::paragraph(const std::string& text, Tone tone) {
  if (!text.empty())
    body_ += fmt::format("<p class=\"{}\">{}</p>\n", class_of(tone), markup_text(text));
}

void Page::table(const std::vector<std::string>& header, const std::vector<Row>& rows,
                 std::size_t text_columns) {
  const auto add_row = [&](const char* tag, const Row& row) {
    body_ += "<tr>";
    for (std::size_t n = 0; n < row.size(); ++n) {
      const std::string classes =
          trimmed(std::string(n < text_columns ? "left " : "") +
                  (has_long_word(row[n].text) ? "long " : "") + class_of(row[n].tone));
      body_ +=
          fmt::format("<{0}{1}>{2}</{0}>", tag, classes.empty() ? "" : " class=\"" + classes + "\"",
                      markup_text(row[n].text));
    }
    body_ += "</tr>\n";
  };
  body_ += "<div class=\"scroll\"><table><thead>";
  add_row("th", {header.begin(), header.end()});
  body_ += "</thead><tbody>\n";
  for (const Row& row : rows) add_row("td", row);
  body_ += "</tbody></table></div>\n";
}

void Page::settings(const Heading& result) {
  heading("What this rests on");
  paragraph(basis_note(result));
  std::vector<Row> chosen;
  std::vector<Row> others;
  const Named<Provenance> origins = known_origins(result);
  for (const auto& [key, value] : result.config) {
    const Provenance* known = origins.find(key);
    if (known == nullptr) {
      others.push_back({key, text(value), {""}, {"", Tone::note}});
      continue;
    }
    const auto& [origin, source] = *known;
    const bool is_chosen = origin == Origin::chosen && source != "default";
    (is_chosen || origin == Origin::fitted ? chosen : others)
        .push_back({key, text(value), name_of(origin), {source, Tone::note}});
  }
  const std::vector<std::string> header = {"setting", "value", "origin", "source"};
  table(header, chosen, header.size());
  body_ += fmt::format("<details><summary>The other {} settings</summary>\n", others.size());
  table(header, others, header.size());
  body_ += "</details>\n";
}

std::string Page::str() const {
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<title>{} - macirq</title>
<style>
{}</style></head><body>
{}</body></html>
)",
                     markup_text(title_), builtin_file("tb/html/style.css"), body_);
}

}  // namespace macirq::tb
