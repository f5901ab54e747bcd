#include "tb/runs/survey.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "hw/kernel/spawn.h"
#include "sw/drivers/slot_video.h"
#include "sw/managers/slot_interrupts.h"
#include "sw/slots/card_code.h"
#include "sw/slots/card_start_up.h"
#include "tb/platform/platform.h"
#include "tb/rtl/with_rtl.h"
#include "tb/runs/replies.h"
#include "tb/settings/own_screen.h"
#include "tb/text/text.h"

namespace macirq::tb {
namespace {

struct SurveyedMode : OwnMode {
  template <class Archive, class Self>
  static void fields(Archive& archive, Self& self) {
    archive("depth", self.depth);
    archive("width", self.width);
    archive("height", self.height);
    archive("row_bytes", self.row_bytes);
    archive("base", self.base);
  }
};

struct SurveyReply {
  CardSurvey card;
  std::vector<SurveyedMode> modes;

  template <class Archive, class Self>
  static void fields(Archive& archive, Self& self) {
    archive("card", self.card);
    archive("modes", self.modes);
  }
};

// The test pattern's bytes, upright or inverted, in some other order than a Macintosh needs.
std::string scrambled_rom(Processor& cpu, Slot slot) {
  const sw::RomPointer top(cpu, address_map::slot_space(slot) + 0xFF'FFF8, rom::Lanes::all());
  std::vector<std::uint8_t> bytes;
  sw::fault_in([&] { bytes = top.bytes(8); });
  for (const int inversion : {0, 0xFF}) {
    const std::array<int, 4> pattern = {0x5A, 0x93, 0x2B, 0xC7};
    const auto is_there = [&](int byte) {
      return std::count(bytes.begin(), bytes.end(), byte ^ inversion) > 0;
    };
    if (!std::all_of(pattern.begin(), pattern.end(), is_there)) continue;
    return fmt::format(
        "its last bytes are {:02X}, as if a ROM's were {}", fmt::join(bytes, " "),
        inversion != 0 ? "inverted"
                       : "on the wrong lanes: the byte at the lowest address travels on /AD7-0");
  }
  return "";
}

// The first request may have been waiting, so it is not timed.
void time_requests(Platform& platform, Slot slot, CardSurvey& found) {
  static std::vector<Time> falls;  // it is listened for until the process ends
  hw::on_event("survey", platform.board.nmrq_n(slot).negedge_event(), hw::AtStart::wait,
               [] { falls.push_back(hw::kernel_time()); });
  Processor& cpu = platform.cpu;
  for (const Time end = cpu.time() + 130ms; falls.size() < 3 && cpu.time() < end;)
    cpu.idle_until(cpu.clocks() + 2000_clk);
  found.asks = !falls.empty();
  if (falls.size() >= 3) found.period = std::chrono::round<Nanoseconds>(falls[2] - falls[1]);
}

SurveyReply survey(const Scenario& whole, const CardLoad& card, Purpose purpose) {
  Scenario alone = whole;
  alone.remove_loads();
  alone.fit(card, whole, true);
  alone.parts = {};
  alone.parts.card = whole.parts.card;
  alone.machine.lockstep = alone.paints_desktop = false;
  alone.is_rehearsal = true;
  alone.duration = 1s;
  sc_core::sc_report_handler::set_actions("macirq/rtl", sc_core::SC_DO_NOTHING);

  Platform platform(alone);
  const sw::Os& os = platform.os;
  SurveyReply reply;
  CardSurvey& found = reply.card;
  const Outcome outcome = platform.run([&] {
    const Level mask = os.cpu.set_mask(Level::highest);
    found.start_up = std::chrono::ceil<Nanoseconds>(os.cpu.time());
    found.has_rom = os.cpu.load(sw::SlotTable(os).info(card.slot) + sw::slot_info::stage) !=
                    sw::slot_info::Stage::nothing;
    const Address handler = os.cpu.peek(sw::slot_handler_list(os, card.slot));
    found.has_handler = handler != nil &&
                        !os.cpu.routines().holds(os.cpu.peek(handler + sw::slot_handler::routine));
    found.has_drivers = !sw::open_drivers_in(os, card.slot).empty();
    const Address display = sw::display_in(os, card.slot);
    found.is_display = display != nil;
    if (card.is_screen && found.is_display) {
      for (const auto& [id, mode] : sw::modes_of_display(os, display))
        reply.modes.push_back({mode});
    }
    if (!found.has_rom && card.may_have_rom())
      found.scrambled_rom = scrambled_rom(os.cpu, card.slot);
    if ((card.is_screen && card.period == Time{}) ||
        (purpose == Purpose::validating && found.has_handler)) {
      found.asks = true;  // if the machine crashes meanwhile, the checks will tell why
      os.cpu.set_mask(mask);
      time_requests(platform, card.slot, found);
    }
    platform.stop();
  });
  found.has_code = os.cpu.symbols.is_declared(sw::rom_program_name(card.name));
  const auto is_refusal = [](const Outcome::Broken& broken) { return broken.first.rule == "rom"; };
  found.has_rom |= found.has_code ||
                   std::any_of(outcome.violations.begin(), outcome.violations.end(), is_refusal);
  if (!found.start_up) found.has_handler = found.asks = found.has_code || card.program;
  return reply;
}

void adopt_screen(Scenario& scenario, const CardLoad& card,
                  const std::vector<SurveyedMode>& modes) {
  VideoConfig& video = scenario.machine.video;
  const Place place{"card " + in_quotes(card.name)};
  if (card.survey.period && card.period == Time{}) video.own_frame = *card.survey.period;
  if (!modes.empty()) {
    if (card.screen.are_given())
      throw InputError(place,
                       "its ROM describes its screen, so the 'screen_' keys would do nothing");
    video.own_modes.assign(modes.begin(), modes.end());
  }
  if (!card.survey.start_up) return;  // the run will say why
  if (!card.survey.scrambled_rom.empty() && !card.screen.are_given())
    throw InputError(place, "no ROM describes its screen, and " + card.survey.scrambled_rom);
  if (!scenario.has_chosen_depth && video.own_mode().depth != video.depth) {
    video.depth = video.own_mode().depth;
    scenario.restate("video.depth", std::int64_t{raw(video.depth)}, "the card's first mode");
  }
  require_depth(video, place);
}

void require_driver(const CardLoad& card) {
  if (!card.rtl.is_set() || !card.rtl.can_ask || !card.clear.empty() || card.program ||
      card.survey.has_rom)
    return;
  const std::string& hint = card.survey.scrambled_rom;
  throw InputError(card.rtl.place, "card " + in_quotes(card.name) +
                                       " needs 'clear': the accesses that end its request, as "
                                       "\"long $8 = 1\"; or a ROM with a driver" +
                                       (hint.empty() ? "" : ", and " + hint));
}

}  // namespace

Scenario made_ready(Scenario scenario, RtlSignals via_signals, Purpose purpose) {
  if (scenario.is_surveyed) return scenario;
  scenario = with_rtl(std::move(scenario), via_signals);
  for (CardLoad& card : scenario.cards) {
    SurveyReply found;
    const bool has_more_to_tell = card.may_have_rom() || (card.is_screen && card.rtl.is_set()) ||
                                  (purpose == Purpose::validating && card.program);
    // Whatever goes wrong is left for the run to report.
    const auto take = [&found](std::size_t /*job*/, const Reply& reply) {
      if (reply.kind == Reply::Kind::done && !reply.text.empty())
        found = from_reply<SurveyReply>(reply.text);
    };
    if (has_more_to_tell && card.custom == nullptr)
      for_each_reply({[&] { return as_reply(survey(scenario, card, purpose)); }}, 1, take,
                     "starting " + card.name);
    card.survey = found.card;
    card.survey.has_rom |= card.rom != nullptr;
    card.survey.has_code |= card.rom != nullptr && card.custom != nullptr;
    if (card.is_screen) adopt_screen(scenario, card, found.modes);
    if (purpose == Purpose::running) require_driver(card);
  }
  scenario.is_surveyed = true;
  return scenario;
}

}  // namespace macirq::tb
