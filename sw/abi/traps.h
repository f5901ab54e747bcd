#pragma once

#include "models/cpu/routines.h"

namespace macirq::sw::trap {

constexpr std::uint16_t toolbox_bit = 0x0800;
constexpr std::uint16_t auto_pop_bit = 0x0400;    ///< of a Toolbox trap
constexpr std::uint16_t returns_a0_bit = 0x0100;  ///< of an OS trap

constexpr TrapWord v_install{0xA033};
constexpr TrapWord v_remove{0xA034};
constexpr TrapWord strip_address{0xA055};
constexpr TrapWord ins_time{0xA058};
constexpr TrapWord ins_x_time{0xA458};
constexpr TrapWord rmv_time{0xA059};
constexpr TrapWord prime_time{0xA05A};
constexpr TrapWord swap_mmu_mode{0xA05D};
constexpr TrapWord slot_v_install{0xA06F};
constexpr TrapWord slot_v_remove{0xA070};
constexpr TrapWord attach_vbl{0xA071};
constexpr TrapWord do_vbl_task{0xA072};
constexpr TrapWord s_int_install{0xA075};
constexpr TrapWord s_int_remove{0xA076};
constexpr TrapWord dt_install{0xA082};
constexpr TrapWord microseconds{0xA193};
constexpr TrapWord gestalt{0xA1AD};
constexpr TrapWord new_gestalt{0xA3AD};

constexpr TrapWord get_trap_address{0xA146};
constexpr TrapWord get_os_trap_address{0xA346};
constexpr TrapWord get_toolbox_trap_address{0xA746};
constexpr TrapWord set_trap_address{0xA047};
constexpr TrapWord set_os_trap_address{0xA247};
constexpr TrapWord set_toolbox_trap_address{0xA647};

constexpr TrapWord init_cursor{0xA850};
constexpr TrapWord set_cursor{0xA851};
constexpr TrapWord hide_cursor{0xA852};
constexpr TrapWord show_cursor{0xA853};
constexpr TrapWord shield_cursor{0xA855};
constexpr TrapWord obscure_cursor{0xA856};
constexpr TrapWord unimplemented{0xA89F};
constexpr TrapWord dequeue{0xA96E};
constexpr TrapWord enqueue{0xA96F};
constexpr TrapWord tick_count{0xA975};
constexpr TrapWord sys_error{0xA9C9};

constexpr bool is_toolbox(TrapWord word) { return (raw(word) & toolbox_bit) != 0; }

}  // namespace macirq::sw::trap
