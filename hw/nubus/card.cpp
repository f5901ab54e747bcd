#include "hw/nubus/card.h"

namespace macirq::hw {

constexpr std::uint64_t super_slot_size = 0x1000'0000;

Card::Card(const sc_core::sc_module_name& name, EventStream& events, std::string_view source,
           std::int64_t room)
    : Target(name, super_slot_size), events_(events), source_(events.name(source)), room_(room) {}

void Card::request() {
  asked_at_ = kernel_time();
  if (room_ == 1) {
    events_.emit(Request{asked_at_, source_});
  } else if (queued_ == room_) {
    lose_request();
  } else {
    ++queued_;
    events_.emit(Request{asked_at_, source_, Request::Kind::queued});
  }
  driver_.set(false, asked_at_);
}

void Card::clear(Time time) {
  if (queued_ > 0) return driver_.set(--queued_ == 0, time);
  if (!asking() || asked_at_ == time) return;
  events_.emit(Clear{time, source_});
  driver_.set(true, time);
}

}  // namespace macirq::hw
