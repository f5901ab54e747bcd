// What the processor takes, with handlers of the checks' own.
#include "models/chips/register_maps.h"
#include "tb/checks/groups.h"
#include "tb/checks/request_lines.h"

namespace macirq::tb {
namespace {

using Line = RequestLines::Line;
using Log = std::vector<std::string>;

constexpr Clocks a_while{2000};

class Handlers {
 public:
  explicit Handlers(Bench& bench) : lines(RequestLines(bench).lines()), bench_(bench) {
    for (std::uint8_t level = 0; level <= raw(Level::highest); ++level) {
      const auto serve = [this, level] {
        take(Level{level});
        return Exit::rte();
      };
      bench.cpu.store(sw::lowmem::vectors[vector::spurious + level],
                      bench.cpu.define("handler", Role::dispatch, serve));
    }
  }

  static std::string at(Level level) { return fmt::format("level {}", raw(level)); }

  /// After a while, the interrupts since the last call must be these.
  void expect(const Log& right, const std::string& when, Clocks wait = a_while) {
    bench_.idle(wait);
    compare(right, when);
    log.clear();
  }

  const std::vector<Line> lines;
  Log log;
  std::function<void(Level)> inside;
  bool releases_nmi = true;

 private:
  void compare(const Log& right, const std::string& when) {
    bench_.require(log == right, to_text(right) + " to be taken " + when, to_text(log));
  }

  // Ends the request that belongs at this level, as its driver would.
  void take(Level level) {
    log.push_back(at(level));
    if (log.size() > 8)
      bench_.fail("each interrupt to end when its source is cleared",
                  at(level) + " again and again");
    if (inside) inside(level);
    for (const Line& line : lines) {
      if (line.level == level && (level != Level::highest || releases_nmi))
        bench_.release(*line.wire);
    }
    bench_.cpu.spend(20_clk);
  }

  Bench& bench_;
};

std::string autovectors(Bench& bench) {
  Handlers handlers(bench);
  bench.cpu.set_mask(Level::none);
  std::vector<std::string> vectors;
  for (const Line& line : handlers.lines) {
    bench.hold(*line.wire, false);
    handlers.expect({Handlers::at(line.level)}, "for " + line.name);
    vectors.push_back(fmt::format("{} by {}", line.name, vector::autovector(line.level)));
  }
  return to_text(vectors);
}

// The compact machines' switch adds to the other levels, and so has none of its own to nest at.
std::string nesting(Bench& bench) {
  Handlers handlers(bench);
  std::vector<Line> lines = handlers.lines;
  if (!bench.model.has_encoder() && bench.scenario.machine.has_switch()) lines.pop_back();
  bench.cpu.set_mask(Level::none);
  for (const Line& first : lines) {
    for (const Line& second : lines) {
      if (&first == &second) continue;
      handlers.inside = [&](Level level) {
        if (level != first.level) return;
        bench.hold(*second.wire, false);
        bench.cpu.spend(200_clk);
        handlers.log.push_back("its end");
      };
      Log right = {Handlers::at(first.level), Handlers::at(second.level), "its end"};
      if (second.level < first.level) std::swap(right[1], right[2]);
      bench.hold(*first.wire, false);
      handlers.expect(right, fmt::format("when {} asks in {}'s handler", second.name, first.name));
    }
  }
  return fmt::format("{} pairs", lines.size() * (lines.size() - 1));
}

std::string masking(Bench& bench) {
  Handlers handlers(bench);
  for (const Line& line : handlers.lines) {
    for (std::uint8_t mask = 0; mask <= raw(Level::highest) && line.level != Level::highest;
         ++mask) {
      const Log once = {Handlers::at(line.level)};
      const bool held_off = Level{mask} >= line.level;
      const std::string when = fmt::format("for {} under mask {}", line.name, mask);
      bench.cpu.set_mask(Level{mask});
      bench.hold(*line.wire, false);
      handlers.expect(held_off ? Log{} : once, when,
                      Level{mask} == line.level ? bench.clocks_in(20ms) : a_while);
      bench.cpu.set_mask(Level::none);
      handlers.expect(held_off ? once : Log{}, when + ", once that had dropped");
    }
  }
  return "each source under each mask";
}

std::string nmi_edge(Bench& bench) {
  Handlers handlers(bench);
  handlers.releases_nmi = false;
  const Line& nmi = handlers.lines.back();
  for (int press = 0; press < 3; ++press) {
    bench.hold(*nmi.wire, false);
    handlers.expect({Handlers::at(nmi.level)}, "for one press of the NMI switch",
                    bench.clocks_in(5ms));
    for (const Line& other : handlers.lines) {
      if (&other == &nmi) continue;
      bench.board.stimulus.pulse(*other.wire, bench.cpu.clocks(), 100_clk);
      handlers.expect({}, "when " + other.name + " asks while the switch is held");
    }
    bench.release(*nmi.wire);
    handlers.expect({}, "when the switch is let go");
  }
  return "three presses gave three interrupts";
}

// These offsets reach the like register of a VIA and of the RBV.
std::string disabled_source(Bench& bench) {
  Handlers handlers(bench);
  const auto write = [&bench](std::uint32_t offset, std::uint8_t value) {
    bench.cpu.store(Cell<std::uint8_t>{bench.model.via2 + offset}, value);
  };
  const Line& via1 = handlers.lines[0];
  const Line& via2 = handlers.lines[1];
  write(rbv::enables, via::all_sources);
  if (bench.model.has_rbv()) write(rbv::slot_enables, via::summary | via::all_sources);
  bench.cpu.set_mask(Level::none);
  bench.hold(bench.board.nmrq_n(spare_slots(bench.scenario).front()), false);
  bench.hold(*via1.wire, false, 100_clk);
  handlers.expect({Handlers::at(via1.level)},
                  "for VIA1, and a slot that is disabled in " + via2.name);

  handlers.inside = [&](Level /*level*/) { write(rbv::enables, via::all_sources); };
  write(rbv::enables, via::summary | via::bit(via::Source::ca1));
  handlers.expect({Handlers::at(via2.level)}, "once that slot is enabled");
  return "level 2 came only when enabled";
}

}  // namespace

void add_interrupt_checks(Checks& checks, const Scenario& scenario) {
  const Model& model = *scenario.machine.model;
  checks
      .add("interrupts.vectors", "Each request is taken once, by its level's autovector",
           autovectors)
      .bare()
      .with_stock_vias();
  checks
      .add("interrupts.nesting", "A higher level interrupts a handler, and a lower waits", nesting)
      .bare()
      .with_stock_vias();
  checks.add("interrupts.masking", "A masked request waits, and is then taken once", masking)
      .bare()
      .with_stock_vias();
  checks
      .add("interrupts.nmi_edge", "One press of the NMI switch is one interrupt, at any mask",
           nmi_edge)
      .bare()
      .with_stock_vias()
      .only_if(scenario.machine.has_switch(), "this board has no programmer's switch")
      .only_if(model.has_encoder(), "this machine's switch can be masked");
  checks.add("interrupts.disabled", "A disabled source does not drive its level", disabled_source)
      .bare()
      .only_if(model.has_second_via(), "this machine has no VIA2")
      .only_if(!spare_slots(scenario).empty(), no_free_slot);
}

}  // namespace macirq::tb
