// The keyboard and the mouse, through their drivers.
#include "models/chips/hand.h"
#include "models/chips/typist.h"
#include "sw/abi/app_toolbox.h"
#include "tb/checks/groups.h"
#include "tb/settings/load.h"

namespace macirq::tb {
namespace {

constexpr Time key_period = 30ms;

// On ADB the mouse moves too, so the two must ask for service in turn.
std::string keys_arrive(Bench& bench) {
  constexpr int keys = 6;
  const Address record = bench.os.allocate(sw::event::size);
  const auto has_key = [&] {
    return sw::AppToolbox(bench.cpu).with(sw::trap::get_os_event, record,
                                          1U << raw(sw::What::key_down)) == sw::OSErr::none;
  };
  for (int n = 0; n < keys; ++n) {
    const std::string expected =
        fmt::format("an event for key {} of the typist, which is ${:02X}", n + 1, Typist::key(n));
    for (const Time end = bench.now() + 3 * key_period; !has_key(); bench.idle(Time{1ms}))
      bench.require(bench.now() < end, expected, "none in " + to_text(3 * key_period));
    const std::uint32_t code = bench.cpu.peek(record + sw::event::message) >> 8;
    bench.require(code == Typist::key(n), expected, fmt::format("one for ${:02X}", code));
  }
  return fmt::format("{} keys, in order", keys);
}

// A second hand, with the same seed, says where the first has gone.
std::string follows_the_mouse(Bench& bench) {
  constexpr int steps = 20;
  constexpr int lag = 4;  // steps: one on the wire, and a frame until the update
  const Machine& machine = bench.scenario.machine;
  Hand hand(machine.seed);
  std::vector<Point> path = {bench.cpu.peek(sw::lowmem::mouse)};
  const Time start = bench.now();
  for (int step = 1; step <= steps; ++step) {
    const Point move = hand.step();
    path.push_back(Point::at(path.back().h + move.h, path.back().v + move.v));
    bench.idle(start + machine.mouse.poll * step - bench.now());
    const Point seen = bench.cpu.peek(sw::lowmem::mouse);
    const auto is_near = [seen](Point place) {
      return std::abs(place.h - seen.h) <= 12 && std::abs(place.v - seen.v) <= 12;
    };
    bench.require(std::any_of(path.end() - std::min(step, lag) - 1, path.end(), is_near),
                  "the cursor to follow the mouse to " + to_text(path.back()),
                  "it at " + to_text(seen));
  }
  return fmt::format("through {} steps", steps);
}

void move_mouse(Scenario& scenario) {
  scenario.machine.mouse.moving = true;
  scenario.machine.mouse.poll = stock_machine(*scenario.machine.model).mouse.poll;
}

}  // namespace

void add_input_checks(Checks& checks, const Scenario& /*scenario*/) {
  checks.add("keyboard.keys", "Each key that is pressed becomes an event", keys_arrive)
      .lasting(200ms)
      .with([](Scenario& own) {
        move_mouse(own);
        own.machine.keyboard.typing = true;
        own.machine.keyboard.period = key_period;
      });
  checks.add("cursor.follows", "The cursor follows the mouse", follows_the_mouse)
      .lasting(220ms)
      .with(move_mouse);
}

}  // namespace macirq::tb
