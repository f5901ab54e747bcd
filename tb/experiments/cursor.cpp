#include "tb/experiments/cursor.h"

#include "tb/experiments/observed_run.h"
#include "tb/measure/cursor_meter.h"
#include "tb/rtl/with_rtl.h"
#include "tb/settings/card_driver.h"
#include "tb/settings/input_error.h"

namespace macirq::tb {
namespace {

constexpr int alignments = 32;  // of a 1-bit pixel within a long; deeper ones repeat sooner
constexpr std::string_view probe_name = "probe";

Time frame_time(const Scenario& scenario) { return scenario.machine.video.raster().frame_start(1); }

// Moves the cursor once a frame, well inside the screen. The stride is prime to the alignments, so
// any 32 moves in a row visit each once.
void sweep_positions(Platform& platform) {
  for (int move = 0;; ++move) {
    const int turn = move % alignments;
    platform.toolbox.warp_mouse(
        Point::at(64 + turn * 13 % alignments + turn % 8 * alignments, 40 + turn * 7));
    while (platform.cpu.load(sw::lowmem::crsr_new) != 0) platform.cpu.spend(2000_clk);
  }
}

// A card whose requests slide against the frame by one period over the run, so that between them
// they meet every phase of the update. The period leaves its own handler time to end.
std::optional<CardLoad> probe_for(const Scenario& scenario) {
  const Machine& machine = scenario.machine;
  const auto is_free = [&scenario](Slot slot) { return !scenario.occupies(slot); };
  const auto slot = std::find_if(machine.model->slots.begin(), machine.model->slots.end(), is_free);
  if (slot == machine.model->slots.end()) return std::nullopt;

  const std::int64_t frames = scenario.duration / frame_time(scenario);
  const Time spacing = std::max<Time>(
      Clock(machine.cpu_clock).edge(800_clk * (3 + raw(machine.ram_wait_states))), 250us);
  const std::int64_t per_frame = std::max<std::int64_t>(frame_time(scenario) / spacing, 1);
  CardLoad probe;
  probe.name = probe_name;
  probe.slot = *slot;
  probe.period = frame_time(scenario) * frames / (per_frame * frames + 1);
  complete_driver(probe, machine.nubus_clock);
  return probe;
}

Json describe(const CursorMeter& meter, const Scenario& scenario) {
  const Distribution& updates = meter.updates();
  const CursorCost& cost = meter.cost();
  const std::int64_t count = updates.count();
  const auto mean = [](auto total, std::int64_t over) -> Json {
    return over == 0 ? Json() : Json((total + over / 2) / over);
  };
  const auto each = [&](Nanoseconds total) { return mean(total.count(), count); };
  const auto known = [count](Nanoseconds span) { return count == 0 ? Json() : Json(span.count()); };
  // Each retrace has one update while the mouse moves.
  const double share =
      count == 0 ? 0 : std::chrono::duration<double>(updates.mean()) / frame_time(scenario);
  return {
      {"updates", count},
      {"update_ns",
       {{"min", known(updates.min())},
        {"mean", each(updates.sum())},
        {"max", known(updates.max())}}},
      {"phases_ns",
       {{"restore", each(cost.restore)},
        {"save", each(cost.save)},
        {"draw", each(cost.draw)},
        {"overhead", each(cost.overhead)}}},
      {"bus_ns", each(cost.bus)},
      {"processor_ns", each(cost.total() - cost.bus)},
      {"framebuffer_accesses", mean(cost.framebuffer_accesses, count)},
      {"framebuffer_access_ns", mean(cost.framebuffer_bus.count(), cost.framebuffer_accesses)},
      {"cpu_share", count == 0 ? Json() : Json(std::round(share * 1e5) / 1e5)},
  };
}

Json simulate(Scenario scenario, const RunOptions& options) {
  const std::optional<CardLoad> probe = probe_for(scenario);
  if (probe) scenario.cards.push_back(*probe);
  ObservedRun observed(scenario, options);
  const Machine& machine = scenario.machine;
  const CursorMeter meter(observed.platform.events, [&machine](Address address) {
    return machine.video.holds(address, machine.ram_size);
  });
  const Outcome outcome = observed.run([&] {
    if (!scenario.machine.mouse.moving) sweep_positions(observed.platform);
  });

  if (outcome.is_partial) return {};
  Json worst;
  if (probe) {
    const Distribution& latency =
        observed.latency.source(observed.platform.events.name(probe_name)).latency;
    if (latency.count() > 0) worst = latency.max().count();
  }
  return {{"cost", describe(meter, scenario)},
          {"worst", worst},
          {"violations", violations_of(outcome)}};
}

}  // namespace

Json measure_cursor(const Scenario& described, const RunOptions& options) {
  const Scenario scenario = with_rtl(described, options.rtl_signals());
  if (scenario.duration < frame_time(scenario) * (alignments + 1)) {
    throw InputError({"duration"},
                     "the cursor needs 33 frames, about 550ms, to visit every alignment");
  }
  const std::vector<Depth> depths = depths_of(scenario.machine.video.hardware);
  const bool can_defer = has_deferred_tasks(*scenario.machine.model, scenario.os_version);
  std::vector<std::function<Json()>> jobs;
  for (const Depth depth : depths) {
    for (const bool deferred : {false, true}) {
      Scenario variant = scenario;
      variant.machine.video.depth = depth;
      variant.defer_cursor = deferred && can_defer;
      const bool traced =
          depth == scenario.machine.video.depth && deferred == scenario.defer_cursor;
      jobs.emplace_back(
          [variant, how = traced ? options : RunOptions{}] { return simulate(variant, how); });
    }
  }
  const std::vector<Json> replies = results_of(jobs, options.jobs);

  Json result = new_result(scenario);
  result["depths"] = Json::array();
  Json violations = Json::array();
  auto reply = replies.begin();
  for (const Depth depth : depths) {
    const Json& inline_run = *reply++;
    const Json& deferred_run = *reply++;
    if (inline_run.is_null() || deferred_run.is_null()) {
      result["partial"] = true;
      continue;
    }
    Json row = {{"depth", raw(depth)}};
    row.update(inline_run["cost"]);
    row["worst_slot_latency_ns"] = {{"inline", inline_run["worst"]},
                                    {"deferred", deferred_run["worst"]}};
    row["prediction"] = scenario.is_prediction(depth);
    result["depths"].push_back(row);
    // One crash tells the story; the same one at every depth would only repeat it.
    if (violations.empty()) violations = inline_run["violations"];
    if (violations.empty()) violations = deferred_run["violations"];
  }
  result["violations"] = violations;
  return result;
}

}  // namespace macirq::tb
