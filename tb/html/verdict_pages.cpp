#include <utility>

#include <fmt/format.h>

#include "tb/html/page.h"
#include "tb/html/pages.h"
#include "tb/report/terminal.h"
#include "tb/report/verdicts.h"

namespace macirq::tb {

std::string validation_page(const ValidationResult& result) {
  using Tone = Page::Tone;
  Page page("Validation of " + result.setting("machine"), tally(result) + ".", result);
  std::vector<Page::Row> rows;
  bool has_told_first = false;
  for (const CheckResult& check : result.checks) {
    const bool has_failed = check.status == CheckStatus::fail;
    const std::string waveform = check.waveform ? " Its waveform is " + *check.waveform + "." : "";
    if (has_failed && !std::exchange(has_told_first, true)) {
      page.paragraph(fmt::format("The first failure is the nearest to the cause. {}: {}{}",
                                 check.name, check.detail, waveform),
                     Tone::alert);
    }
    rows.push_back({{name_of(check.status), has_failed                          ? Tone::bad
                                            : check.status == CheckStatus::pass ? Tone::good
                                                                                : Tone::note},
                    check.name,
                    check.relies_on,
                    {check.waiver ? check.detail + " Waived: " + *check.waiver : check.detail,
                     has_failed ? Tone::plain : Tone::note}});
  }
  for (const Warning& warning : result.warnings)
    page.paragraph("Warning: " + warning.detail + ".", Tone::alert);
  page.table({"verdict", "check", "the OS relies on this", "seen"}, rows, 4);
  page.settings(result);
  return page.str();
}

std::string comparison_page(const Comparison& result) {
  using Tone = Page::Tone;
  Page page("Two results of " + result.compared + ", compared", "", result);
  page.paragraph(comparison_verdict(result) + ".",
                 result.regressions == 0 ? Tone::good : Tone::alert);

  for (const Warning& warning : result.warnings) page.paragraph(warning.detail, Tone::alert);

  std::vector<Page::Row> changes;
  for (const ChangedFigure& change : result.changes) {
    const std::vector<std::string> cells = cells_of_change(change);
    const ChangeVerdict verdict = change.verdict;
    changes.emplace_back(cells.begin(), cells.end()).back() = {
        name_of(verdict), verdict == ChangeVerdict::regression ? Tone::bad
                          : verdict == ChangeVerdict::better   ? Tone::good
                                                               : Tone::note};
  }
  page.heading("Figures");
  changes.empty()
      ? page.paragraph("None changed.")
      : page.table({"of", "figure", "before", "after", "change", "verdict"}, changes, 2);
  page.paragraph(noise_note(result), Tone::note);

  std::vector<Page::Row> settings;
  for (const ChangedSetting& setting : result.settings)
    settings.push_back({setting.key, text(setting.before), text(setting.after)});
  page.heading("Settings");
  settings.empty() ? page.paragraph("None changed.")
                   : page.table({"setting", "before", "after"}, settings, 3);

  page.paragraph("Both results rest on fitted and assumed figures, which each lists as its basis.",
                 Tone::note);
  return page.str();
}

}  // namespace macirq::tb
