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

// Applications and their memory
constexpr std::uint16_t system_heap_bit = 0x0400;
constexpr std::uint16_t clear_bit = 0x0200;
constexpr TrapWord new_ptr{0xA11E};
constexpr TrapWord new_handle{0xA122};
constexpr TrapWord dispose_ptr{0xA01F};
constexpr TrapWord dispose_handle{0xA023};
constexpr TrapWord h_lock{0xA029};
constexpr TrapWord h_unlock{0xA02A};
constexpr TrapWord move_h_hi{0xA064};
constexpr TrapWord h_purge{0xA049};
constexpr TrapWord h_no_purge{0xA04A};
constexpr TrapWord h_get_state{0xA069};
constexpr TrapWord h_set_state{0xA06A};
constexpr TrapWord get_ptr_size{0xA021};
constexpr TrapWord get_handle_size{0xA025};
constexpr TrapWord set_handle_size{0xA024};
constexpr TrapWord recover_handle{0xA128};
constexpr TrapWord max_appl_zone{0xA063};
constexpr TrapWord more_masters{0xA036};
constexpr TrapWord set_appl_limit{0xA02D};
constexpr TrapWord block_move{0xA02E};
constexpr TrapWord delay{0xA03B};
constexpr TrapWord post_event{0xA02F};
constexpr TrapWord os_event_avail{0xA030};
constexpr TrapWord get_os_event{0xA031};
constexpr TrapWord flush_events{0xA032};
constexpr TrapWord nm_install{0xA05E};
constexpr TrapWord nm_remove{0xA05F};
constexpr TrapWord get_1_resource{0xA81F};
constexpr TrapWord wait_next_event{0xA860};
constexpr TrapWord os_dispatch{0xA88F};
constexpr TrapWord shutdown{0xA895};
constexpr TrapWord get_next_event{0xA970};
constexpr TrapWord event_avail{0xA971};
constexpr TrapWord detach_resource{0xA992};
constexpr TrapWord get_resource{0xA9A0};
constexpr TrapWord load_resource{0xA9A2};
constexpr TrapWord release_resource{0xA9A3};
constexpr TrapWord load_seg{0xA9F0};
constexpr TrapWord unload_seg{0xA9F1};
constexpr TrapWord launch{0xA9F2};
constexpr TrapWord exit_to_shell{0xA9F4};

// Drivers, cards and screens
constexpr std::uint16_t immediate_bit = 0x0200;
constexpr std::uint16_t asynchronous_bit = 0x0400;
constexpr TrapWord open{0xA000};
constexpr TrapWord open_slot{0xA200};
constexpr TrapWord close{0xA001};
constexpr TrapWord read{0xA002};
constexpr TrapWord write{0xA003};
constexpr TrapWord control{0xA004};
constexpr TrapWord status{0xA005};
constexpr TrapWord kill_io{0xA006};
constexpr TrapWord mount_vol{0xA00F};
constexpr TrapWord drvr_install{0xA03D};
constexpr TrapWord drvr_remove{0xA03E};
constexpr TrapWord resrv_mem{0xA040};
constexpr TrapWord add_drive{0xA04E};
constexpr TrapWord memory_dispatch{0xA05C};
constexpr TrapWord slot_manager{0xA06E};
constexpr TrapWord defer_user_fn{0xA08F};
constexpr TrapWord get_device_list{0xAA29};
constexpr TrapWord get_main_device{0xAA2A};
constexpr TrapWord get_next_device{0xAA2B};
constexpr TrapWord get_g_device{0xAA32};

/// An OS trap, without the bits that vary its meaning.
constexpr TrapWord plain(TrapWord word) { return static_cast<TrapWord>(raw(word) & 0xF8FF); }

// The user and the debugger
constexpr TrapWord get_mouse{0xA972};
constexpr TrapWord button{0xA974};
constexpr TrapWord system_event{0xA9B2};
constexpr TrapWord system_task{0xA9B4};
constexpr TrapWord sys_beep{0xA9C8};
constexpr TrapWord debugger{0xA9FF};
constexpr TrapWord debug_str{0xABFF};

constexpr bool is_toolbox(TrapWord word) { return (raw(word) & toolbox_bit) != 0; }

}  // namespace macirq::sw::trap
