#include "tb/measure/cursor_meter.h"

#include "sw/cursor/cursor.h"
#include "sw/cursor/painter.h"

namespace macirq::tb {

CursorCost& CursorCost::operator+=(const CursorCost& other) {
  restore += other.restore;
  save += other.save;
  draw += other.draw;
  overhead += other.overhead;
  bus += other.bus;
  framebuffer_bus += other.framebuffer_bus;
  framebuffer_accesses += other.framebuffer_accesses;
  return *this;
}

CursorMeter::CursorMeter(EventStream& events, std::function<bool(Address)> in_framebuffer)
    : task_(events.name(sw::cursor_task_name)),
      phases_{{{events.name(sw::cursor_phase::restore), &CursorCost::restore},
               {events.name(sw::cursor_phase::save), &CursorCost::save},
               {events.name(sw::cursor_phase::draw), &CursorCost::draw}}} {
  events.on<TimeZero>([this](const TimeZero& zero) { zero_ = zero.at; });
  events.on<Enter>([this](const Enter& code) { enter(code); });
  events.on<Leave>([this](const Leave& code) { leave(code); });
  events.on<BusEnd>([this, in_framebuffer = std::move(in_framebuffer)](const BusEnd& cycle) {
    if (account() == nullptr) return;
    const Nanoseconds span = since_zero(cycle.at, *zero_) - since_zero(cycle.started, *zero_);
    current_.bus += span;
    if (!in_framebuffer(cycle.address)) return;
    current_.framebuffer_bus += span;
    ++current_.framebuffer_accesses;
  });
}

void CursorMeter::charge(Time until) {
  const Nanoseconds now = since_zero(until, *zero_);
  if (account() != nullptr) current_.*account() += now - charged_until_;
  charged_until_ = now;
}

void CursorMeter::enter(const Enter& code) {
  if (!zero_) return;
  charge(code.at);
  Account next = code.role == Role::interrupt ? nullptr : account();
  if (code.name == task_) {
    current_ = {};
    next = &CursorCost::overhead;
  }
  for (const auto& [phase, phase_account] : phases_) {
    if (next != nullptr && code.name == phase) next = phase_account;
  }
  accounts_.push_back(next);
}

void CursorMeter::leave(const Leave& code) {
  if (accounts_.empty()) return;  // it began before time zero
  charge(code.at);
  accounts_.pop_back();
  if (code.name != task_ || current_.draw == Nanoseconds{}) return;
  updates_.add(current_.total());
  cost_ += current_;
}

}  // namespace macirq::tb
