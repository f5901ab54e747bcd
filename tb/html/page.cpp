#include "tb/html/page.h"

#include <fmt/format.h>

#include "tb/report/figures.h"
#include "tb/settings/builtin.h"
#include "tb/settings/text.h"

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

std::string typed_settings(const Json& result) {
  std::vector<std::string> typed;
  for (const Json& origin : result.value("origins", Json::object())) {
    if (text(origin["source"]).rfind("--set ", 0) == 0) typed.push_back(text(origin["source"]));
  }
  return fmt::format("{}", fmt::join(typed, " "));
}

// A merged sweep knows only which figures are not facts.
Json origin_of(const std::string& key, const Json& result) {
  if (result.contains("origins") && result["origins"].contains(key)) return result["origins"][key];
  for (const auto& [origin, keys] : result["basis"].items()) {
    if (std::find(keys.begin(), keys.end(), key) != keys.end())
      return {{"origin", origin}, {"source", ""}};
  }
  return {{"origin", ""}, {"source", ""}};
}

}  // namespace

Page::Page(const std::string& title, const std::string& summary, const Json& result)
    : title_(title) {
  heading(title, 1);
  paragraph(summary, Tone::note);
  paragraph(typed_settings(result), Tone::note);
  if (is_partial(result))
    paragraph("This result is partial: the work was interrupted, or parts of it are missing.",
              Tone::alert);
  for (const Json& violation : result.value("violations", Json::array())) {
    paragraph(fmt::format("{} at {}: {}", text(violation["rule"]), moment(violation["at_ns"]),
                          text(violation["detail"])),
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

void Page::settings(const Json& result) {
  heading("What this rests on");
  paragraph(basis_note(result));
  std::vector<Row> chosen;
  std::vector<Row> others;
  for (const auto& [key, value] : result["config"].items()) {
    const Json origin = origin_of(key, result);
    const bool is_chosen = origin["origin"] == "chosen" && origin["source"] != "default";
    (is_chosen || origin["origin"] == "fitted" ? chosen : others)
        .push_back(
            {key, text(value), text(origin["origin"]), {text(origin["source"]), Tone::note}});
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
