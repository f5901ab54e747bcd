#include "sw/slots/slot_table.h"

#include "sw/kernel/queues.h"

namespace macirq::sw {

using slot_resource::Key;

void SlotTable::create() const {
  constexpr unsigned slots = raw(Slot::last) + 1;
  cpu_.store(lowmem::slot_records, os_.allocate(Bytes{slots * raw(slot_info::size)}));
  for (std::uint8_t slot = 0; slot < slots; ++slot) {
    const Address record = info(Slot{slot});
    cpu_.store(record + slot_info::verdict, rom::Error::empty_slot);
    cpu_.store(record + slot_info::slot, Slot{slot});
  }
}

Address SlotTable::info(Slot slot) const {
  if (slot > Slot::last) refuse(rom::Error::bad_slot);
  return cpu_.load(lowmem::slot_records) + raw(slot) * std::int64_t{raw(slot_info::size)};
}

Address SlotTable::usable_info(Slot slot) const {
  const Address record = info(slot);
  const rom::Error verdict = cpu_.load(record + slot_info::verdict);
  if (verdict != rom::Error::none) refuse(verdict);
  return record;
}

Address SlotTable::parameters(Slot slot) const {
  if (!os_.model.has(slot)) refuse(rom::Error::bad_slot);
  return lowmem::slot_parameters + 8 * std::int64_t{index_of(slot)};
}

RomPointer SlotTable::pointer_at(Address address) const {
  if (address == nil) refuse(rom::Error::nil_pointer);
  const auto slot = static_cast<Slot>(raw(address) >> 24 & 0xF);
  if (raw(address) >> 28 != 0xF || !os_.model.has(slot)) refuse(rom::Error::bad_pointer);
  const auto lanes = rom::Lanes::declared_by(cpu_.load(info(slot) + slot_info::lanes));
  if (!lanes) refuse(rom::Error::no_lanes);
  return {cpu_, address, *lanes};
}

Address SlotTable::enter(Key key, const RomPointer& list) const {
  const RomPointer type = list.entry_for(rom::id::type).target();
  const std::optional<RomPointer> hardware = list.find(rom::id::hardware);
  const Cell<Address> link = find_link(cpu_, lowmem::slot_resources, [&](Address other) {
    return cpu_.load(other + slot_resource::key) >= raw(key);
  });
  const Address later = cpu_.load(link);
  const bool is_known = later != nil && cpu_.load(later + slot_resource::key) == raw(key);
  const Address record = is_known ? later : os_.allocate(slot_resource::size);
  for (std::int64_t word = 0; word < 4; ++word)
    cpu_.store((record + slot_resource::type)[word],
               static_cast<std::uint16_t>((type + 2 * word).number(2)));
  cpu_.store(record + slot_resource::key, raw(key));
  cpu_.store(record + slot_resource::list, list.address);
  cpu_.store(record + slot_resource::hardware,
             hardware ? static_cast<std::uint8_t>(hardware->entry().bits) : 0);
  cpu_.store(record + slot_resource::state, slot_resource::State::enabled);
  if (is_known) return record;
  cpu_.store(record + element::link, later);
  cpu_.store(link, record);
  return record;
}

Address SlotTable::next(Key key, const std::function<bool(Address)>& is_wanted) const {
  return cpu_.load(find_link(cpu_, lowmem::slot_resources, [&](Address record) {
    return cpu_.load(record + slot_resource::key) > raw(key) &&
           cpu_.load(record + slot_resource::state) != slot_resource::State::deleted &&
           is_wanted(record);
  }));
}

Address SlotTable::find(Key key) const {
  return next({},
              [&](Address record) { return cpu_.load(record + slot_resource::key) == raw(key); });
}

std::vector<Address> SlotTable::enabled_in(Slot slot) const {
  std::vector<Address> records;
  next(slot_resource::key_of(slot, 0), [&](Address record) {
    const bool is_past = cpu_.load(record + slot_resource::slot) != slot;
    if (!is_past && is_enabled(record)) records.push_back(record);
    return is_past;
  });
  return records;
}

bool SlotTable::is_enabled(Address record) const {
  return cpu_.load(record + slot_resource::state) == slot_resource::State::enabled &&
         cpu_.load(info(cpu_.load(record + slot_resource::slot)) + slot_info::verdict) ==
             rom::Error::none;
}

RomPointer SlotTable::list_of(Address record) const {
  return pointer_at(cpu_.load(record + slot_resource::list));
}

rom::Type SlotTable::type_of(Address record) const {
  rom::Type type{};
  Cell<std::uint16_t> word = record + slot_resource::type;
  for (std::uint16_t& part : type) part = cpu_.load(std::exchange(word, word[1]));
  return type;
}

std::uint16_t SlotTable::flags_of(Address record) const {
  const std::optional<RomPointer> flags = list_of(record).find(rom::id::flags);
  return flags ? static_cast<std::uint16_t>(flags->entry().bits) : rom::opens_at_start;
}

Address SlotTable::device_base(Address record, bool is_wide) const {
  const Slot slot = cpu_.load(record + slot_resource::slot);
  const RomPointer list = list_of(record);
  if (const std::optional<RomPointer> minor = list.find(rom::id::minor_base)) {
    is_wide |= (flags_of(record) & rom::needs_32_bits) != 0;
    return (is_wide ? address_map::slot_space(slot) : address_map::slot_in_both_modes(slot)) +
           minor->target().number(4);
  }
  return Address{unsigned{raw(slot)} << 28} +
         list.entry_for(rom::id::major_base).target().number(4);
}

}  // namespace macirq::sw
