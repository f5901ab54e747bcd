#include "hw/board/parts.h"

#include "hw/irq/encoder.h"
#include "hw/nubus/general_card.h"
#include "hw/video/toby.h"
#include "models/chips/via6522.h"

namespace macirq::hw {

Parts::Parts()
    : encoder([](const char* name, const Machine& machine) {
        return std::make_unique<PriorityEncoder>(name, machine.irq);
      }),
      via1([] { return std::make_unique<Via6522>(); }),
      via2(via1),
      video([](const char* name, const Machine& /*machine*/, EventStream& events) {
        return std::make_unique<Toby>(name, events);
      }),
      card([](const char* name, const CardConfig& config, Seed seed, EventStream& events) {
        return std::make_unique<GeneralCard>(name, config, seed, events);
      }) {}

}  // namespace macirq::hw
