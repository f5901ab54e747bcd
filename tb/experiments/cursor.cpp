#include "tb/experiments/cursor.h"

#include <algorithm>

#include "sw/kernel/addressing.h"
#include "tb/experiments/result.h"
#include "tb/measure/cursor_meter.h"
#include "tb/runs/observed_run.h"
#include "tb/runs/replies.h"
#include "tb/runs/survey.h"
#include "tb/settings/card_driver.h"
#include "tb/text/input_error.h"

namespace macirq::tb {
namespace {

constexpr int alignments = 32;  // of a 1-bit pixel within a long; deeper ones repeat sooner
constexpr std::string_view probe_name = "probe";

Time frame_time(const Scenario& scenario) { return scenario.machine.video.raster().frame_start(1); }

// Moves the cursor once a frame, well inside the screen. The stride is prime to the alignments, so
// any 32 moves in a row visit each once.
void sweep_positions(Platform& platform, const Raster& screen) {
  const int columns = std::clamp((screen.width - 64 - 16) / alignments, 1, 8);
  const int left = screen.width < 64 + 16 + alignments ? 0 : 64;
  const int rows = std::max(screen.height - 16, 1);
  for (int move = 0;; ++move) {
    const int turn = move % alignments;
    platform.toolbox.warp_mouse(Point::at(
        left + turn * 13 % alignments + turn % columns * alignments, (40 + turn * 7) % rows));
    while (platform.cpu.load(sw::lowmem::crsr_new) != 0) platform.cpu.spend(2000_clk);
  }
}

// A cost would mean nothing if the cursor were drawn into registers.
void require_memory(Platform& platform, Address base) {
  Processor& cpu = platform.cpu;
  sw::reaching(cpu, base, [&] {
    const Cell<std::uint32_t> pixels{base};
    const std::uint32_t other = cpu.load(pixels) ^ 0x0012'3456;
    const std::uint32_t old = cpu.modify(pixels, [other](std::uint32_t) { return other; });
    if (cpu.modify(pixels, [old](std::uint32_t) { return old; }) != other)
      platform.rules.report("screen", "the frame buffer at " + to_string(base) +
                                          " does not keep what is written: does the card's ROM, or "
                                          "its 'screen_base', say where that is?");
  });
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

DepthResult describe(const CursorMeter& meter, const Scenario& scenario) {
  const Distribution& updates = meter.updates();
  const CursorCost& cost = meter.cost();
  const auto mean = [](std::int64_t total, std::int64_t over) { return (total + over / 2) / over; };
  const auto each = [&](Nanoseconds total) { return mean(total.count(), updates.count()) * 1ns; };

  DepthResult row;
  row.depth = scenario.machine.video.depth;
  row.prediction = scenario.is_prediction(row.depth);
  row.updates = updates.count();
  if (cost.framebuffer_accesses > 0)
    row.framebuffer_access = mean(cost.framebuffer_bus.count(), cost.framebuffer_accesses) * 1ns;
  if (row.updates == 0) return row;
  row.update = {updates.min(), updates.mean(), updates.max()};
  row.phases = {each(cost.restore), each(cost.save), each(cost.draw), each(cost.overhead)};
  row.bus = each(cost.bus);
  row.processor = each(cost.total() - cost.bus);
  row.framebuffer_accesses = mean(cost.framebuffer_accesses, row.updates);
  // Each retrace has one update while the mouse moves.
  const double share = std::chrono::duration<double>(updates.mean()) / frame_time(scenario);
  row.cpu_share = std::round(share * 1e5) / 1e5;
  return row;
}

// Every clock of a card in RTL is simulated, so by default it gets the fewest frames that will do.
void shorten_for_rtl(Scenario& scenario) {
  const auto is_slow = [](const CardLoad& card) { return card.is_screen && card.rtl.is_set(); };
  const auto is_default = [](const Setting& setting) {
    return setting.key == "duration" && setting.source == Setting{}.source;
  };
  if (std::none_of(scenario.cards.begin(), scenario.cards.end(), is_slow) ||
      std::none_of(scenario.settings.begin(), scenario.settings.end(), is_default))
    return;
  scenario.duration =
      std::chrono::ceil<std::chrono::milliseconds>(frame_time(scenario) * (alignments + 1));
  scenario.restate("duration", format_time(scenario.duration), "33 of the card's frames");
}

// What one worker finds.
struct CursorRun {
  bool partial = false;
  DepthResult cost;
  std::optional<Nanoseconds> worst_of_probe;
  std::vector<ViolationResult> violations;

  template <class Archive, class Self>
  static void fields(Archive& archive, Self& self) {
    archive("partial", self.partial);
    archive("cost", self.cost);
    archive("worst_of_probe", self.worst_of_probe);
    archive("violations", self.violations);
  }
};

CursorRun simulate(Scenario scenario, const RunOptions& options) {
  const std::optional<CardLoad> probe = probe_for(scenario);
  if (probe) scenario.cards.push_back(*probe);
  ObservedRun observed(scenario, options);
  const Machine& machine = scenario.machine;
  const CursorMeter meter(observed.platform.events, [&machine](Address address) {
    return machine.video.holds(address, machine.ram_size);
  });
  const Outcome outcome = observed.run([&] {
    if (machine.video.is_own()) require_memory(observed.platform, machine.video.own_mode().base);
    if (!machine.mouse.moving) sweep_positions(observed.platform, machine.video.raster());
  });

  CursorRun run{outcome.is_partial || outcome.was_stopped,
                describe(meter, scenario),
                {},
                violations_of(outcome)};
  if (run.cost.updates == 0 && run.violations.empty() && machine.video.is_own() && !run.partial)
    run.violations.push_back({"screen", 0ns,
                              "the cursor never moved: the card made no retrace request, or its "
                              "handler did not run the slot's VBL queue"});
  if (probe) {
    const Distribution& latency =
        observed.latency.source(observed.platform.events.name(probe_name)).latency;
    if (latency.count() > 0) run.worst_of_probe = latency.max();
  }
  return run;
}

}  // namespace

CursorResult measure_cursor(const Scenario& described, const RunOptions& options) {
  Scenario scenario = made_ready(described, options.rtl_signals());
  shorten_for_rtl(scenario);
  if (scenario.duration < frame_time(scenario) * (alignments + 1)) {
    throw InputError({"duration"},
                     "the cursor needs 33 frames, about 550ms, to visit every alignment");
  }
  const std::vector<Depth> depths = scenario.machine.video.depths();
  const bool can_defer = has_deferred_tasks(*scenario.machine.model, scenario.os_version);
  std::vector<std::function<CursorRun()>> jobs;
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
  const std::vector<std::optional<CursorRun>> runs = results_of(jobs, options.jobs);

  auto result = new_result<CursorResult>(scenario);
  for (std::size_t n = 0; n < runs.size(); n += 2) {
    const std::optional<CursorRun>& inlined = runs[n];
    const std::optional<CursorRun>& deferred = runs[n + 1];
    if (!inlined || !deferred || inlined->partial || deferred->partial) {
      result.partial = true;
      continue;
    }
    DepthResult& row = result.depths.emplace_back(inlined->cost);
    row.worst_slot_latency = {inlined->worst_of_probe, deferred->worst_of_probe};
    // One crash tells the story; the same one at every depth would only repeat it.
    if (result.violations.empty()) result.violations = inlined->violations;
    if (result.violations.empty()) result.violations = deferred->violations;
  }
  return result;
}

}  // namespace macirq::tb
