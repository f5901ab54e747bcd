// C++ twins of the parts that can be swapped, each with one fault.
#pragma once

#include "tb/settings/scenario.h"

namespace macirq::test {

using Plant = std::function<void(hw::Parts&)>;

enum class ViaFault : std::uint8_t {
  none,
  flag_needs_enable,
  any_flag_interrupts,
  t2_stays_armed,
  t2_never_interrupts,
  t1_one_cycle_short,
  clear_erases_new_flag,
  pb7_toggles_once_a_period,
  clock_divided_twice,
  reads_not_paced,
  shifts_low_bit_first,
  pa1_and_pa2_swapped,
  port_a_always_latched,
  pb0_stuck_high,
  ca2_open,
  cb1_open,
  high_read_clears_t2,
  pcr_is_ignored,
  merges_close_edges,
};
Plant in_via1(ViaFault fault);
Plant in_via2(ViaFault fault);

enum class RbvFault : std::uint8_t {
  enables_cannot_be_cleared,
  no_summary_bit,
  any_write_ends_retrace
};
Plant in_rbv(RbvFault fault);

enum class VideoFault : std::uint8_t {
  none,
  acknowledge_enables,
  request_not_latched,
  drops_remainder,
  wrong_polarity,
  no_byte_lanes,
  reads_lose_a_bit,
};
/// The twin is of the mdc824.
Plant in_video(VideoFault fault);

enum class EncoderFault : std::uint8_t {
  none,
  plus_wiring,
  one_level_up,
  skewed_lines,
  via1_beats_via2,
  first_come_first_served,
  latches_nmi,
  times_out,
  scc_beats_nmi,
  stuck_at_level_2,
};
Plant in_encoder(EncoderFault fault);

}  // namespace macirq::test
