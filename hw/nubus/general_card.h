#pragma once

#include "hw/kernel/storage.h"
#include "hw/nubus/card.h"
#include "hw/nubus/dma_engine.h"
#include "models/machine/request_times.h"

namespace macirq::hw {

/// A card that asks for service at the times that its CardConfig gives, after its DMA if it has
/// any. As a screen it has plain memory wherever it has no register.
class GeneralCard : public Card {
 public:
  GeneralCard(const sc_core::sc_module_name& name, const CardConfig& config, Seed seed,
              EventStream& events);

  void connect(Backplane& backplane) override;
  bool may_be_master() const override { return config_.dma != Bytes{}; }
  void start(Time time_zero) override;

 private:
  SC_HAS_PROCESS(GeneralCard);

  void fire();
  void plan();
  Time access(const Access& access, Time start) override;
  bool inspect(const Access& access) override;
  bool is_memory(const Access& access) const;
  std::uint32_t place_of(const Access& access) const;

  CardConfig config_;
  Name dma_cause_;
  RequestTimes times_;
  Time zero_{};
  Alarm due_{"due"};
  std::optional<DmaEngine> engine_;
  std::optional<Address> buffer_;
  std::optional<Storage> memory_;
};

}  // namespace macirq::hw
