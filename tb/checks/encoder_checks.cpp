// Each of these plays a pattern on the encoder's inputs, under a monitor that judges /IPL.
#include <numeric>

#include "models/core/random.h"
#include "tb/checks/groups.h"
#include "tb/checks/request_lines.h"

namespace macirq::tb {
namespace {

using Set = RequestLines::Set;

constexpr Clocks brief{10};  // long enough to show a level that is late
constexpr Clocks steady{300};

class Player {
 public:
  explicit Player(Bench& bench) : lines(bench), bench_(bench) {
    watch_ipl(bench);
    next_ = bench.cpu.clocks() + brief;
  }

  void ask(Set asking, Clocks length) {
    for (std::size_t n = 0; n < lines.lines().size(); ++n) {
      if (((asking ^ asking_) >> n & 1) == 0) continue;
      bench_.board.stimulus.hold(*lines.lines()[n].wire, (asking >> n & 1) == 0, next_);
    }
    changes_ += asking != asking_ ? 1 : 0;
    asking_ = asking;
    next_ += length;
  }
  void toggle(unsigned line, Clocks length) { ask(asking_ ^ 1U << line, length); }

  std::string play() {
    ask(0, steady);
    // As one instruction, or the quick presses of the switch would nest without end.
    bench_.cpu.instruction([this] { bench_.cpu.idle_until(next_); });
    return fmt::format("/IPL was right through {} changes", changes_);
  }

  const RequestLines lines;
  const unsigned count = static_cast<unsigned>(lines.lines().size());

 private:
  Bench& bench_;
  Set asking_ = 0;
  Clocks next_{};
  int changes_ = 0;
};

std::string each_alone(Bench& bench) {
  Player player(bench);
  std::vector<std::string> levels;
  for (unsigned n = 0; n < player.count; ++n) {
    player.ask(1U << n, steady);
    player.ask(0, steady);
    const RequestLines::Line& line = player.lines.lines()[n];
    levels.push_back(fmt::format("{} at {}", line.name, raw(line.level)));
  }
  player.play();
  return to_text(levels);
}

std::string every_pair_of_combinations(Bench& bench) {
  Player player(bench);
  for (Set from = 0; from <= player.lines.all(); ++from) {
    for (Set to = 0; to <= player.lines.all(); ++to) {
      player.ask(from, steady);
      player.ask(to, steady);
    }
  }
  return player.play();
}

std::string every_order(Bench& bench) {
  Player player(bench);
  std::vector<unsigned> arrivals(player.count);
  std::iota(arrivals.begin(), arrivals.end(), 0);
  std::vector<unsigned> departures = arrivals;
  do {
    do {
      for (const unsigned line : arrivals) player.toggle(line, brief);
      for (const unsigned line : departures) player.toggle(line, brief);
    } while (std::next_permutation(departures.begin(), departures.end()));
  } while (std::next_permutation(arrivals.begin(), arrivals.end()));

  // Then every series of six comings and goings.
  const auto series_count = static_cast<unsigned>(std::pow(player.count, 6));
  for (unsigned series = 0; series < series_count; ++series) {
    for (unsigned step = 1; step < series_count; step *= player.count) {
      player.toggle(series / step % player.count, brief);
    }
    player.ask(0, brief);
  }
  return player.play();
}

std::string close_together(Bench& bench) {
  Player player(bench);
  Random random(Seed{1}, "encoder");
  for (int change = 0; change < 30'000; ++change) {
    const Clocks length{random.between(1, 8)};
    if (random.between(0, 1) == 0) {
      player.toggle(static_cast<unsigned>(random.between(0, player.count - 1)), length);
    } else {
      player.ask(static_cast<Set>(random.between(0, player.lines.all())), length);
    }
  }
  return player.play();
}

std::string nothing_sticks(Bench& bench) {
  Player player(bench);
  for (Set asking = 1; asking <= player.lines.all(); ++asking) {
    for (const Clocks length : {1_clk, 2_clk, 3_clk, steady}) {
      player.ask(asking, length);
      player.ask(0, steady);
    }
  }
  player.ask(0, bench.clocks_in(150ms));
  return player.play();
}

std::string held_for_long(Bench& bench) {
  Player player(bench);
  for (Set asking = 1; asking <= player.lines.all(); ++asking) {
    player.ask(asking, bench.clocks_in(20ms));
    player.ask(0, steady);
  }
  return player.play();
}

}  // namespace

void add_encoder_checks(Checks& checks, const Scenario& /*scenario*/) {
  const auto add = [&checks](const char* name, const char* relies_on,
                             const Check::Program& program) {
    checks.add(name, relies_on, program)
        .bare()
        .with_stock_vias()
        .of(Part::encoder)
        .after({"encoder.levels", "encoder.combinations"});
  };
  add("encoder.levels", "Each source alone interrupts at its own level", each_alone);
  add("encoder.combinations", "Of any sources together, the highest wins",
      every_pair_of_combinations);
  add("encoder.release", "With no request, /IPL returns to 0 and stays there", nothing_sticks);
  add("encoder.orders", "The order in which requests come and go does not matter", every_order);
  add("encoder.glitches", "No quick change shows a level that nobody asked for", close_together);
  add("encoder.held", "A request stays on /IPL through a mask of 20 ms", held_for_long);
}

}  // namespace macirq::tb
