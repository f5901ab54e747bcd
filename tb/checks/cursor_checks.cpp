#include <algorithm>

#include "models/core/big_endian.h"
#include "sw/kernel/addressing.h"
#include "tb/checks/groups.h"

namespace macirq::tb {
namespace {

using Places = std::array<Point, 8>;

// A screen full of noise, on which any pixel that the cursor leaves behind will show. A card of the
// user's is written and read over the bus, so only around the places that the cursor visits.
class NoisyScreen {
 public:
  NoisyScreen(Bench& bench, const Places& places)
      : bench_(bench),
        mode_(bench.scenario.machine.video),
        base_(mode_.base(bench.scenario.machine.ram_size)) {
    const Raster raster = mode_.raster();
    if (!mode_.is_own())
      patches_[0].resize(static_cast<std::size_t>(mode_.row_bytes()) *
                         static_cast<std::size_t>(raster.height));
    for (const Point place :
         mode_.is_own() ? std::vector(places.begin(), places.end()) : std::vector<Point>{}) {
      const auto long_at = [&](int x) {
        return std::clamp(x, 0, raster.width - 1) * raw(mode_.depth) / 32 * 4;
      };
      for (int y = std::max(place.v - 3, 0); y < std::min(place.v + 18, raster.height); ++y) {
        for (int x = long_at(place.h - 10); x <= long_at(place.h + 18); x += 4)
          patches_[y * mode_.row_bytes() + x].resize(4);
      }
    }
    std::minstd_rand random;
    bench.toolbox.hide_cursor();
    sw::reaching(bench.cpu, base_, [&] {
      for (auto& [offset, noise] : patches_) {
        for (std::uint8_t& byte : noise) byte = static_cast<std::uint8_t>(random() >> 8);
        // The top byte of a 32-bit pixel need not be stored.
        if (mode_.is_own() && mode_.depth == Depth{32}) noise.front() = 0;
        write(base_ + offset, noise);
      }
    });
    bench.toolbox.show_cursor();
  }

  /// The screen must differ from the noise around the cursor, and nowhere else.
  void require_only(std::optional<Point> cursor) {
    const std::string where = cursor ? "the cursor at " + to_text(*cursor) : "a hidden cursor";
    bool shows = false;
    for (const int offset : changed_bytes()) {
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
  using Noise = std::vector<std::uint8_t>;

  void write(Address to, const Noise& noise) const {
    if (!mode_.is_own()) return bench_.cpu.poke(to, noise);
    bench_.cpu.write(Cell<std::uint32_t>{to}, load_big_endian<4>(noise.data()));
  }

  Noise read(Address from, std::size_t size) const {
    if (!mode_.is_own()) return bench_.cpu.peek(from, static_cast<Bytes>(size));
    Noise bytes(size);
    store_big_endian<4>(bytes.data(), bench_.cpu.read(Cell<std::uint32_t>{from}));
    if (mode_.depth == Depth{32}) bytes.front() = 0;
    return bytes;
  }

  std::vector<int> changed_bytes() const {
    std::vector<int> offsets;
    sw::reaching(bench_.cpu, base_, [&] {
      for (const auto& [offset, noise] : patches_) {
        const Noise now = read(base_ + offset, noise.size());
        for (auto at = now.begin();
             (at = std::mismatch(at, now.end(), noise.begin() + (at - now.begin())).first) !=
             now.end();
             ++at)
          offsets.push_back(offset + static_cast<int>(at - now.begin()));
      }
    });
    return offsets;
  }

  Bench& bench_;
  ScreenMode mode_;
  Address base_;
  std::map<int, Noise> patches_;  // by their offsets
};

std::string leaves_no_trace(Bench& bench) {
  const Raster raster = bench.scenario.machine.video.raster();
  const int right = raster.width - 3;
  const int bottom = raster.height - 3;
  const auto inside = [&](int x, int y) {
    return Point::at(std::min(x, right), std::min(y, bottom));
  };
  const Places places = {inside(100, 100),  inside(107, 103), inside(125, 99),
                         inside(0, 0),      inside(right, 0), inside(right, bottom),
                         inside(0, bottom), inside(254, 200)};
  NoisyScreen screen(bench, places);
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
  std::function<void(Scenario&)> fit_screen = [](Scenario& /*own*/) {};
  for (const CardLoad& card : scenario.cards) {
    if (!card.is_screen) continue;
    fit_screen = only(card, scenario, true);
    checks
        .add("cursor.frame_buffer", "The card's frame buffer keeps what is written, in any size",
             frame_buffer_holds)
        .with_stock_vias()
        .with_notes()
        .with(fit_screen);
  }
  const std::vector<Depth> offered = scenario.machine.video.depths();
  for (const Depth depth : depths_of(VideoHardware::mdc824)) {
    checks
        .add(fmt::format("cursor.depth_{}", raw(depth)),
             fmt::format("The cursor shows and leaves no trace at depth {}", raw(depth)),
             leaves_no_trace)
        .with_stock_vias()
        .only_if(std::count(offered.begin(), offered.end(), depth) > 0,
                 "this video lacks that depth")
        .with([depth, fit_screen](Scenario& own) {
          fit_screen(own);
          own.machine.video.depth = depth;
        });
  }
}

}  // namespace macirq::tb
