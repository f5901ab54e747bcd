#include "tb/search/findings.h"

namespace macirq::tb {

void Findings::add(const Trial& trial, const Phasing& phasing) {
  Findings one{{}, {phasing}, 1};
  for (const auto& [name, peaks] : trial.sources) {
    one.sources[name] = {{peaks.latency.span.count(), peaks.latency.asked},
                         {peaks.response.span.count(), peaks.response.asked},
                         {peaks.lost},
                         {peaks.late}};
  }
  add(one);
}

void Findings::add(const Findings& others) {
  trials += others.trials;
  std::map<std::size_t, std::size_t> copies;
  for (const auto& [name, theirs] : others.sources) {
    for (const auto which : {&SourceFindings::latency, &SourceFindings::response,
                             &SourceFindings::lost, &SourceFindings::late}) {
      Finding& mine = sources[name].*which;
      if ((theirs.*which).most <= mine.most) continue;
      mine = theirs.*which;
      const auto [copy, is_new] = copies.emplace(mine.phasing, phasings.size());
      if (is_new) phasings.push_back(others.phasings[mine.phasing]);
      mine.phasing = copy->second;
    }
  }
}

}  // namespace macirq::tb
