#include "hw/video/rbv.h"

#include "models/chips/register_maps.h"
#include "models/chips/via_core.h"

namespace macirq::hw {
namespace {

constexpr std::uint8_t video_line = 1U << index_of(Slot::main_board);

constexpr std::uint32_t decoded(std::uint32_t offset) { return offset & rbv::decoded_bits; }

// As a VIA's enable register takes a write.
constexpr std::uint8_t set_or_clear(std::uint8_t old, std::uint8_t value) {
  return ((value & via::summary) != 0 ? old | value : old & ~value) & via::all_sources;
}

}  // namespace

Rbv::Rbv(const sc_core::sc_module_name& name, const Machine& machine, VideoFetches& fetches,
         EventStream& events)
    : Target(name, window),
      access_time_(machine.via_access.value_or(Time{})),
      fetches_(fetches),
      events_(events),
      source_(events.name("video")),
      video_(rbv::video_off),
      retrace_(raster_640x480, machine.video.start, [this] { begin_blanking(); }) {
  take_quantum_hint();
  SC_METHOD(follow_inputs);
  sensitive << slot_lines << sound_irq_n;
}

void Rbv::follow_inputs() {
  if (sound_irq_n.negedge()) latched_flags_ |= via::bit(via::Source::cb1);
  update(kernel_time());
}

void Rbv::begin_blanking() {
  if ((video_ & rbv::video_off) != 0) return;
  events_.emit(Request{kernel_time(), source_});
  video_driver_.set(false, kernel_time());
  update(kernel_time());
}

bool Rbv::shows_blanking(Time at) const {
  return (video_ & rbv::video_off) == 0 && retrace_.is_blanking(at);
}

std::uint8_t Rbv::asking_slots() const {
  return (~slot_lines.read() & (video_line - 1)) | (video_driver_.level() ? 0 : video_line);
}

std::uint8_t Rbv::flags() const {
  const bool any_slot = (asking_slots() & slot_enables_) != 0;
  const std::uint8_t set = latched_flags_ | (any_slot ? via::bit(via::Source::ca1) : 0);
  return (set & enables_) != 0 ? set | via::summary : set;
}

void Rbv::update(Time at) {
  irq_driver_.set((flags() & via::summary) == 0, at);
  show_flags(at, flags(), enables_ | via::summary);
}

Time Rbv::access(const Access& access, Time start) {
  const Time end = start + access_time_;
  access.catch_up(end);
  if (!inspect(access)) write(access.offset, access.bytes[0], end);
  update(end);
  return end;
}

bool Rbv::inspect(const Access& access) {
  if (access.write) return false;
  switch (decoded(access.offset)) {
    case rbv::slot_status: access.fill(static_cast<std::uint8_t>(~asking_slots())); break;
    case decoded(rbv::flags): access.fill(flags()); break;
    case decoded(rbv::enables): access.fill(enables_ | via::summary); break;
    case rbv::slot_enables: access.fill(slot_enables_ | via::summary); break;
    case rbv::video: access.fill(video_); break;
    default: access.fill(0);
  }
  return true;
}

void Rbv::write(std::uint32_t offset, std::uint8_t value, Time at) {
  switch (decoded(offset)) {
    case rbv::slot_status:
      if ((value & video_line) == 0 || video_driver_.level()) break;
      events_.emit(Clear{at, source_});
      video_driver_.set(true, at);
      break;
    case decoded(rbv::flags): latched_flags_ &= static_cast<std::uint8_t>(~value); break;
    case decoded(rbv::enables): enables_ = set_or_clear(enables_, value); break;
    case rbv::port_b:
      if ((value & via2_pins::power_on) == 0) events_.emit(PowerOff{at});
      break;
    case rbv::slot_enables: slot_enables_ = set_or_clear(slot_enables_, value); break;
    case rbv::video:
      video_ = value;
      fetches_.set((value & rbv::video_off) != 0
                       ? std::nullopt
                       : std::optional(FetchPattern::rbv(static_cast<Depth>(1U << (value & 3)))));
      break;
    default: break;
  }
}

}  // namespace macirq::hw
