#include "hw/nubus/card.h"

namespace macirq::hw {

constexpr std::uint64_t super_slot_size = 0x1000'0000;

Card::Card(const sc_core::sc_module_name& name, EventStream& events, std::string_view source)
    : Target(name, super_slot_size), events_(events), source_(events.name(source)) {
  SC_METHOD(drive);
  sensitive << changed_;
}

void Card::request() {
  asked_at_ = kernel_time();
  events_.emit(Request{asked_at_, source_});
  if (asking_) return;
  asking_ = true;
  changed_.notify();
}

void Card::clear(Time time) {
  catch_up(time);
  if (!asking_ || asked_at_ == time) return;
  asking_ = false;
  events_.emit(Clear{time, source_});
  changed_.set(time);
}

}  // namespace macirq::hw
