#include "tests/checks/twins.h"

#include "hw/irq/encoder.h"
#include "hw/nubus/card.h"
#include "hw/video/rbv.h"
#include "models/chips/register_maps.h"
#include "models/chips/via6522.h"

namespace macirq::test {
namespace {

using via::Register;

class ViaTwin : public Via6522 {
 public:
  explicit ViaTwin(ViaFault fault) : fault_(fault) {}

  void advance_to(Clocks cycle) override {
    if (has(ViaFault::clock_divided_twice)) return Via6522::advance_to(Clocks{raw(cycle) / 2});
    if (erased_ != 0) {
      Via6522::advance_to(cycle_ + 1_clk);
      Via6522::write(Register::flags, std::exchange(erased_, 0));
    }
    if (cycle - 1_clk > cycle_) Via6522::advance_to(cycle - 1_clk);
    if (cycle > cycle_) old_flags_ = flags();
    Via6522::advance_to(cycle);
    cycle_ = cycle;
    if (cycle >= t2_wraps_) {
      Via6522::write(Register::t2_low, 0);
      write(Register::t2_high, 0);
    }
    const bool pb7 = (Via6522::outputs().pb & 0x80) != 0;
    if (std::exchange(pb7_, pb7) && !pb7) halved_pb7_ = !halved_pb7_;
  }

  Clocks next_change() const override {
    const Clocks next = Via6522::next_change();
    if (has(ViaFault::clock_divided_twice) && next != never) return next * 2;
    return std::min(next, t2_wraps_);
  }

  bool is_only_looked_at(Register /*reg*/) const override { return false; }

  std::uint8_t read(Register reg) override {
    const std::uint8_t value = Via6522::read(reg);
    if (has(ViaFault::reads_not_paced) && (reg == Register::t1_high || reg == Register::t2_high)) {
      // A read that follows another closely finds that the high byte has had no clock.
      if (cycle_ > high_read_at_ + 8_clk) std::tie(high_, high_read_at_) = std::pair(value, cycle_);
      return high_;
    }
    if (has(ViaFault::high_read_clears_t2) && reg == Register::t2_high)
      Via6522::read(Register::t2_low);
    if (has(ViaFault::flag_needs_enable) && reg == Register::flags)
      return value & peek(Register::enables);
    if (!has(ViaFault::shifts_low_bit_first) || reg != Register::shift) return value;
    unsigned reversed = 0;
    for (int bit = 0; bit < 8; ++bit) reversed = reversed << 1 | (value >> bit & 1U);
    return static_cast<std::uint8_t>(reversed);
  }

  void write(Register reg, std::uint8_t value) override {
    if (has(ViaFault::clear_erases_new_flag) && reg == Register::flags)
      erased_ = flags() & ~old_flags_;
    if (has(ViaFault::t2_stays_armed) && reg == Register::t2_high)
      t2_wraps_ = cycle_ + Clocks{(value << 8) + 0x1'0100};
    if (has(ViaFault::t2_never_interrupts) && reg == Register::enables)
      value &= static_cast<std::uint8_t>(~via::bit(via::Source::t2));
    if (has(ViaFault::pcr_is_ignored) && reg == Register::peripheral_control) return;
    if (has(ViaFault::t1_one_cycle_short) && reg == Register::t1_low && value == 0xF2) --value;
    Via6522::write(reg, value);
  }

  void set_inputs(const ViaInputs& inputs) override {
    ViaInputs seen = inputs;
    seen.ca2 |= has(ViaFault::ca2_open);
    seen.cb1 |= has(ViaFault::cb1_open);
    if (has(ViaFault::pa1_and_pa2_swapped) && ((seen.pa >> 1 ^ seen.pa >> 2) & 1) != 0)
      seen.pa ^= 0x06;
    if (has(ViaFault::port_a_always_latched) && !seen_.ca1) seen.pa |= seen_.pa;
    if (has(ViaFault::merges_close_edges) && seen.cb1 != seen_.cb1 && !seen.cb1) {
      seen.cb1 = cycle_ == fell_at_;
      fell_at_ = cycle_;
    }
    Via6522::set_inputs(seen_ = seen);
  }

  ViaOutputs outputs() const override {
    ViaOutputs pins = Via6522::outputs();
    if (has(ViaFault::any_flag_interrupts)) pins.irq_n = flags() == 0;
    const bool t1_drives = (peek(Register::auxiliary_control) & via::t1_drives_pb7) != 0;
    if (has(ViaFault::pb7_toggles_once_a_period) && t1_drives)
      pins.pb = static_cast<std::uint8_t>((pins.pb & 0x7F) | (halved_pb7_ ? 0x80 : 0));
    if (has(ViaFault::pb0_stuck_high)) pins.pb |= 1;
    return pins;
  }

 private:
  bool has(ViaFault fault) const { return fault == fault_; }
  std::uint8_t flags() const { return Via6522::peek(Register::flags) & via::all_sources; }

  ViaFault fault_;
  Clocks cycle_{};
  Clocks t2_wraps_ = never;
  Clocks high_read_at_{-100};
  Clocks fell_at_{-1};
  ViaInputs seen_;
  std::uint8_t high_ = 0;
  std::uint8_t old_flags_ = 0;
  std::uint8_t erased_ = 0;
  bool pb7_ = true;
  bool halved_pb7_ = true;
};

class RbvTwin : public hw::Rbv {
 public:
  RbvTwin(const sc_core::sc_module_name& name, const Machine& machine, VideoFetches& fetches,
          EventStream& events, RbvFault fault)
      : Rbv(name, machine, fetches, events), fault_(fault) {}

 private:
  Time access(const Access& access, Time start) override {
    const std::uint32_t offset = access.offset & rbv::decoded_bits;
    const bool is_flags = offset == (rbv::flags & rbv::decoded_bits);
    const bool is_enables = offset == (rbv::enables & rbv::decoded_bits);
    if (fault_ == RbvFault::enables_cannot_be_cleared && is_enables && access.write &&
        access.bytes[0] < 0x80)
      return start;
    if (fault_ == RbvFault::any_write_ends_retrace && offset == rbv::slot_status && access.write)
      write(offset, 0xFF, start);
    const Time end = Rbv::access(access, start);
    if (fault_ == RbvFault::no_summary_bit && is_flags && !access.write) access.bytes[0] &= 0x7F;
    return end;
  }

  RbvFault fault_;
};

class VideoTwin : public hw::Card {
 public:
  VideoTwin(const sc_core::sc_module_name& name, const ScreenMode& mode, EventStream& events,
            VideoFault fault)
      : Card(name, events, mode.name), fault_(fault), raster_(mode.monitor) {
    hw::on_event("retrace", retrace_, hw::AtStart::run, [this] { begin_blanking(); });
    hw::on_event("picture", picture_, hw::AtStart::wait, [this] { clear(hw::kernel_time()); });
  }

 private:
  void begin_blanking() {
    if (frame_ > 0 && enabled_) ask(true, hw::kernel_time());
    if (fault_ == VideoFault::request_not_latched) picture_.set(raster_.frame_start(frame_));
    // A frame of 15 ms is 11,750.4 cycles of the VIA clock.
    const Time counted = raster_.retrace(0) + Clock(stock_via_clock).edge(11'750_clk * frame_);
    retrace_.set(fault_ == VideoFault::drops_remainder ? counted : raster_.retrace(frame_));
    ++frame_;
  }

  void ask(bool asks, Time at) {
    asks != (fault_ == VideoFault::wrong_polarity) ? request() : clear(at);
  }

  Time access(const Access& access, Time start) override {
    if (access.offset < vram_.size()) {
      inspect(access);
      if (fault_ == VideoFault::reads_lose_a_bit && !access.write) access.bytes[0] &= 0xEF;
      if (fault_ == VideoFault::no_byte_lanes && access.write && access.size == 1)
        std::fill_n(&vram_[access.offset & ~3U], 4, access.bytes[0]);
    } else if (!access.write) {
      access.fill(0);
    } else {
      hw::wait_until(start);
      if (access.offset == mdc824::vbl_control)
        enabled_ = (access.bytes[access.size - 1] & mdc824::vbl_disabled) == 0;
      if (access.offset != mdc824::vbl_clear) return start;
      ask(false, start);
      enabled_ |= fault_ == VideoFault::acknowledge_enables;
    }
    return start;
  }

  bool inspect(const Access& access) override {
    if (access.offset + std::uint64_t{access.size} > vram_.size()) return false;
    access.copy(&vram_[access.offset]);
    return true;
  }

  VideoFault fault_;
  Raster raster_;
  std::vector<std::uint8_t> vram_ = std::vector<std::uint8_t>(mdc824::vram_size);
  bool enabled_ = false;
  std::int64_t frame_ = 0;
  hw::Alarm retrace_{"retrace_due"};
  hw::Alarm picture_{"picture_due"};
};

class EncoderTwin : public hw::Encoder {
 public:
  EncoderTwin(const sc_core::sc_module_name& name, EncoderFault fault)
      : Encoder(name), fault_(fault) {
    hw::on_event("later", later_, hw::AtStart::wait, [this] { encode(hw::kernel_time()); });
  }

 private:
  void encode(Time at) override {
    now_ = at;
    const unsigned right = !nmi_n ? 7 : !scc_irq_n ? 4 : !via2_irq_n ? 2 : !via1_irq_n ? 1 : 0;
    if (right != std::exchange(right_, right)) changed_at_ = at;
    shown_ = level();
    ipl_driver_.set_soonest(~shown_ & 7, at);
  }

  bool has_lasted(Time span) {
    if (now_ >= changed_at_ + span) return true;
    later_.set(changed_at_ + span);
    return false;
  }

  unsigned level() {
    const bool both_vias = right_ == 2 && !via1_irq_n;
    switch (fault_) {
      case EncoderFault::one_level_up: return right_ == 0 || right_ == 7 ? right_ : right_ + 1;
      case EncoderFault::skewed_lines: return has_lasted(60ns) ? right_ : right_ | shown_;
      case EncoderFault::via1_beats_via2: return both_vias ? 1 : right_;
      case EncoderFault::first_come_first_served: return both_vias && shown_ == 1 ? 1 : right_;
      case EncoderFault::latches_nmi: return shown_ == 7 ? 7 : right_;
      case EncoderFault::times_out: return has_lasted(18ms) ? 0 : right_;
      case EncoderFault::scc_beats_nmi: return scc_irq_n ? right_ : 4;
      case EncoderFault::stuck_at_level_2: return std::max(right_, 2U);
      default: return right_;
    }
  }

  EncoderFault fault_;
  unsigned right_ = 0;
  unsigned shown_ = 0;
  Time now_{};
  Time changed_at_{};
  hw::Alarm later_{"later"};
};

auto via_maker(ViaFault fault) {
  return [fault](const char* /*name*/, EventStream& /*events*/) {
    return std::make_unique<ViaTwin>(fault);
  };
}

}  // namespace

Plant in_via1(ViaFault fault) {
  return [fault](hw::Parts& parts) { parts.via1 = via_maker(fault); };
}

Plant in_rbv(RbvFault fault) {
  return [fault](hw::Parts& parts) {
    parts.rbv = [fault](const char* name, const Machine& machine, VideoFetches& fetches,
                        EventStream& events) {
      return std::make_unique<RbvTwin>(name, machine, fetches, events, fault);
    };
  };
}

Plant in_via2(ViaFault fault) {
  return [fault](hw::Parts& parts) { parts.via2 = via_maker(fault); };
}

Plant in_video(VideoFault fault) {
  return [fault](hw::Parts& parts) {
    parts.video = [fault](const char* name, const VideoConfig& config, EventStream& events) {
      return std::make_unique<VideoTwin>(name, config, events, fault);
    };
  };
}

Plant in_encoder(EncoderFault fault) {
  return [fault](hw::Parts& parts) {
    parts.encoder = [fault](const char* name, const Machine& /*machine*/,
                            EventStream& /*events*/) -> std::unique_ptr<hw::Encoder> {
      if (fault == EncoderFault::plus_wiring) return std::make_unique<hw::CompactWiring>(name);
      return std::make_unique<EncoderTwin>(name, fault);
    };
  };
}

}  // namespace macirq::test
