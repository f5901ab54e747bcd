#include "tb/rtl/with_rtl.h"

#include <iostream>
#include <utility>

#include <sys/time.h>

#include "hw/nubus/tlm_card.h"
#include "hw/rtl/card.h"
#include "hw/rtl/encoder.h"
#include "hw/rtl/via.h"
#include "tb/api/macirq.h"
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
  std::vector<std::string> builtin_files;
};

hw::RtlDesign build(RtlSource source, const Part& part, Scenario& scenario) {
  const TemporaryFolder folder;
  for (const std::string& name : source.builtin ? part.builtin_files : std::vector<std::string>{}) {
    write_file(source.files.emplace_back(folder.path() / name), builtin_file(name));
  }
  const Verilated design = verilate(source, part.ports);
  if (!source.builtin) {
    if (!is_worker()) std::cerr << design.warnings;  // a sweep would repeat them for each point
    scenario.settings.push_back(
        {part.key + "_digest", design.digest, Origin::derived, "of its files"});
  }
  return {part.label, [maker = compile_and_load(design, source.place)] {
            watch_for_endless_loops();
            return std::unique_ptr<verilated::Model>(maker());
          }};
}

void replace_encoder(Scenario& scenario) {
  RtlSource source = scenario.rtl_encoder;
  const bool encodes = scenario.machine.model->has_encoder();
  if (source.builtin && encodes) {
    const IrqLevels& levels = scenario.machine.irq;
    source.parameters.insert({{"Via1Level", std::to_string(raw(levels.via1))},
                              {"Via2Level", std::to_string(raw(levels.via2))},
                              {"SccLevel", std::to_string(raw(levels.scc))},
                              {"NmiLevel", std::to_string(raw(levels.nmi))}});
  }
  const Part part{"rtl.encoder",
                  "the RTL encoder",
                  hw::encoder_ports(),
                  {encodes ? "rtl/irq_encoder.sv" : "rtl/irq_wiring_plus.sv"}};
  scenario.parts.encoder = [design = build(source, part, scenario)](
                               const char* name, const Machine& machine, EventStream& events) {
    return std::make_unique<hw::RtlEncoder>(name, design, machine, events);
  };
}

auto via_factory(RtlSource& source, char number, Scenario& scenario) {
  const Part part{std::string("rtl.via") + number,
                  std::string("the RTL of VIA") + number,
                  hw::via_ports(),
                  {"rtl/via6522.sv", "rtl/via6522_control.sv", "rtl/via6522_shifter.sv",
                   "rtl/via6522_timer1.sv", "rtl/via6522_timer2.sv"}};
  return [design = build(source, part, scenario)](const char* name, EventStream& events) {
    return std::make_unique<hw::RtlVia>(name, design, events);
  };
}

// Cards of other names are made as before.
template <class Make>
void replace_card(Scenario& scenario, const std::string& card, Make make) {
  scenario.parts.card = [card, make, other = scenario.parts.card](const char* name,
                                                                  const CardConfig& config,
                                                                  Seed seed, EventStream& events) {
    return config.name == card ? make(name, config, events) : other(name, config, seed, events);
  };
}

void replace_card(Scenario& scenario, const CardLoad& card) {
  if (card.custom != nullptr) {
    replace_card(scenario, card.name,
                 [model = card.custom->model](const char* name, const CardConfig& config,
                                              EventStream& events) {
                   return std::make_unique<hw::TlmCard>(name, config, events, model);
                 });
  } else if (card.rtl.is_set()) {
    const Part part{"card." + card.name + ".rtl",
                    "the RTL of card '" + card.name + "'",
                    hw::card_ports(),
                    {"rtl/nubus_sampler.sv", "rtl/nubus_slave.sv"}};
    replace_card(scenario, card.name,
                 [design = build(card.rtl, part, scenario), machine = scenario.machine](
                     const char* name, const CardConfig& config, EventStream& events) {
                   return std::make_unique<hw::RtlCard>(name, design, config, machine, events);
                 });
  }
}

}  // namespace

Scenario with_rtl(Scenario scenario, RtlSignals via_signals) {
  if (std::exchange(scenario.has_its_rtl, true)) return scenario;
  if (scenario.rtl_encoder.is_set()) replace_encoder(scenario);
  scenario.rtl_via1.signals = scenario.rtl_via2.signals = via_signals;
  if (scenario.rtl_via1.is_set())
    scenario.parts.via1 = via_factory(scenario.rtl_via1, '1', scenario);
  if (scenario.rtl_via2.is_set())
    scenario.parts.via2 = via_factory(scenario.rtl_via2, '2', scenario);
  for (const CardLoad& card : scenario.cards) replace_card(scenario, card);
  return scenario;
}

}  // namespace macirq::tb
