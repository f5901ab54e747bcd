#pragma once

#include "hw/nubus/card.h"
#include "models/chips/register_maps.h"
#include "models/machine/machine.h"

namespace macirq::hw {

/// A card that does nothing but ask for service at a steady rate.
class GeneralCard : public Card {
 public:
  GeneralCard(const sc_core::sc_module_name& name, const CardConfig& config, Seed seed,
              EventStream& events)
      : Card(name, events, config.name), config_(config), random_(seed, config.name) {
    SC_METHOD(fire);
    sensitive << due_;
    dont_initialize();
  }

  void start(Time time_zero) override {
    nominal_ = time_zero + config_.start;
    plan();
  }

 private:
  SC_HAS_PROCESS(GeneralCard);

  void fire() {
    request();
    nominal_ += config_.period;
    plan();
  }

  void plan() {
    const Nanoseconds late{random_.between(0, config_.jitter / 1ns)};
    due_.set(std::max<Time>(nominal_ + late, kernel_time()));
  }

  Time access(const Access& access, Time start) override {
    catch_up(start);
    if (access.write && register_at(access) == general_card::clear) clear(start);
    inspect(access);
    return start;
  }

  bool inspect(const Access& access) override {
    if (access.write) return false;
    access.fill(register_at(access) == general_card::status && asking() ? 1 : 0);
    return true;
  }

  static std::uint32_t register_at(const Access& access) { return access.offset & 0xF'FFFC; }

  CardConfig config_;
  Random random_;
  Time nominal_{};
  Alarm due_{"due"};
};

}  // namespace macirq::hw
