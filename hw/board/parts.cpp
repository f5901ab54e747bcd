#include "hw/board/parts.h"

#include "hw/irq/encoder.h"
#include "hw/nubus/general_card.h"
#include "hw/video/mdc824.h"
#include "hw/video/rbv.h"
#include "hw/video/toby.h"
#include "models/chips/via6522.h"

namespace macirq::hw {

Parts::Parts()
    : encoder([](const char* name, const Machine& machine,
                 EventStream& /*events*/) -> std::unique_ptr<Encoder> {
        if (!machine.model->has_encoder()) return std::make_unique<CompactWiring>(name);
        return std::make_unique<PriorityEncoder>(name, machine.irq);
      }),
      via1([](const char* /*name*/, EventStream& /*events*/) {
        return std::make_unique<Via6522>();
      }),
      via2(via1),
      rbv([](const char* name, const Machine& machine, VideoFetches& fetches, EventStream& events) {
        return std::make_unique<Rbv>(name, machine, fetches, events);
      }),
      video([](const char* name, const VideoConfig& config,
               EventStream& events) -> std::unique_ptr<Card> {
        if (config.hardware == VideoHardware::toby)
          return std::make_unique<Toby>(name, events, config.start);
        return std::make_unique<Mdc824>(name, config, events);
      }),
      card([](const char* name, const CardConfig& config, Seed seed, EventStream& events) {
        return std::make_unique<GeneralCard>(name, config, seed, events);
      }) {}

}  // namespace macirq::hw
