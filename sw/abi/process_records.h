// The records and constants of applications: processes, events and notifications.
#pragma once

#include "sw/abi/records.h"

namespace macirq::sw {

/// A process serial number's low long. Its high one is always 0.
enum class Serial : std::uint32_t { none = 0, system = 1, current = 2 };
namespace psn {
constexpr Bytes size{8};
constexpr Field<std::uint32_t> high{0};
constexpr Field<Serial> low{4};
}  // namespace psn

/// The flags of a 'SIZE' resource, and of processMode.
namespace mode {
constexpr std::uint32_t desk_accessory = 0x2'0000;
constexpr std::uint16_t suspend_resume = 0x4000;
constexpr std::uint16_t can_background = 0x1000;
constexpr std::uint16_t only_background = 0x0400;
constexpr std::uint16_t app_died = 0x0100;
constexpr std::uint16_t is_32_bit_clean = 0x0080;
constexpr std::uint16_t high_level_events = 0x0040;
}  // namespace mode

namespace process_info {
constexpr Bytes size{60};
constexpr Field<Bytes> length{0};
constexpr Field<Address> name{4};
constexpr std::int32_t number = 8;
constexpr Field<OSType> type{16};
constexpr Field<OSType> signature{20};
constexpr Field<std::uint32_t> mode{24};
constexpr Field<Address> location{28};
constexpr Field<Bytes> partition_size{32};
constexpr Field<Bytes> free_memory{36};
constexpr std::int32_t launcher = 40;
constexpr Field<std::uint32_t> launch_date{48};
constexpr Field<std::uint32_t> active_time{52};
constexpr Field<Address> app_spec{56};
}  // namespace process_info

namespace file_spec {
constexpr Bytes size{70};
constexpr std::int32_t name = 6;
}  // namespace file_spec

namespace launch_block {
constexpr Bytes size{44};
constexpr Field<Address> old_name{0};  ///< of the short block
constexpr Field<std::uint16_t> id{6};
constexpr Field<std::uint32_t> length{8};
constexpr Field<std::uint16_t> file_flags{12};
constexpr Field<std::uint16_t> flags{14};
constexpr Field<Address> app_spec{16};
constexpr std::int32_t serial = 20;
constexpr Field<Bytes> preferred{28};
constexpr Field<Bytes> minimum{32};
constexpr Field<Bytes> available{36};
constexpr Field<Address> parameters{40};
constexpr std::uint16_t extended = 0x4C43;
constexpr std::uint32_t full_length = raw(size) - 12;
constexpr std::uint32_t multifinder_length = 6;  ///< the block then ends with its flags
constexpr std::uint16_t go_on = 0x4000;          ///< launchContinue
constexpr std::uint16_t no_file_flags = 0x0800;
constexpr std::uint16_t use_minimum = 0x0400;
constexpr std::uint16_t dont_switch = 0x0200;
constexpr std::uint16_t inhibit_daemon = 0x0080;
}  // namespace launch_block

/// An event, then these. A high-level event waits in this form.
namespace app_parameters {
constexpr Field<std::uint32_t> reference{16};
constexpr Field<Bytes> length{20};
constexpr std::int32_t buffer = 24;
}  // namespace app_parameters

enum class What : std::uint16_t {
  null = 0,
  mouse_down = 1,
  key_down = 3,
  key_up = 4,
  os = 15,
  high_level = 23
};
namespace event {
constexpr Bytes size{16};
constexpr Field<What> what{0};
constexpr Field<std::uint32_t> message{2};  ///< a high-level event's class
constexpr Field<std::uint32_t> when{6};
constexpr Field<std::uint32_t> where{10};  ///< a Point, or a high-level event's ID
constexpr Field<std::uint16_t> modifiers{14};
constexpr std::uint16_t every_kind = 0xFFFF;
constexpr std::uint32_t suspend = 0x0100'0000;
constexpr std::uint32_t resume = 0x0100'0001;
constexpr OSType core_class = os_type("aevt");
constexpr OSType open_application = os_type("oapp");
constexpr OSType quit_application = os_type("quit");
constexpr OSType application_died =
    os_type("obit");  ///< its data: the error as a long, then the PSN
}  // namespace event

namespace notification {
constexpr Bytes size{36};
constexpr Field<std::uint16_t> flags{6};
constexpr Field<Serial> poster{8};  ///< in nmPrivate
constexpr Field<std::int16_t> mark{14};
constexpr Field<Address> icon{16};
constexpr Field<Address> sound{20};
constexpr Field<Address> text{24};
constexpr Field<Address> response{28};
constexpr Field<std::uint32_t> reference{32};
constexpr Address standard{0xFFFF'FFFF};  ///< as the sound or the response
}  // namespace notification

/// ShutDwnInstall's flags.
namespace shutdown_step {
constexpr std::uint16_t power_off = 1;
constexpr std::uint16_t restart = 2;
constexpr std::uint16_t unmount = 4;
constexpr std::uint16_t drivers = 8;
}  // namespace shutdown_step

/// The selectors of _OSDispatch and _Shutdown.
enum class Selector : std::uint16_t {
  shut_down_power = 1,
  shut_down_start = 2,
  shut_down_install = 3,
  shut_down_remove = 4,
  temp_max_mem = 0x15,  ///< recalled, as are the next two
  temp_free_mem = 0x18,
  temp_new_handle = 0x1D,
  accept_high_level_event = 0x33,  ///< recalled
  launch_desk_accessory = 0x36,
  get_current_process = 0x37,
  get_next_process = 0x38,
  get_front_process = 0x39,
  get_process_information = 0x3A,
  set_front_process = 0x3B,
  wake_up_process = 0x3C,
  same_process = 0x3D,
};

}  // namespace macirq::sw
