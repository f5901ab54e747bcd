#pragma once

#include <functional>
#include <map>

#include "tb/html/page.h"
#include "tb/results/run_source.h"

namespace macirq::tb {

/// Sources in the order in which a page draws them: those of most concern, and then by their waits.
using Ranking =
    std::multimap<std::pair<bool, std::optional<Nanoseconds>>, std::string, std::greater<>>;

/// Gives each of the first sources a heading and calls `draw` with its name.
void draw_each(Page& page, const Ranking& ranking,
               const std::function<void(const std::string&)>& draw);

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
