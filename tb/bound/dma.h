// What the cards that have `dma` do to the processor and to each other.
#pragma once

#include "tb/bound/busy_window.h"
#include "tb/settings/scenario.h"

namespace macirq::tb {

/// The longest that one of the processor's accesses to NuBus can wait for them.
Time longest_wait_for_nubus(const Scenario& scenario);

/// The processor's bus, which a card takes for each word.
Demand words_of(const CardLoad& card, const Scenario& scenario);
/// Its requests, which each follow a buffer.
Arrivals requests_after_dma(const CardLoad& card, const Scenario& scenario);
/// Both rest on this: that each period's buffers are written before the next period's are due.
bool dma_keeps_up(const CardLoad& card, const Scenario& scenario);

}  // namespace macirq::tb
