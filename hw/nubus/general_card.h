#pragma once

#include "hw/nubus/card.h"
#include "models/chips/register_maps.h"
#include "models/machine/request_times.h"

namespace macirq::hw {

/// A card that does nothing but ask for service, at the times that its CardConfig gives.
class GeneralCard : public Card {
 public:
  GeneralCard(const sc_core::sc_module_name& name, const CardConfig& config, Seed seed,
              EventStream& events)
      : Card(name, events, config.name, config.queue), times_(config, seed) {
    SC_METHOD(fire);
    sensitive << due_;
    dont_initialize();
  }

  void start(Time time_zero) override {
    zero_ = time_zero;
    plan();
  }

 private:
  SC_HAS_PROCESS(GeneralCard);

  void fire() {
    request();
    plan();
  }

  void plan() {
    if (const std::optional<Time> next = times_.next())
      due_.set(std::max(zero_ + *next, kernel_time()));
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

  RequestTimes times_;
  Time zero_{};
  Alarm due_{"due"};
};

}  // namespace macirq::hw
