#pragma once

#include "hw/kernel/pin_driver.h"
#include "hw/kernel/target.h"

namespace macirq::hw {

/// A portable's idle switch: a byte that reads as written, and slows the processor unless it is 0.
class SpeedSwitch : public Target {
 public:
  static constexpr std::uint32_t window = 4;

  sc_core::sc_out<bool> full_speed{"full_speed"};

  explicit SpeedSwitch(const sc_core::sc_module_name& name) : Target(name, window) {}

 private:
  Time access(const Access& access, Time start) override {
    catch_up(start);
    if (access.write) driver_.set(access.bytes[0] == 0, start);
    inspect(access);
    return start;
  }

  bool inspect(const Access& access) override {
    if (!access.write) access.fill(driver_.level() ? 0 : 1);
    return !access.write;
  }

  PinDriver<bool> driver_{full_speed};
};

}  // namespace macirq::hw
