// The records of the Device Manager and the Slot Manager.
#pragma once

#include "sw/abi/app_toolbox.h"

namespace macirq::sw {

/// The complement of a driver's unit number.
enum class RefNum : std::int16_t { none = 0 };

/// The head of a 'DRVR' resource. Its routines are at offsets from there.
namespace driver {
using Routine = Field<std::uint16_t>;
constexpr Field<std::uint16_t> flags{0};
constexpr Field<std::uint16_t> delay{2};  ///< then the event mask and the menu
constexpr Routine open{8};
constexpr Routine prime{10};
constexpr Routine control{12};
constexpr Routine status{14};
constexpr Routine close{16};
constexpr std::int32_t name = 18;

// Its flags are the high byte of a DCE's.
constexpr std::uint16_t is_open = 0x0020;
constexpr std::uint16_t is_in_handle = 0x0040;  ///< dRAMBased
constexpr std::uint16_t is_active = 0x0080;
constexpr std::uint16_t takes_read = 0x0100;  ///< then Write, Control and Status
constexpr std::uint16_t takes_control = 0x0400;
constexpr std::uint16_t takes_status = 0x0800;
constexpr std::uint16_t needs_good_bye = 0x1000;
constexpr std::uint16_t needs_time = 0x2000;
constexpr std::uint16_t needs_lock = 0x4000;

// The system's csCodes
constexpr std::int16_t good_bye = -1;
constexpr std::int16_t kill_io = 1;
constexpr std::int16_t own_dce = 1;  ///< of Status
constexpr std::int16_t periodic_time = 65;
}  // namespace driver

/// An AuxDCE.
namespace dce {
constexpr Bytes size{52};
constexpr Field<Address> driver{0};
constexpr Field<std::uint16_t> flags{4};
constexpr std::int32_t queue = 6;
constexpr Field<std::uint32_t> position{16};
constexpr Field<RefNum> number{24};
constexpr Field<std::uint32_t> last_time{26};
constexpr Field<std::uint16_t> delay{34};
constexpr Field<Slot> slot{40};
constexpr Field<std::uint8_t> resource{41};
constexpr Field<Address> device_base{42};
constexpr Field<std::uint8_t> external{50};
}  // namespace dce

/// A parameter block.
namespace io {
constexpr Bytes size{52};
constexpr Field<TrapWord> trap{6};
constexpr Field<Address> completion{12};
constexpr Field<OSErr> result{16};
constexpr Field<Address> name{18};
constexpr Field<RefNum> number{24};
constexpr Field<std::int16_t> code{26};
constexpr Field<Address> parameter{28};  ///< the first long of csParam
constexpr Field<Address> buffer{32};
constexpr Field<std::uint32_t> requested{36};
constexpr Field<std::uint32_t> moved{40};
constexpr Field<std::uint16_t> position_mode{44};
constexpr Field<std::uint32_t> position{46};
// Of OpenSlot
constexpr Field<std::uint16_t> slot_flags{32};
constexpr Field<Slot> slot{34};
constexpr Field<std::uint8_t> resource{35};
constexpr Field<Address> exec_block{34};  ///< if bit 0 of the flags is set
}  // namespace io

/// An SpBlock.
namespace sp {
constexpr Bytes size{56};
constexpr Field<Address> result{0};
constexpr Field<Address> pointer{4};
constexpr Field<std::uint32_t> length{8};
constexpr Field<std::int32_t> offset{12};
constexpr Field<Address> exec_block{20};
constexpr Field<std::uint32_t> parameter{24};
constexpr Field<std::uint16_t> io_reserved{36};
constexpr Field<RefNum> number{38};
constexpr Field<std::uint16_t> type{40};  ///< four of them
constexpr Field<std::uint8_t> type_mask{48};
constexpr Field<Slot> slot{49};
constexpr Field<std::uint8_t> id{50};
constexpr Field<std::uint8_t> external{51};
constexpr Field<std::uint8_t> hardware{52};
constexpr Field<std::uint8_t> lanes{53};
// In `parameter`
constexpr std::uint32_t disabled_too = 1;
constexpr std::uint32_t one_slot = 2;
constexpr std::uint32_t next = 4;
// The selectors that the rest of the OS calls
constexpr std::uint16_t resource_info = 0x16;
constexpr std::uint16_t find_device_base = 0x1B;
constexpr std::uint16_t update_record = 0x2B;
constexpr std::uint16_t get_driver = 0x2D;
}  // namespace sp

/// An SEBlock.
namespace se {
constexpr Bytes size{24};
constexpr Field<Slot> slot{0};
constexpr Field<std::uint8_t> resource{1};
constexpr Field<std::int16_t> status{2};
constexpr Field<std::uint8_t> flags{4};
constexpr Field<Address> result{8};
constexpr Field<std::uint8_t> device{16};
constexpr std::uint8_t is_restart = 0x04;
constexpr std::uint8_t result_is_handle = 0x40;
}  // namespace se

/// A video driver's calls, and the VDPageInfo that most of them point at.
namespace video {
constexpr std::int16_t mode = 2;     ///< SetMode, or GetMode
constexpr std::int16_t entries = 3;  ///< SetEntries
constexpr std::int16_t gamma = 4;    ///< SetGamma
constexpr std::int16_t grey_page = 5;
constexpr std::int16_t pages = 4;  ///< GetPages
constexpr std::int16_t base = 5;   ///< GetBaseAddr
constexpr Bytes record_size{12};
constexpr Field<std::int16_t> mode_id{0};
constexpr Field<std::int16_t> page{6};
constexpr Field<Address> base_address{8};
}  // namespace video

/// A cleared record on the guest's stack, for as long as the scope lasts.
class Record : public Local {
 public:
  Record(Processor& cpu, Bytes size) : Local(cpu, size) {
    for (std::uint32_t n = 0; 4 * n < raw(size); ++n) cpu.store(Cell<std::uint32_t>{address}[n], 0);
  }
  template <class T>
  Cell<T> operator[](Field<T> field) const {
    return address + field;
  }
};

}  // namespace macirq::sw
