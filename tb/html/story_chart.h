#pragma once

#include <map>

#include "tb/html/chart.h"
#include "tb/results/run_source.h"

namespace macirq::tb {

/// A page draws no more sources than this.
constexpr std::size_t most_sources_drawn = 24;

/// Timelines of single waits. A cause keeps its colour in all that one of these draws.
class StoryCharts {
 public:
  Chart of(const std::string& source, const WorstRequest& request,
           std::optional<Nanoseconds> deadline);

 private:
  Paint paint_of(const std::string& cause);

  std::map<std::string, Paint> paints_{{"hardware", Paint::dark_grey},
                                       {"dispatch", Paint::light_grey}};
};

/// A dashed line, if the deadline is within the axis.
void mark_deadline(Chart& chart, std::optional<Nanoseconds> deadline, const Axis& axis);

}  // namespace macirq::tb
