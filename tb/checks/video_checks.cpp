#include "models/chips/register_maps.h"
#include "models/machine/address_map.h"
#include "tb/checks/groups.h"
#include "tb/checks/periodic_source.h"

namespace macirq::tb {
namespace {

PeriodicSource retrace_of(const Bench& bench) {
  const VideoConfig& video = bench.scenario.machine.video;
  return {video.name, video.slot,
          [raster = video.raster()](std::int64_t frames) { return raster.frame_start(frames); }};
}

std::string stays_disabled(Bench& bench) {
  const PeriodicSource retrace = retrace_of(bench);
  hw::Wire& line = bench.board.nmrq_n(retrace.slot);
  const auto write = [&](std::uint32_t offset, std::uint32_t value) {
    bench.cpu.store(Cell<std::uint32_t>{address_map::slot_space(retrace.slot) + offset}, value);
  };
  const auto asks = [&] {
    return bench.wait_for([&] { return !line.read(); }, retrace.periods(3));
  };
  write(mdc824::vbl_control, 0);
  bench.require(asks(), "the video card to ask while it is enabled", "no request in three frames");
  write(mdc824::vbl_control, mdc824::vbl_disabled);
  write(mdc824::vbl_clear, 1);
  bench.idle(Time{10us});
  bench.require(!asks(), "the video card's /NMRQ to stay high once it is disabled and acknowledged",
                "another request: the acknowledge turned the interrupt on again");
  return "quiet for three frames";
}

}  // namespace

void add_video_checks(Checks& checks, const Scenario& scenario) {
  const bool is_card = scenario.machine.video.is_own();
  const bool has_own_request = !scenario.machine.model->retrace_is_tick() && !is_card;
  const std::string otherwise = is_card ? "the card that is the screen has checks of its own"
                                        : "this machine's retrace is its tick";
  checks
      .add("video.rate", "The retrace request comes once a frame, with no drift",
           [](Bench& bench) { return require_steady(bench, retrace_of(bench)); })
      .within(3s)
      .of(Part::video)
      .with_stock_vias()
      .only_if(has_own_request, otherwise);
  checks
      .add("video.latched", "The retrace request lasts until it is acknowledged",
           [](Bench& bench) { return require_latched(bench, retrace_of(bench)); })
      .of(Part::video)
      .only_if(has_own_request, otherwise);
  checks
      .add("video.disabled", "Acknowledging a disabled retrace request leaves it off",
           stays_disabled)
      .bare()
      .of(Part::video)
      .only_if(scenario.machine.video.hardware == VideoHardware::mdc824,
               is_card ? otherwise : "this video has no separate controls for that");
}

}  // namespace macirq::tb
