// What the Slot Manager knows of the cards: a record for each slot, the table of sResources, and
// slot parameter RAM.
#pragma once

#include "sw/abi/device_records.h"
#include "sw/slots/rom_pointer.h"

namespace macirq::sw {

/// An SInfoRecord.
namespace slot_info {
enum class Stage : std::uint8_t { nothing, found, parameters, primary_init, secondary_init };
constexpr Bytes size{24};
constexpr Field<Address> directory{0};
constexpr Field<rom::Error> verdict{4};
constexpr Field<std::int16_t> own_status{6};
constexpr Field<Stage> stage{8};
constexpr Field<std::uint8_t> lanes{9};
constexpr Field<std::uint8_t> top{10};
constexpr Field<std::uint8_t> has_changed{11};
constexpr Field<std::uint16_t> retries{12};
constexpr Field<Address> rom{16};
constexpr Field<Slot> slot{20};
}  // namespace slot_info

/// A record of the table, whose layout is private. They are listed in the order of their keys.
namespace slot_resource {
enum class State : std::uint8_t { enabled, disabled, deleted };
constexpr Bytes size{28};
constexpr Field<std::uint32_t> key{4};
constexpr Field<Slot> slot{5};
constexpr Field<std::uint8_t> id{6};
constexpr Field<std::uint8_t> external{7};
constexpr Field<Address> list{8};
constexpr Field<std::uint16_t> type{12};
constexpr Field<RefNum> number{20};
constexpr Field<std::uint16_t> io_reserved{22};
constexpr Field<std::uint8_t> hardware{24};
constexpr Field<State> state{25};

enum class Key : std::uint32_t {};
constexpr Key key_of(Slot its_slot, std::uint8_t its_id, std::uint8_t its_external = 0) {
  return Key{unsigned{raw(its_slot)} << 16 | unsigned{its_id} << 8 | its_external};
}
}  // namespace slot_resource

/// Each of its functions may throw a rom::Fault.
class SlotTable {
 public:
  explicit SlotTable(const Os& os) : os_(os), cpu_(os.cpu) {}
  /// With every slot empty.
  void create() const;

  Address info(Slot slot) const;
  /// The same, for a slot whose ROM is in order.
  Address usable_info(Slot slot) const;
  /// The board's id, and six bytes for the card.
  Address parameters(Slot slot) const;
  RomPointer pointer_at(Address address) const;

  /// A record for the sResource whose list is at `list`, in place of any with that key.
  Address enter(slot_resource::Key key, const RomPointer& list) const;
  /// The record, or nil if there is none or it is deleted.
  Address find(slot_resource::Key key) const;
  /// The first after `key` that is not deleted and for which `is_wanted` holds, or nil.
  Address next(slot_resource::Key key, const std::function<bool(Address)>& is_wanted) const;
  /// Those of a slot whose ROM is in order.
  std::vector<Address> enabled_in(Slot slot) const;

  bool is_enabled(Address record) const;
  RomPointer list_of(Address record) const;
  rom::Type type_of(Address record) const;
  std::uint16_t flags_of(Address record) const;
  /// With `is_wide`, an address for 32-bit mode whatever the sResource's flags say.
  Address device_base(Address record, bool is_wide = false) const;

 private:
  Os os_;
  Processor& cpu_;
};

}  // namespace macirq::sw
