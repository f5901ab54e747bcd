// What `compare` looks at in each kind of result.
#pragma once

#include "tb/results/comparison.h"
#include "tb/results/result_file.h"

namespace macirq::tb {

/// One thing that a result says. Of numbers, more is worse.
struct Figure {
  std::string subject;
  std::string name;
  Scalar value;
  /// Whether sampling can explain it, if it is worse than the other result's.
  bool may_be_noise = false;
  double per = 1;  ///< what a count is judged against, so that runs may differ in length
  /// Of a verdict: 0 is the best, and one that says nothing, such as a skip, has none.
  std::optional<int> severity{};
};
using Figures = std::vector<Figure>;

inline Figure verdict_figure(std::string subject, std::string name, std::string verdict,
                             std::optional<int> severity) {
  return {std::move(subject), std::move(name), std::move(verdict), false, 1, severity};
}

/// The figures of `result`, for comparing with those of `other`. `comparison` has its tolerance and
/// settings.
Figures figures_of(const RunResult& result, const RunResult& other, const Comparison& comparison);

/// For a kind whose figures are exact.
template <class Result>
Figures figures_of(const Result& result, const Result& /*other*/,
                   const Comparison& /*comparison*/) {
  return exact_figures(result);
}

Figures exact_figures(const WorstResult& worst);
Figures exact_figures(const CursorResult& cursor);
Figures exact_figures(const ValidationResult& validation);

}  // namespace macirq::tb
