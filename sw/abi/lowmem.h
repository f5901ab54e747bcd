// The low-memory globals, at Apple's addresses and under Apple's names.
#pragma once

#include "sw/abi/records.h"

namespace macirq::sw::lowmem {

template <class T>
constexpr Cell<T> at(std::uint32_t address) {
  return {Address{address}};
}

using std::int16_t;
using std::uint16_t;
using std::uint32_t;
using std::uint8_t;

// Tables of ProcPtrs
constexpr auto vectors = at<Address>(0x0);
constexpr auto lvl1_dt = at<Address>(0x192);  ///< VIA1's secondary handlers, by flag bit
constexpr auto lvl2_dt = at<Address>(0x1B2);  ///< the SCC's
constexpr auto via2_dt = at<Address>(0xD70);
constexpr auto os_traps = at<Address>(0x400);
constexpr auto toolbox_traps = at<Address>(0xE00);
/// The Plus's table, which lies where later machines have their globals from $C00 up.
constexpr auto plus_toolbox_traps = at<Address>(0xC00);

// The machine
constexpr auto cpu_flag = at<uint8_t>(0x12F);
constexpr auto via = at<Address>(0x1D4);
constexpr auto via2 = at<Address>(0xCEC);
constexpr auto scc_rd = at<Address>(0x1D8);
constexpr auto scc_wr = at<Address>(0x1DC);
constexpr auto mmu_32_bit = at<uint8_t>(0xCB2);
constexpr auto j_swap_mmu = at<Address>(0xDBC);
constexpr auto lo_3_bytes = at<uint32_t>(0x31A);
constexpr auto ds_err_code = at<int16_t>(0xAF0);
constexpr auto rom_85 = at<uint16_t>(0x28E);
constexpr auto rom_base = at<Address>(0x2AE);
constexpr auto sys_version = at<uint16_t>(0x15A);
constexpr auto hw_cfg_flags = at<uint16_t>(0xB22);
constexpr auto mmu_type = at<uint8_t>(0xCB1);
constexpr auto box_flag = at<uint8_t>(0xCB3);
constexpr auto time_dbra = at<uint16_t>(0xD00);  ///< turns of a loop in a millisecond
constexpr auto time_scc_db = at<uint16_t>(0xD02);
constexpr auto kbd_type = at<uint8_t>(0x21E);
constexpr auto sp_valid = at<uint8_t>(0x1F8);
constexpr auto sp_config = at<uint8_t>(0x1FB);
constexpr auto port_a_use = at<uint8_t>(0x290);
constexpr auto port_b_use = at<uint8_t>(0x291);
constexpr auto fs_fcb_len = at<int16_t>(0x3F6);
constexpr auto boot_drive = at<int16_t>(0x210);
constexpr auto minus_one = at<uint32_t>(0xA06);  ///< recalled, as is the next
constexpr auto one_one = at<uint32_t>(0xA02);

// Memory
constexpr auto mem_top = at<Address>(0x108);
constexpr auto buf_ptr = at<Address>(0x10C);
constexpr auto min_stack = at<uint32_t>(0x31E);
constexpr auto deflt_stack = at<uint32_t>(0x322);
constexpr auto stk_low_pt = at<Address>(0x110);
constexpr auto heap_end = at<Address>(0x114);
constexpr auto sys_zone = at<Address>(0x2A6);

constexpr auto the_zone = at<Address>(0x118);
constexpr auto appl_limit = at<Address>(0x130);
constexpr auto appl_zone = at<Address>(0x2AA);
constexpr auto mem_err = at<int16_t>(0x220);
constexpr auto res_err = at<int16_t>(0xA60);
constexpr auto top_map_hndl = at<Address>(0xA50);  ///< recalled, as are the next and CurMap
constexpr auto sys_map_hndl = at<Address>(0xA54);
constexpr auto sys_map = at<int16_t>(0xA58);
constexpr auto cur_map = at<int16_t>(0xA5A);
constexpr auto res_load = at<uint8_t>(0xA5E);

// Applications
constexpr auto cur_ap_ref_num = at<int16_t>(0x900);
constexpr auto app_parm_handle = at<Address>(0xAEC);  ///< recalled
constexpr auto j_gne_filter = at<Address>(0x29A);
constexpr auto current_a5 = at<Address>(0x904);
constexpr auto cur_stack_base = at<Address>(0x908);
constexpr Address cur_ap_name{0x910};
constexpr auto cur_jt_offset = at<int16_t>(0x934);
constexpr auto load_trap = at<uint8_t>(0x12D);
constexpr auto seg_hi_enable = at<uint8_t>(0xBB2);
constexpr auto sys_evt_mask = at<uint16_t>(0x144);
constexpr Address event_queue{0x14A};
constexpr auto u_table_base = at<Address>(0x11C);
constexpr auto unit_ntry_cnt = at<int16_t>(0x1D2);
constexpr auto j_fetch = at<Address>(0x8F4);
constexpr auto j_stash = at<Address>(0x8F8);
constexpr auto j_io_done = at<Address>(0x8FC);
constexpr Address drive_queue{0x308};

// Ours, where Apple's are private. They lie past the trap tables of every machine.
constexpr auto process_zone = at<Address>(0x1E00);
constexpr auto first_process = at<Address>(0x1E04);
constexpr auto current_process = at<Address>(0x1E08);
constexpr auto front_process = at<Address>(0x1E0C);
constexpr auto next_front_process = at<Address>(0x1E10);
constexpr auto last_background_process = at<Address>(0x1E14);
constexpr auto last_serial = at<uint32_t>(0x1E18);
constexpr auto system_a5 = at<Address>(0x1E1C);
constexpr auto event_buffer = at<Address>(0x1E20);
constexpr auto restart_pending = at<uint8_t>(0x1E24);
constexpr Address notification_queue{0x1E30};
constexpr Address shutdown_queue{0x1E40};
constexpr auto process_root = at<Address>(0x1E54);
constexpr auto first_free_byte = at<Address>(0x1E50);
constexpr auto slot_records = at<Address>(0x1E58);
constexpr auto slot_resources = at<Address>(0x1E5C);
constexpr auto state_of_no_block = at<uint8_t>(0x1E60);
constexpr auto finder_errand = at<OSType>(0x1E64);  ///< an Apple event's ID
constexpr auto finder_tick = at<uint32_t>(0x1E68);
constexpr auto pending_sleep = at<uint32_t>(0x1E6C);
constexpr auto gestalt_functions = at<Address>(0x1EA0);
constexpr auto system_event_handlers = at<Address>(0x1EA4);
constexpr auto turn_began = at<uint32_t>(0x1EA8);
constexpr auto adb_keyboard_service = at<Address>(0x1EB0);  ///< and then its data
constexpr auto adb_mouse_service = at<Address>(0x1EB8);
constexpr Address slot_parameters{0x1E70};  ///< stands for the clock chip's, and outlives a restart
constexpr Bytes slot_parameters_size{8 * slot_count};

// Time and tasks
constexpr auto ticks = at<uint32_t>(0x16A);
constexpr auto time = at<uint32_t>(0x20C);
constexpr auto time_vars = at<Address>(0xB30);  ///< recalled
constexpr Address vbl_queue{0x160};
constexpr Address dt_queue{0xD92};
constexpr auto j_dt_install = at<Address>(0xD9C);
constexpr auto j_do_vbl_task = at<Address>(0xD28);

// Slots
constexpr auto slot_qdt = at<Address>(0xD04);
constexpr auto slot_pr_tbl = at<Address>(0xD08);
constexpr auto slot_vbl_q = at<Address>(0xD0C);
constexpr auto scrn_vbl_ptr = at<Address>(0xD10);
constexpr auto slot_ticks = at<Address>(0xD14);

// The screen
constexpr auto scrn_base = at<Address>(0x824);
constexpr auto main_device = at<Address>(0x8A4);
constexpr auto device_list = at<Address>(0x8A8);
constexpr auto the_g_device = at<Address>(0xCC8);
constexpr auto screen_row = at<int16_t>(0x106);
constexpr auto m_bar_height = at<int16_t>(0xBAA);
constexpr auto w_mgr_port = at<Address>(0x9DE);  ///< recalled, as are the next four
constexpr auto gray_rgn = at<Address>(0x9EE);
constexpr auto ww_exist = at<uint8_t>(0x8F2);
constexpr auto scr_v_res = at<int16_t>(0x102);  ///< and then ScrHRes
constexpr auto da_strings = at<Address>(0xAA0);
constexpr auto chunky_depth = at<int16_t>(0xD60);

// The keyboard and the mouse
constexpr auto key_map = at<uint8_t>(0x174);  ///< a bit for each of 128 keys, from the lowest
constexpr auto mb_state = at<uint8_t>(0x172);
constexpr auto m_temp = at<Point>(0x828);
constexpr auto raw_mouse = at<Point>(0x82C);
constexpr auto mouse = at<Point>(0x830);
constexpr auto mouse_mask = at<Point>(0x8D6);
constexpr auto mouse_offset = at<Point>(0x8DA);

// The cursor
constexpr Address crsr_pin{0x834};
constexpr Address crsr_rect{0x83C};
constexpr Address the_crsr{0x844};
constexpr auto crsr_addr = at<Address>(0x888);
constexpr Address crsr_save{0x88C};  ///< without Color QuickDraw, in place of the next three
constexpr auto crsr_base = at<Address>(0x898);
constexpr auto crsr_device = at<Address>(0x89C);
constexpr auto crsr_row = at<int16_t>(0x8AC);
constexpr auto crsr_ptr = at<Address>(0xD62);
constexpr auto crsr_vis = at<uint8_t>(0x8CC);
constexpr auto crsr_busy = at<uint8_t>(0x8CD);
constexpr auto crsr_new = at<uint8_t>(0x8CE);
constexpr auto crsr_couple = at<uint8_t>(0x8CF);
constexpr auto crsr_state = at<int16_t>(0x8D0);
constexpr auto crsr_obscure = at<uint8_t>(0x8D2);
constexpr auto crsr_scale = at<uint8_t>(0x8D3);
constexpr auto crsr_thresh = at<int16_t>(0x8EC);
constexpr auto j_crsr_task = at<Address>(0x8EE);
constexpr auto j_hide_cursor = at<Address>(0x800);
constexpr auto j_show_cursor = at<Address>(0x804);
constexpr auto j_shield_cursor = at<Address>(0x808);
constexpr auto j_init_crsr = at<Address>(0x814);
constexpr auto j_set_crsr = at<Address>(0x818);
constexpr auto j_crsr_obscure = at<Address>(0x81C);

}  // namespace macirq::sw::lowmem
