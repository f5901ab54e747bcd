// The rules of VBL tasks and deferred tasks, as far as they rest on the hardware.
#include "models/chips/register_maps.h"
#include "sw/managers/time_manager.h"
#include "sw/managers/vertical_retrace.h"
#include "tb/checks/groups.h"

namespace macirq::tb {
namespace {

using Story = std::vector<std::string>;

// A task of every third retrace, in the system queue or a slot's.
std::string require_vbl_task(Bench& bench, std::optional<Slot> slot, Time frame, Level mask) {
  const std::string kind = slot ? "a slot VBL task" : "a system VBL task";
  std::vector<Time> runs;
  const Address task = sw::new_vbl_task(
      bench.os,
      bench.os.subroutine("VBL task", Role::task,
                          [&] {
                            runs.push_back(bench.now());
                            const Level seen = bench.cpu.sr().mask();
                            bench.require(
                                seen == mask,
                                fmt::format("{} to run with the mask at {}", kind, raw(mask)),
                                fmt::format("mask {}", raw(seen)));
                            bench.cpu.store(bench.cpu.regs.a[0] + sw::vbl_task::count, 3);
                          }),
      1);
  slot ? bench.toolbox.slot_v_install(task, *slot) : bench.toolbox.v_install(task);

  const std::string expected =
      fmt::format("{} with a count of 3 to run every {}", kind, to_text(3 * frame));
  bench.require(bench.wait_for([&] { return runs.size() > 5; }, 40 * frame), expected,
                fmt::format("fewer than 6 runs in {}", to_text(40 * frame)));
  for (std::size_t n = 1; n < runs.size(); ++n) {
    bench.require(std::chrono::abs(runs[n] - runs[n - 1] - 3 * frame) < 1ms, expected,
                  to_text(runs[n] - runs[n - 1]));
  }
  return "every " + to_text((runs[5] - runs[0]) / 5);
}

std::string long_vbl_task(Bench& bench) {
  std::optional<std::uint32_t> ticks;
  const Address task = sw::new_vbl_task(
      bench.os,
      bench.os.subroutine("VBL task", Role::task,
                          [&] {
                            const std::uint32_t before = bench.cpu.load(sw::lowmem::ticks);
                            bench.idle(Time{58ms});
                            ticks = bench.cpu.load(sw::lowmem::ticks) - before;
                          }),
      1);
  bench.toolbox.v_install(task);
  bench.wait_for([&] { return ticks.has_value(); }, 200ms);
  bench.require(ticks == 3U, "Ticks to advance by 3 during a VBL task of 58 ms",
                ticks ? fmt::format("it advance by {}", *ticks) : "the task never run");
  return "3 ticks in 58 ms";
}

void defer(Bench& bench, Story& story, const std::string& name) {
  const Address task = bench.os.new_element(sw::deferred_task::size, sw::QueueType::deferred);
  bench.cpu.store(task + sw::deferred_task::routine,
                  bench.os.subroutine(name, Role::task, [&bench, &story, name] {
                    story.push_back(fmt::format("{} at mask {}", name, raw(bench.cpu.sr().mask())));
                  }));
  bench.toolbox.dt_install(task);
}

std::string require_story(Bench& bench, const Story& seen, const Story& right) {
  bench.require(seen == right, to_text(right), to_text(seen));
  return to_text(seen);
}

std::string deferred_in_order(Bench& bench) {
  Story story;
  const Address timer =
      sw::new_timer_task(bench.os, bench.os.subroutine("timer task", Role::task, [&] {
        defer(bench, story, "A");
        defer(bench, story, "B");
        story.emplace_back("the handler");
      }));
  bench.toolbox.ins_time(timer);
  bench.toolbox.prime_time(timer, 1);
  bench.wait_for([&] { return !story.empty(); }, 10ms);
  return require_story(bench, story, {"the handler", "A at mask 0", "B at mask 0"});
}

// The SCC has no cause to show, so the OS calls the handler for that.
std::string deferred_under_mask(Bench& bench) {
  Story story;
  const Level mask = std::max(bench.model.levels.via1, bench.model.levels.via2);
  bench.cpu.store(sw::lowmem::lvl2_dt[raw(scc::Cause::none)],
                  bench.os.subroutine("SCC", Role::handler, [&] {
                    bench.release(bench.board.scc_irq_n);
                    defer(bench, story, "A");
                    story.emplace_back("the SCC's handler");
                  }));
  bench.cpu.set_mask(mask);
  bench.hold(bench.board.scc_irq_n, false);
  bench.idle(Time{5ms});
  story.emplace_back("unmasking");
  bench.cpu.set_mask(Level::none);
  bench.idle(Time{20ms});
  return require_story(bench, story, {"the SCC's handler", "unmasking", "A at mask 0"});
}

}  // namespace

void add_task_checks(Checks& checks, const Scenario& scenario) {
  const Model& model = *scenario.machine.model;
  checks.add(
      "vbl.system", "A system VBL task runs on its tick, with the mask at 0", [](Bench& bench) {
        return require_vbl_task(bench, std::nullopt, raster_512x342.frame_start(1), Level::none);
      });
  checks
      .add("vbl.slot", "A slot VBL task runs on its screen's retrace, at mask 2",
           [](Bench& bench) {
             const VideoConfig& video = bench.scenario.machine.video;
             return require_vbl_task(bench, video.slot, video.raster().frame_start(1),
                                     bench.model.levels.via2);
           })
      .only_if(model.has_slots(), no_slots);
  checks.add("vbl.overrun", "Ticks are counted while a VBL task runs long", long_vbl_task);

  const bool can_defer = has_deferred_tasks(model, scenario.os_version);
  checks
      .add("deferred.order", "Deferred tasks follow their handler, in order, unmasked",
           deferred_in_order)
      .only_if(can_defer, needs_system_7);
  checks
      .add("deferred.masked", "A deferred task waits if the interrupted code was masked",
           deferred_under_mask)
      .only_if(can_defer, needs_system_7);
}

}  // namespace macirq::tb
