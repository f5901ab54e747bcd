#include "tb/rtl/with_rtl.h"

#include <iostream>
#include <regex>
#include <utility>

#include <fmt/format.h>
#include <sys/time.h>

#include "hw/nubus/tlm_card.h"
#include "hw/rtl/card.h"
#include "hw/rtl/encoder.h"
#include "hw/rtl/rbv.h"
#include "hw/rtl/via.h"
#include "tb/api/macirq.h"
#include "tb/host/files.h"
#include "tb/host/workers.h"
#include "tb/rtl/compile.h"
#include "tb/rtl/design_files.h"
#include "tb/rtl/digest.h"
#include "tb/rtl/lint.h"
#include "tb/rtl/rehearsal.h"
#include "tb/settings/builtin.h"
#include "tb/text/text.h"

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

struct RtlPart {
  std::string key;
  std::string label;
  const BlockKind& kind;
  std::vector<std::string> builtin_files;
};

// Verilator says where logic feeds itself, but not which loop it is that oscillates.
std::string first_loop_in(const std::string& lint) {
  const std::vector<std::string> loops = all_between(lint, "%Warning-UNOPTFLAT: ", ": ");
  if (loops.empty()) return "";
  const std::string place = loops.front().substr(loops.front().rfind('/') + 1);
  return place.substr(0, place.rfind(':'));
}

bool drives(const Wiring& wiring, const std::string& ours, bool as_pins = false) {
  for (const Connection& connection : wiring.connections) {
    for (const DrivenBits& bits : connection.drives) {
      if (bits.port == ours && (connection.is_pin || !as_pins)) return true;
    }
  }
  return false;
}

bool may_be_master(const Wiring& wiring) {
  return drives(wiring, "rqst_no") || drives(wiring, "start_no");
}

bool has_master_lines(const Wiring& wiring) {
  return may_be_master(wiring) || drives(wiring, "start_oe_o") || drives(wiring, "arb_no");
}

// `check` may refuse the design, before the time is spent on compiling it.
hw::RtlDesign build(
    RtlSource source, const RtlPart& part, Scenario& scenario,
    const std::function<void(const Wiring&)>& check = [](const Wiring& /*any*/) {}) {
  const TemporaryFolder folder;
  for (const std::string& name : source.builtin ? part.builtin_files : std::vector<std::string>{}) {
    write_file(source.files.emplace_back(folder.path() / name), builtin_file(name));
  }
  const RtlFiles files = files_of(source);
  Verilated design = verilate(files, source, part.kind, part.key);
  check(design.wiring);
  if (!source.builtin && !is_worker()) {  // a sweep would repeat them for each point
    std::cerr << files.warnings << lint_to_show(design.outline.lint, part.label)
              << design.wiring.warnings;
  }
  hw::RtlDesign built{part.label,
                      {},
                      design.wiring.clocks,
                      design.faults,
                      has_hidden_state(design.code),
                      drives(design.wiring, "ad_no", true),
                      may_be_master(design.wiring),
                      has_master_lines(design.wiring),
                      first_loop_in(design.outline.lint)};
  // Instances that shared a library would share its random numbers and its files.
  if (built.has_hidden_state)
    design.code["Vblock__ports.cpp"] += "// " + Digest().add(part.key).hex() + "\n";
  verilated::Maker* maker = compile_and_load(design, source.place);
  if (!source.builtin) {
    const std::string data = rehearse(design, maker, files);
    const std::string& sources = design.outline.digest;
    scenario.settings.push_back(
        {part.key + "_digest",
         data.empty() ? sources : Digest().add(sources).add(data).hex().substr(0, 16),
         Origin::derived, "of its files"});
  }
  const RtlFiles::Paths folders = files.data_folders();
  built.make = [maker, folders] {
    watch_for_endless_loops();
    std::unique_ptr<verilated::Model> model(maker());
    model->host().open = [folders](const char* name, const char* mode) {
      return open_for_design(name, mode, folders);
    };
    return model;
  };
  built.lacks_file = [folders, place = source.place](const std::string& name) {
    abandon_job(InputError(place, missing_file_message(name, folders)).what());
  };
  return built;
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
  const RtlPart part{"rtl.encoder",
                     "the RTL encoder",
                     encoder_kind(),
                     {encodes ? "rtl/irq_encoder.sv" : "rtl/irq_wiring_plus.sv"}};
  scenario.parts.encoder = [design = build(source, part, scenario)](
                               const char* name, const Machine& machine, EventStream& events) {
    return std::make_unique<hw::RtlEncoder>(name, design, machine, events);
  };
}

auto via_factory(RtlSource& source, char number, Scenario& scenario) {
  const RtlPart part{std::string("rtl.via") + number,
                     std::string("the RTL of VIA") + number,
                     via_kind(),
                     {"rtl/via6522.sv", "rtl/via6522_control.sv", "rtl/via6522_shifter.sv",
                      "rtl/via6522_timer1.sv", "rtl/via6522_timer2.sv"}};
  const Hertz rate = scenario.machine.via_clock;
  const auto check = [&](const Wiring& wiring) {
    const Hertz least{raw(rate) * hw::RtlVia::clocks_a_cycle};
    if (wiring.clocks.empty() || wiring.inputs_used.count("clk_i") > 0 ||
        *std::max_element(wiring.clocks.begin(), wiring.clocks.end()) >= least)
      return;
    throw InputError(source.place,
                     fmt::format("a clock that takes the place of clk_i needs at least {}; the "
                                 "6522's own clock is phi2_i",
                                 format_frequency(least)));
  };
  return
      [design = build(source, part, scenario, check), rate](const char* name, EventStream& events) {
        return std::make_unique<hw::RtlVia>(name, design, rate, events);
      };
}

// The slots whose bits of slot_ni some port is given.
std::set<Slot> slots_heard_by(const Wiring& wiring) {
  static const std::regex use(R"(\bslot_ni\s*(?:\[\s*(\d)\s*(?::\s*(\d)\s*)?\])?)");
  std::set<Slot> slots;
  for (const Connection& connection : wiring.connections) {
    const std::string& feed = connection.feed;
    for (std::sregex_iterator one(feed.begin(), feed.end(), use), end; one != end; ++one) {
      const auto digit = [&one](int n) { return static_cast<unsigned>(one->str(n)[0] - '0'); };
      const unsigned high = (*one)[1].matched ? digit(1) : slot_count - 1;
      const unsigned low = (*one)[2].matched ? digit(2) : (*one)[1].matched ? high : 0;
      for (unsigned index = low; index <= high && index < slot_count; ++index)
        slots.insert(slot_at(index));
    }
  }
  return slots;
}

void replace_rbv(Scenario& scenario) {
  const auto check = [&scenario](const Wiring& wiring) {
    const std::set<Slot> heard = slots_heard_by(wiring);
    for (const Slot slot : scenario.machine.model->slots) {
      if (heard.count(slot) > 0) continue;
      scenario.unheard_slots.push_back(slot);
      if (!scenario.occupies(slot)) continue;
      throw InputError(
          scenario.rtl_rbv.place,
          fmt::format("slot {} holds a card, but no port of the RBV is given slot_ni[{}]; "
                      "give the card another 'slot'",
                      to_string(slot), index_of(slot)));
    }
  };
  const RtlPart part{"rtl.rbv", "the RTL of the RBV", rbv_kind(), {"rtl/rbv.sv"}};
  scenario.parts.rbv = [design = build(scenario.rtl_rbv, part, scenario, check)](
                           const char* name, const Machine& machine, VideoFetches& fetches,
                           EventStream& events) {
    return std::make_unique<hw::RtlRbv>(name, design, machine, fetches, events);
  };
}

std::vector<std::string> builtin_card_files(const CardLoad& card) {
  std::vector<std::string> files = {"rtl/nubus_sampler.sv", "rtl/nubus_slave.sv"};
  if (card.dma != Bytes{})
    files.insert(files.begin(), {"rtl/nubus_dma_sampler.sv", "rtl/nubus_master.sv"});
  return files;
}

// Cards of other names are made as before.
template <class Make>
void replace_card(Scenario& scenario, const std::string& card, const Make& make) {
  scenario.parts.card = [card, make, other = scenario.parts.card](const char* name,
                                                                  const CardConfig& config,
                                                                  Seed seed, EventStream& events) {
    return config.name == card ? make(name, config, events) : other(name, config, seed, events);
  };
}

void replace_card(Scenario& scenario, CardLoad& card) {
  if (card.custom != nullptr) {
    replace_card(scenario, card.name,
                 [model = card.custom->model](const char* name, const CardConfig& config,
                                              EventStream& events) {
                   return std::make_unique<hw::TlmCard>(name, config, events, model);
                 });
  } else if (card.rtl.is_set()) {
    const RtlPart part{"card." + card.name + ".rtl", "the RTL of card '" + card.name + "'",
                       card_kind(), builtin_card_files(card)};
    const auto check = [&](const Wiring& wiring) {
      card.rtl.still_clocks = wiring.still_clocks;
      card.rtl.can_ask = drives(wiring, "nmrq_no");
      card.rtl.may_be_master = may_be_master(wiring);
    };
    replace_card(scenario, card.name,
                 [design = build(card.rtl, part, scenario, check), machine = scenario.machine](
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
  if (scenario.rtl_rbv.is_set()) replace_rbv(scenario);
  for (CardLoad& card : scenario.cards) replace_card(scenario, card);
  return scenario;
}

}  // namespace macirq::tb
