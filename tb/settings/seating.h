#pragma once

#include "tb/settings/consistency.h"

namespace macirq::tb {

/// A card that was given no slot takes the first free one. So does a video card in place of the
/// built-in video.
void seat_cards(Scenario& scenario, const std::function<bool(const std::string& key)>& is_given,
                const PlaceOf& place_of);

}  // namespace macirq::tb
