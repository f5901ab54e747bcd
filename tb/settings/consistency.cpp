#include "tb/settings/consistency.h"

#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "tb/settings/text.h"

namespace macirq::tb {
namespace {

void check_depth(const VideoConfig& video, const PlaceOf& place_of) {
  std::vector<int> offered;
  for (const Depth depth : depths_of(video.card)) {
    if (depth == video.depth) return;
    offered.push_back(raw(depth));
  }
  throw InputError(
      place_of({"video.card", "video.depth"}),
      fmt::format("video.depth: this video hardware has no depth of {} bits; it offers {}",
                  raw(video.depth), fmt::join(offered, ", ")));
}

void check_slots(const Scenario& scenario, const PlaceOf& place_of) {
  struct Occupant {
    std::string key;
    std::string what;
  };
  std::map<Slot, Occupant> occupants;
  const auto occupy = [&](Slot slot, const Occupant& occupant) {
    const auto [held, free] = occupants.emplace(slot, occupant);
    if (free) return;
    throw InputError(place_of({held->second.key, occupant.key}),
                     fmt::format("slot {} is occupied by {}, so {} cannot have it", to_string(slot),
                                 held->second.what, occupant.what));
  };
  occupy(scenario.machine.video.slot, {"video.slot", "the video card"});
  for (const CardLoad& card : scenario.cards) {
    occupy(card.slot, {"card." + card.name + ".slot", "card " + in_quotes(card.name)});
  }

  for (const VblLoad& task : scenario.vbls) {
    if (!task.slot || *task.slot == scenario.machine.video.slot) continue;
    throw InputError(place_of({"video.slot", "vbl." + task.name + ".slot"}),
                     fmt::format("slot {} has no video card, so task {} would never run",
                                 to_string(*task.slot), in_quotes(task.name)));
  }
}

void check_times(const Scenario& scenario, const PlaceOf& place_of) {
  for (const CardLoad& card : scenario.cards) {
    if (card.jitter <= card.period) continue;
    const std::string prefix = "card." + card.name;
    throw InputError(place_of({prefix + ".period", prefix + ".jitter"}),
                     "the jitter of card " + in_quotes(card.name) + " is longer than its period");
  }
  for (const VblLoad& task : scenario.vbls) {
    if (task.phase < task.every) continue;
    const std::string prefix = "vbl." + task.name;
    throw InputError(
        place_of({prefix + ".every", prefix + ".phase"}),
        "the phase of task " + in_quotes(task.name) + " must be less than its 'every'");
  }
}

}  // namespace

void check_consistency(const Scenario& scenario, const PlaceOf& place_of) {
  check_depth(scenario.machine.video, place_of);
  check_slots(scenario, place_of);
  check_times(scenario, place_of);
}

}  // namespace macirq::tb
