#include <algorithm>

#include "sw/kernel/addressing.h"
#include "tb/checks/groups.h"

namespace macirq::tb {
namespace {

class NoisyScreen {
 public:
  explicit NoisyScreen(Bench& bench)
      : bench_(bench),
        mode_(bench.scenario.machine.video),
        base_(mode_.base(bench.scenario.machine.ram_size)),
        noise_(static_cast<std::size_t>(mode_.row_bytes() * mode_.raster().height)) {
    std::minstd_rand random;
    for (std::uint8_t& byte : noise_) byte = static_cast<std::uint8_t>(random() >> 8);
    bench.toolbox.hide_cursor();
    sw::reaching(bench.cpu, base_, [&] { bench.cpu.poke(base_, noise_); });
    bench.toolbox.show_cursor();
  }

  /// The screen must differ from the noise around the cursor, and nowhere else.
  void require_only(std::optional<Point> cursor) {
    std::vector<std::uint8_t> now;
    sw::reaching(bench_.cpu, base_,
                 [&] { now = bench_.cpu.peek(base_, static_cast<Bytes>(noise_.size())); });
    const std::string where = cursor ? "the cursor at " + to_text(*cursor) : "a hidden cursor";
    bool shows = false;
    for (auto at = now.begin();
         (at = std::mismatch(at, now.end(), noise_.begin() + (at - now.begin())).first) !=
         now.end();
         ++at) {
      const auto offset = static_cast<int>(at - now.begin());
      const Point place =
          Point::at(offset % mode_.row_bytes() * 8 / raw(mode_.depth), offset / mode_.row_bytes());
      shows = cursor && place.v >= cursor->v - 1 && place.v < cursor->v + 15 &&
              place.h >= cursor->h - 8 && place.h < cursor->h + 15;
      if (!shows)
        bench_.fail("a clean screen with " + where, "a changed pixel at " + to_text(place));
    }
    bench_.require(shows || !cursor, "to see " + where, "no pixel of it");
  }

 private:
  Bench& bench_;
  ScreenMode mode_;
  Address base_;
  std::vector<std::uint8_t> noise_;
};

std::string leaves_no_trace(Bench& bench) {
  NoisyScreen screen(bench);
  const Raster raster = bench.scenario.machine.video.raster();
  const int right = raster.width - 3;
  const int bottom = raster.height - 3;
  const std::array<Point, 8> places = {
      Point::at(100, 100), Point::at(107, 103),      Point::at(125, 99),   Point::at(0, 0),
      Point::at(right, 0), Point::at(right, bottom), Point::at(0, bottom), Point::at(254, 200)};
  for (const Point place : places) {
    bench.toolbox.warp_mouse(place);
    bench.require(bench.wait_for([&] { return bench.cpu.peek(sw::lowmem::crsr_new) == 0; }, 60ms),
                  "the next retrace to move the cursor", "no update in 60 ms");
    screen.require_only(place);
  }
  bench.toolbox.hide_cursor();
  screen.require_only(std::nullopt);
  return "8 moves, the corners among them";
}

}  // namespace

void add_cursor_checks(Checks& checks, const Scenario& scenario) {
  const std::vector<Depth> offered = depths_of(scenario.machine.video.hardware);
  for (const Depth depth : depths_of(VideoHardware::mdc824)) {
    checks
        .add(fmt::format("cursor.depth_{}", raw(depth)),
             fmt::format("The cursor shows and leaves no trace at depth {}", raw(depth)),
             leaves_no_trace)
        .with_stock_vias()
        .only_if(depth <= offered.back(), "this video lacks that depth")
        .with([depth](Scenario& own) { own.machine.video.depth = depth; });
  }
}

}  // namespace macirq::tb
