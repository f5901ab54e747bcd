#include <fmt/core.h>

#include "tb/html/page.h"
#include "tb/html/pages.h"
#include "tb/report/figures.h"
#include "tb/report/terminal.h"
#include "tb/report/verdicts.h"

namespace macirq::tb {

std::string validation_page(const Json& result) {
  using Tone = Page::Tone;
  Page page("Validation of " + text(result["config"]["machine"]),
            fmt::format("{} passed, {} failed, {} skipped.", count_checks(result, "pass"),
                        count_checks(result, "fail"), count_checks(result, "skip")),
            result);
  std::vector<Page::Row> rows;
  bool has_told_first = false;
  for (const Json& check : result["checks"]) {
    const bool has_failed = check["status"] == "fail";
    const std::string waveform =
        check.contains("waveform") ? " Its waveform is " + text(check["waveform"]) + "." : "";
    if (has_failed && !std::exchange(has_told_first, true)) {
      page.paragraph(fmt::format("The first failure is the nearest to the cause. {}: {}{}",
                                 text(check["name"]), text(check["detail"]), waveform),
                     Tone::alert);
    }
    rows.push_back({{text(check["status"]), has_failed                  ? Tone::bad
                                            : check["status"] == "pass" ? Tone::good
                                                                        : Tone::note},
                    text(check["name"]),
                    text(check["relies_on"]),
                    {text(check["detail"]), has_failed ? Tone::plain : Tone::note}});
  }
  page.table({"verdict", "check", "the OS relies on this", "seen"}, rows, 4);
  page.settings(result);
  return page.str();
}

std::string comparison_page(const Json& result) {
  using Tone = Page::Tone;
  Page page("Two results of " + text(result["compared"]) + ", compared", "", result);
  page.paragraph(comparison_verdict(result) + ".",
                 result["regressions"] == 0 ? Tone::good : Tone::alert);

  std::vector<Page::Row> changes;
  for (const Json& change : result["changes"]) {
    const std::vector<std::string> cells = cells_of_change(change);
    const Json& verdict = change["verdict"];
    changes.emplace_back(cells.begin(), cells.end()).back() = {text(verdict),
                                                               verdict == "regression" ? Tone::bad
                                                               : verdict == "better"   ? Tone::good
                                                                                     : Tone::note};
  }
  page.heading("Figures");
  changes.empty()
      ? page.paragraph("None changed.")
      : page.table({"of", "figure", "before", "after", "change", "verdict"}, changes, 2);

  std::vector<Page::Row> settings;
  for (const Json& setting : result["settings"])
    settings.push_back({text(setting["key"]), text(setting["before"]), text(setting["after"])});
  page.heading("Settings");
  settings.empty() ? page.paragraph("None changed.")
                   : page.table({"setting", "before", "after"}, settings, 3);

  page.paragraph("Both results rest on fitted and assumed figures, which each lists as its basis.",
                 Tone::note);
  return page.str();
}

}  // namespace macirq::tb
