#include "tb/settings/seating.h"

#include <set>

namespace macirq::tb {

void seat_cards(Scenario& scenario, const std::function<bool(const std::string& key)>& is_given,
                const PlaceOf& place_of) {
  const Model& model = *scenario.machine.model;
  VideoConfig& video = scenario.machine.video;
  std::set<Slot> free(model.slots.begin(), model.slots.end());
  free.erase(video.slot);
  for (const MonitorLoad& monitor : scenario.monitors) free.erase(monitor.slot);
  for (const CardLoad& card : scenario.cards) free.erase(card.slot);
  const auto take = [&](const std::string& key) {
    if (!free.empty()) return free.extract(free.begin()).value();
    throw InputError(place_of({key}),
                     "the " + std::string(model.name) + " has no free slot for this card");
  };
  if (is_card(video.hardware) && !video.is_own() && video.slot == model.video_slot)
    video.slot = take("video.card");
  for (CardLoad& card : scenario.cards) {
    if (!is_given("card." + card.name + ".slot")) card.slot = take("card." + card.name + ".name");
  }
}

}  // namespace macirq::tb
