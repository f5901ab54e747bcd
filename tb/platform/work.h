// The processor's work that a scenario describes, and the user's own C++.
#pragma once

#include "tb/api/macirq.h"
#include "tb/settings/scenario.h"

namespace macirq::tb {

void work_in_ram(Processor& cpu, Clocks work, Clocks per_access);

/// Guest code that does the work.
std::function<void()> doing(const Work& work, Processor& cpu, const Machine& machine);
/// The same, after `code` if there is any.
std::function<void()> doing(const UsersCode& code, const Work& work, Processor& cpu,
                            const Scenario& scenario);

/// What the user's C++ sees of the machine.
class UsersGuest final : public api::Guest {
 public:
  UsersGuest(Processor& cpu, const Scenario& scenario) : cpu_(cpu), scenario_(scenario) {}

  std::uint32_t read(const std::string& card, std::uint32_t offset, unsigned size) override {
    return perform(card, {offset, size});
  }
  void write(const std::string& card, std::uint32_t offset, std::uint32_t value,
             unsigned size) override {
    perform(card, {offset, size, value});
  }
  void spend(std::int64_t clocks) override {
    work_in_ram(cpu_, Clocks{std::max<std::int64_t>(clocks, 0)},
                scenario_.machine.costs[Cost::work_per_access]);
  }

 private:
  std::uint32_t perform(const std::string& name, const sw::CardAccess& access) {
    if (access.size != 1 && access.size != 2 && access.size != 4)
      throw GuestCrash("an access is of 1, 2 or 4 bytes");
    for (const CardLoad& card : scenario_.cards) {
      if (card.name == name) return sw::perform(cpu_, card.slot, access);
    }
    throw GuestCrash("no card is called '" + name + "'");
  }

  Processor& cpu_;
  const Scenario& scenario_;
};

}  // namespace macirq::tb
