#include "tb/rtl/with_rtl.h"

#include <iostream>
#include <utility>

#include <sys/time.h>

#include "hw/rtl/encoder.h"
#include "tb/host/files.h"
#include "tb/host/workers.h"
#include "tb/rtl/compile.h"
#include "tb/settings/builtin.h"

namespace macirq::tb {
namespace {

// Verilator finds logic that oscillates, but not a `while` or `for` that never ends.
void watch_for_endless_loops() {
  std::signal(SIGVTALRM, [](int /*signal*/) {
    static std::sig_atomic_t last = 0;
    const std::sig_atomic_t now = hw::RtlBlock::progress;
    if (now % 2 == 1 && now == last) {
      abandon_job(
          "the RTL never settles: one evaluation took over a second, as if a loop has no end");
    }
    last = now;
  });
  const itimerval every_second{{1, 0}, {1, 0}};
  setitimer(ITIMER_VIRTUAL, &every_second, nullptr);
}

struct Part {
  std::string key;
  std::string label;
  const std::vector<hw::RtlPort>& ports;
  std::string builtin_file;
};

hw::RtlDesign build(RtlSource source, const Part& part, Scenario& scenario) {
  const TemporaryFolder folder;
  if (source.builtin) {
    source.files = {folder.path() / part.builtin_file};
    write_file(source.files.front(), builtin_file(part.builtin_file));
  }
  const Verilated design = verilate(source, part.ports);
  if (!source.builtin) {
    std::cerr << design.warnings;
    scenario.settings.push_back(
        {part.key + "_digest", design.digest, Origin::derived, "of its files"});
  }
  return {part.label, [maker = compile_and_load(design, source.place)] {
            watch_for_endless_loops();
            return std::unique_ptr<verilated::Model>(maker());
          }};
}

void replace_encoder(Scenario& scenario) {
  RtlSource source = std::exchange(scenario.rtl_encoder, {});
  const bool compact = scenario.machine.model->is_compact();
  if (source.builtin && !compact) {
    const IrqLevels& levels = scenario.machine.irq;
    source.parameters.insert({{"Via1Level", std::to_string(raw(levels.via1))},
                              {"Via2Level", std::to_string(raw(levels.via2))},
                              {"SccLevel", std::to_string(raw(levels.scc))},
                              {"NmiLevel", std::to_string(raw(levels.nmi))}});
  }
  const Part part{"rtl.encoder", "the RTL encoder", hw::encoder_ports(),
                  compact ? "rtl/irq_wiring_plus.sv" : "rtl/irq_encoder.sv"};
  scenario.parts.encoder = [design = build(source, part, scenario)](
                               const char* name, const Machine& machine, EventStream& events) {
    return std::make_unique<hw::RtlEncoder>(name, design, machine, events);
  };
}

}  // namespace

Scenario with_rtl(Scenario scenario) {
  if (scenario.rtl_encoder.is_set()) replace_encoder(scenario);
  return scenario;
}

}  // namespace macirq::tb
