// One run of a search, and what it tells of where to go next.
#pragma once

#include "tb/search/freedom.h"

namespace macirq::tb {

enum class Measure : std::uint8_t { latency, response };

/// What a search tries to make long.
struct Goal {
  std::string source;
  Measure measure;
};

/// The longest of something in a run. A request that was not done with counts with its age.
struct Peak {
  Nanoseconds span{-1};
  Nanoseconds asked{};

  template <class Archive, class Self>
  static void fields(Archive& archive, Self& self) {
    archive("span", self.span);
    archive("asked", self.asked);
  }
};

struct Peaks {
  Peak latency;
  Peak response;
  std::int64_t lost = 0;
  std::int64_t late = 0;

  const Peak& of(Measure measure) const { return measure == Measure::latency ? latency : response; }

  template <class Archive, class Self>
  static void fields(Archive& archive, Self& self) {
    archive("latency", self.latency);
    archive("response", self.response);
    archive("lost", self.lost);
    archive("late", self.late);
  }
};

/// A moment at which it matters whether another request comes just before or just after.
struct Mark {
  enum class Kind : std::uint8_t {
    request,
    poll,       ///< a dispatcher chooses what to serve
    closing,    ///< the OS masks all interrupts
    turn,       ///< an application gets the processor
    odd_stack,  ///< a trap runs on a stack at which interrupts take longer
  };
  Kind kind{};
  std::size_t stream = 0;  ///< whose request it is, or for whose sake the code runs
  Nanoseconds at{};
  Nanoseconds length{};     ///< for which what then comes is held up
  std::int64_t number = 0;  ///< of a request: how many of the stream's had been served before

  template <class Archive, class Self>
  static void fields(Archive& archive, Self& self) {
    archive("kind", self.kind);
    archive("stream", self.stream);
    archive("at", self.at);
    archive("length", self.length);
    archive("number", self.number);
  }
};

struct Trial {
  Named<Peaks> sources;
  Peak peak;                ///< of the goal; its span is negative if the source never asked
  std::vector<Mark> marks;  ///< some of those near it, in order of time

  template <class Archive, class Self>
  static void fields(Archive& archive, Self& self) {
    archive("sources", self.sources);
    archive("peak", self.peak);
    archive("marks", self.marks);
  }
};

/// Simulates in the calling process, which must be a worker. The marks are those around the goal's
/// peak, or around `otherwise` if it has none. A run that is cut short tells nothing.
Trial run_trial(const Freedom& freedom, const Phasing& phasing, const Goal& goal,
                Nanoseconds otherwise = {});

}  // namespace macirq::tb
