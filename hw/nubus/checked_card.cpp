#include "hw/nubus/checked_card.h"

namespace macirq::hw {
namespace {

// A card with a FIFO may need many calls, but none this many.
constexpr unsigned most_calls = 1024;

}  // namespace

CheckedCard::CheckedCard(const sc_core::sc_module_name& name, const CardConfig& config,
                         EventStream& events)
    : Card(name, events, config.name),
      slot(config.slot),
      stream_(events),
      title_("card '" + config.name + "' in slot " + to_string(config.slot)) {
  events.on<Enter>([this, handler = events.name(config.name)](const Enter& code) {
    if (code.name != handler || !asking() || ++calls_since_request_ != most_calls) return;
    violation(code.at, "has a request that cannot be cleared: /NMRQ is still low after " +
                           std::to_string(most_calls) + " calls of its driver");
  });
}

void CheckedCard::follow_request(bool level_n) {
  if (level_n != asking()) return;
  const Time now = kernel_time();
  if (!level_n) {
    if (now == Time{})
      violation(now, "asks for an interrupt straight from reset: has /NMRQ the wrong polarity?");
    accessed_since_request_ = false;
    calls_since_request_ = 0;
    return request();
  }
  if (!accessed_since_request_)
    violation(now, "dropped its request before it was served: /NMRQ must be latched");
  clear(now);
}

void CheckedCard::remark(Time at, const std::string& what) {
  const std::string kind = what.substr(0, what.find('$'));  // whatever the address
  if (remarked_.insert(kind).second) stream_.emit(Note{at, "tolerated", title_ + " " + what});
}

void CheckedCard::violation(Time at, const std::string& what) {
  stream_.emit(Crash{at, title_ + " " + what, "nubus"});
}

}  // namespace macirq::hw
