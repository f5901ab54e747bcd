// What a search may choose: the phase of everything that has a clock of its own, how late its
// requests are, and where the mouse goes.
#pragma once

#include "tb/results/fields.h"
#include "tb/settings/scenario.h"

namespace macirq::tb {

/// The choices for one stream.
struct Phase {
  Nanoseconds start{};
  std::vector<Nanoseconds> lateness{};  ///< as Lateness takes it
  Nanoseconds replay_from{};

  template <class Archive, class Self>
  static void fields(Archive& archive, Self& self) {
    archive("start", self.start);
    archive("lateness", self.lateness);
    archive("replay_from", self.replay_from);
  }
};

/// All the choices for one run.
struct Phasing {
  std::vector<Phase> phases{};        ///< by stream; none for the scenario as it was given
  std::vector<std::uint32_t> path{};  ///< the mouse's steps, as bits; none to go by the seed
  std::uint32_t ticks = 0;
  Seed seed{};
  Nanoseconds duration{};

  template <class Archive, class Self>
  static void fields(Archive& archive, Self& self) {
    archive("phases", self.phases);
    archive("path", self.path);
    archive("ticks", self.ticks);
    archive("seed", self.seed);
    archive("duration", self.duration);
  }
};

/// Requests that keep to one clock, and so can be moved only together.
struct Stream {
  std::string name;
  /// Null if it cannot be moved, as for RTL. All else is moved against it.
  std::function<void(Scenario&, const Phase&)> apply{};
  std::optional<Nanoseconds> period{};
  Nanoseconds jitter{};
  /// A start past this is taken back by whole periods.
  std::optional<Nanoseconds> latest{};
  /// How many requests must come before one that is to be at its worst.
  std::int64_t warm_up = 0;
  std::shared_ptr<const std::vector<Nanoseconds>> capture{};
};

class Freedom {
 public:
  /// `found_later` are the sources that only a run shows, as those of programs.
  Freedom(const Scenario& scenario, const std::vector<std::string>& found_later);

  const Scenario& scenario;
  std::vector<Stream> streams;
  std::size_t timer_clock = 0;  ///< streams that are always there
  std::size_t tick = 0;
  std::optional<std::size_t> applications;
  std::optional<std::size_t> mouse;

  /// The stream that a source or a masked section keeps to.
  std::optional<std::size_t> stream_of(const std::string& name) const;

  Scenario applied(const Phasing& phasing) const { return applied(phasing, scenario); }
  /// The same, without what a trial has no use for.
  Scenario for_trial(const Phasing& phasing) const { return applied(phasing, lean_); }

  /// The phase at which a stream's `start` for one of its requests is `at`. That request is as late
  /// as it can be and those after it are early, with `before` of them before it if there is time.
  Phase aimed(std::size_t number, Nanoseconds at, std::int64_t before) const;

  /// Moves a stream against all the others. Returns how far those have moved in its stead.
  Nanoseconds shift(Phasing& phasing, std::size_t stream, Nanoseconds by) const;
  void shift_all(Phasing& phasing, Nanoseconds by) const;

  /// Steps that take the cursor `offset` pixels to the right, and keep it as busy as it can be.
  std::vector<std::uint32_t> path_to(int offset) const;

 private:
  Scenario applied(const Phasing& phasing, Scenario phased) const;
  std::size_t add(Stream stream);
  void add_devices();
  void add_loads();
  void settle(std::size_t number, Phase& phase) const;

  Scenario lean_;
  std::map<std::string, std::size_t> owners_;
};

}  // namespace macirq::tb
