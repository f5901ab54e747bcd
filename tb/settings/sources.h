// The one table of the system's own sources. Keys, the board, the loads, the bound, the search and
// the reports all read it. The keyboard is not in it, as a user's item may have that name.
#pragma once

#include "sw/kernel/os.h"
#include "tb/settings/scenario.h"

namespace macirq::tb {

/// A device that asks at a steady rate once it is turned on, and its driver. Besides the key that
/// does so, it has NAME.start, NAME.work and NAME.deadline.
struct Device {
  std::string part;    ///< what a machine without it is said to lack
  std::string on_key;  ///< gives the rate, or is a flag if that is fixed
  std::optional<Hertz> fixed_rate;
  Clocks cycles{1};       ///< of the rate, from one request to the next
  std::int64_t room = 1;  ///< for requests that wait

  /// Puts the model on the board, whether it is turned on or not.
  std::function<void(hw::Board&, const Machine&, IrqLine, const DeviceLoad&)> build;
  /// Opens the driver, whose handler has the source's name and does `work`.
  std::function<void(const sw::Os&, std::function<void()> work)> open;
  /// If the driver starts it: at NAME.start, or else during start-up. If not, `build` sees to that.
  std::function<void(const sw::Os&)> start;
};

struct SystemSource {
  std::string name;
  /// Where it interrupts; nowhere on a machine that lacks it.
  std::function<std::optional<IrqLine>(const Model&)> line;
  std::function<Time(const Scenario&)> period{};  ///< of one that is no Device, and keeps to one
  std::optional<Device> device{};                 ///< none for one that is always at work
};

/// In the order of reports.
const std::vector<SystemSource>& system_sources();

/// Null for a source of the user's.
const SystemSource* system_source_named(const std::string& name);
bool is_always_at_work(const std::string& source);

/// A Device that a scenario has turned on.
struct RunningDevice {
  const std::string& name;
  const Device& device;
  const DeviceLoad& load;
  IrqLine line;

  Time period() const { return Clock(load.rate).edge(device.cycles); }
};

std::vector<RunningDevice> running_devices(const Scenario& scenario);

/// Every Device, turned off.
std::map<std::string, DeviceLoad> idle_devices();

/// The scenario's `parts`, with each Device that its machine has. They refer to the scenario.
hw::Parts parts_with_devices(const Scenario& scenario);

}  // namespace macirq::tb
