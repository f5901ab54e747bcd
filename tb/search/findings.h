#pragma once

#include "tb/search/trial.h"

namespace macirq::tb {

/// The most that any trial gave of something, and the first that gave it.
struct Finding {
  std::int64_t most = -1;  ///< nanoseconds or requests
  Nanoseconds asked{};
  std::size_t phasing = 0;

  template <class Archive, class Self>
  static void fields(Archive& archive, Self& self) {
    archive("most", self.most);
    archive("asked", self.asked);
    archive("phasing", self.phasing);
  }
};

struct SourceFindings {
  Finding latency;
  Finding response;
  Finding lost;
  Finding late;

  const Finding& of(Measure measure) const {
    return measure == Measure::latency ? latency : response;
  }

  template <class Archive, class Self>
  static void fields(Archive& archive, Self& self) {
    archive("latency", self.latency);
    archive("response", self.response);
    archive("lost", self.lost);
    archive("late", self.late);
  }
};

/// The worst of every source, over some trials. Any trial counts for all, whatever its goal.
struct Findings {
  Named<SourceFindings> sources;
  std::vector<Phasing> phasings;
  std::int64_t trials = 0;

  void add(const Trial& trial, const Phasing& phasing);
  void add(const Findings& others);

  template <class Archive, class Self>
  static void fields(Archive& archive, Self& self) {
    archive("sources", self.sources);
    archive("phasings", self.phasings);
    archive("trials", self.trials);
  }
};

}  // namespace macirq::tb
