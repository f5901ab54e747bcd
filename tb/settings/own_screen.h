// A [[card]] as the main screen.
#pragma once

#include "tb/settings/consistency.h"
#include "tb/settings/keys.h"

namespace macirq::tb {

/// `video.card`: one of ours, or else a card's name.
Key video_card_key(Machine& machine);
std::vector<Key> screen_keys_of(CardLoad& card);

/// The card that `video.card` names, or null if that is one of ours. Throws InputError.
CardLoad* screen_card(Scenario& scenario, const PlaceOf& place_of);
/// Gives the machine's video what the card's keys say. A ROM may say otherwise later.
void describe_screen(Scenario& scenario, CardLoad& card, const PlaceOf& place_of);
/// Throws InputError unless the screen offers the depth.
void require_depth(const VideoConfig& video, const Place& place);

/// Leaves the machine and its main screen in a scenario's file, of which `whole` was made.
void keep_main_screen(Document& document, const Scenario& whole);

/// What puts a screen with no ROM at the scenario's depth.
std::vector<sw::CardAccess> depth_setting(const Scenario& scenario);

}  // namespace macirq::tb
