// Apple's record layouts and result codes.
#pragma once

#include <string>
#include <string_view>

#include "models/core/cell.h"

namespace macirq::sw {

enum class OSErr : std::int16_t {
  none = 0,
  not_in_queue = -1,      ///< qErr
  wrong_queue_type = -2,  ///< vTypErr
  event_not_enabled = 1,  ///< evtNotEnb
  no_control = -17,       ///< controlErr, and then statusErr, readErr and writErr
  no_status = -18,
  no_read = -19,
  no_write = -20,
  bad_unit = -21,                ///< badUnitErr
  empty_unit = -22,              ///< unitEmptyErr
  driver_is_open = -25,          ///< dRemovErr
  aborted = -27,                 ///< abortErr
  not_open = -28,                ///< notOpenErr
  unit_table_full = -29,         ///< unitTblFullErr
  no_volume = -35,               ///< nsvErr
  file_not_found = -43,          ///< fnfErr
  write_protected = -44,         ///< wPrErr
  bad_parameter = -50,           ///< paramErr
  bad_file_number = -51,         ///< rfNumErr
  memory_full = -108,            ///< memFullErr
  nil_handle = -109,             ///< nilHandleErr
  free_block = -111,             ///< memWZErr
  not_purgeable = -112,          ///< memPurErr
  locked = -117,                 ///< memLockedErr
  compressed = -186,             ///< CantDecompress
  no_resource = -192,            ///< resNotFound
  no_resource_file = -193,       ///< resFNotFound
  not_added = -194,              ///< addResFailed
  not_removed = -196,            ///< rmvResFailed
  not_a_notification = -299,     ///< nmTypErr
  no_process = -600,             ///< procNotFound
  memory_fragmented = -601,      ///< memFragErr
  not_32_bit_clean = -602,       ///< appModeErr
  partition_too_small = -605,    ///< appMemFullErr
  is_daemon = -606,              ///< appIsDaemon
  buffer_too_small = -607,       ///< bufferIsSmall
  no_message = -608,             ///< noOutstandingHLE
  bad_slot = -360,               ///< slotNumErr
  bad_hardware_selector = -502,  ///< hwParamErr
  no_descriptor = -1701,         ///< errAEDescNotFound
  not_an_apple_event = -1707,    ///< errAENotAppleEvent
  event_not_handled = -1708,     ///< errAEEventNotHandled
  no_handler = -1717,            ///< errAEHandlerNotFound
  bad_version = -5501,           ///< envBadVers
  version_too_big = -5502,       ///< envVersTooBig
  unknown_selector = -5551,      ///< gestaltUndefSelectorErr
  selector_exists = -5552,       ///< gestaltDupSelectorErr
  not_in_system_heap = -5553,    ///< gestaltLocationErr
};

/// Four characters as a long.
enum class OSType : std::uint32_t {};
constexpr OSType os_type(std::string_view code) {
  std::uint32_t bits = 0;
  for (const char letter : code) bits = bits << 8 | static_cast<unsigned char>(letter);
  return OSType{bits};
}

/// The same as text for a report, with all but letters and digits as '_'.
inline std::string plain_name(OSType type) {
  std::string name;
  for (int shift = 24; shift >= 0; shift -= 8) {
    const auto letter = static_cast<char>(raw(type) >> shift);
    const bool is_plain =
        (letter >= '0' && letter <= '9') || ((letter | 0x20) >= 'a' && (letter | 0x20) <= 'z');
    name += is_plain ? letter : '_';
  }
  return name;
}

/// The numbers that go with the bomb.
enum class Bomb : std::int16_t {
  other_exception = 11,
  unimplemented_trap = 12,
  unhandled_interrupt = 13,
  segment_not_loaded = 15,
  memory_full = 25,
  stack_in_heap = 28,
  heap_damaged = 33,
  unserviced_slot = 51,
};

enum class QueueType : std::int16_t {
  vbl = 1,
  io = 2,
  event = 4,
  slot_interrupt = 6,
  deferred = 7,
  notification = 8
};

namespace queue_header {
constexpr Bytes size{10};
constexpr Field<std::uint8_t> flags{0};  ///< the first byte of qFlags
constexpr Field<Address> head{2};
constexpr Field<Address> tail{6};
constexpr std::uint8_t busy = 0x40;  ///< inVBL and inDTQ
}  // namespace queue_header

/// How every queue element begins.
namespace element {
constexpr Field<Address> link{0};
constexpr Field<QueueType> type{4};
}  // namespace element

namespace vbl_task {
constexpr Bytes size{14};
constexpr Field<Address> routine{6};
constexpr Field<std::int16_t> count{10};
constexpr Field<std::int16_t> phase{12};
}  // namespace vbl_task

namespace deferred_task {
constexpr Bytes size{20};
constexpr Field<Address> routine{8};
constexpr Field<Address> parameter{12};
}  // namespace deferred_task

namespace timer_task {
constexpr Bytes size{22};                 ///< 14 before the extended Time Manager
constexpr Field<std::uint16_t> flags{4};  ///< in qType's place
constexpr Field<Address> routine{6};
constexpr Field<std::int32_t> count{10};
constexpr Field<std::uint32_t> wake_up{14};
constexpr Field<std::uint32_t> reserved{18};
constexpr std::uint16_t active = 0x8000;
constexpr std::uint16_t extended = 0x4000;
}  // namespace timer_task

namespace slot_handler {
constexpr Bytes size{16};
constexpr Field<std::uint8_t> priority{7};  ///< the low byte of sqPrio
constexpr Field<Address> routine{8};
constexpr Field<Address> parameter{12};
}  // namespace slot_handler

namespace rect {
constexpr Bytes size{8};
constexpr Field<Point> top_left{0};
constexpr Field<Point> bottom_right{4};
}  // namespace rect

namespace cursor {
constexpr Bytes size{68};
constexpr int side = 16;
constexpr Field<std::uint16_t> data{0};
constexpr Field<std::uint16_t> mask{32};
constexpr Field<Point> hot_spot{64};
}  // namespace cursor

namespace pixel_map {
constexpr Bytes size{50};
constexpr Field<Address> base{0};
constexpr Field<std::uint16_t> row_bytes{4};
constexpr std::int32_t bounds = 6;
constexpr Field<std::uint32_t> resolution{22};  ///< across, and then down
constexpr Field<std::uint16_t> format{30};      ///< its type, depth, components and their depth
constexpr Field<Address> table{42};
}  // namespace pixel_map

/// A GDevice. The cursor's two images are pointers here, not handles.
namespace device {
constexpr Bytes size{62};
constexpr Field<std::int16_t> driver{0};
constexpr Field<std::int16_t> type{4};
constexpr Field<std::uint16_t> flags{20};
constexpr Field<Address> pixel_map{22};
constexpr Field<Address> next{30};
constexpr std::int32_t bounds = 34;
constexpr Field<std::uint32_t> mode{42};
constexpr Field<std::int16_t> image_row_bytes{46};
constexpr Field<std::int16_t> image_depth{48};
constexpr Field<Address> image_data{50};
constexpr Field<Address> image_mask{54};
}  // namespace device

}  // namespace macirq::sw
