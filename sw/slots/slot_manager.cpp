#include "sw/slots/slot_manager.h"

#include "sw/kernel/trap_dispatcher.h"
#include "sw/memory/memory_manager.h"
#include "sw/slots/card_code.h"

namespace macirq::sw {
namespace {

// One call. Callers seldom clear their SpBlock, so each routine reads only its own inputs.
class SlotCall {
 public:
  explicit SlotCall(const Os& os) : os_(os), cpu_(os.cpu), table_(os), block_(os.cpu.regs.a[0]) {}

  void serve(std::uint16_t selector) const {
    using slot_resource::State;
    constexpr std::uint32_t version_in_rom = 2;
    switch (selector) {
      // The ROM's lists
      case 0x00: return give(entry().entry().bits & 0xFF);    // SReadByte
      case 0x01: return give(entry().entry().bits & 0xFFFF);  // SReadWord
      case 0x02: return give(entry().target().number(4));     // SReadLong
      case 0x03: return get_string();
      case 0x05: return get_block();
      case 0x06: return set(sp::pointer, entry().target().address);           // SFindStruct
      case 0x07: return pointer().copy_to(get(sp::result), get(sp::length));  // SReadStruct
      case 0x23: return run_card_code(os_, entry(), get(sp::exec_block), CardCode::other);
      case 0x24: return give_offset();
      case 0x26: return give_block_size();
      case 0x28: return give_steps();
      case 0x2C: return set(sp::pointer, (pointer() + get(sp::offset)).address);  // SCalcSPointer
      case 0x2E:
        return set(sp::slot, slot_of(get(sp::pointer)));  // SPtrToSlot
      // Slots
      case 0x08: return give(version_in_rom);
      case 0x10: return block_move(cpu_, table_.info(slot()), get(sp::result), slot_info::size);
      case 0x11: return block_move(cpu_, table_.parameters(slot()), get(sp::result), Bytes{8});
      case 0x12:
        return block_move(cpu_, get(sp::pointer) + 2, table_.parameters(slot()) + 2, Bytes{6});
      case 0x13: return read_format_block();
      case 0x17:
        return static_cast<void>(AppToolbox(cpu_).with(trap::dispose_ptr, get(sp::pointer)));
      case 0x18: return static_cast<void>(table_.usable_info(slot()));  // SCkCardStat
      case 0x22: return give(cpu_.load(table_.info(slot()) + slot_info::has_changed));
      case 0x2F:
        return set(sp::result, table_.info(slot()));  // SFindSInfoRecPtr
      // The table of sResources
      case 0x09: return set_state(get(sp::parameter) == 0 ? State::enabled : State::disabled);
      case 0x0A: return insert();
      case 0x0B: return get_resource();
      case 0x0C: return describe_with_state(next(get(sp::parameter), true));  // SGetTypeSRsrc
      case 0x14: return describe(next(0, false));                             // SNextSRsrc
      case 0x15: return describe(next(0, true));                              // SNextTypeSRsrc
      case sp::resource_info: return describe(usable(table_.find(key()), false));
      case 0x19: return read_driver_name();
      case 0x1A:  // SFindSRTRec and SSearchSRT
      case 0x2A: return set(sp::result, record());
      case sp::find_device_base: return set(sp::result, table_.device_base(named(true)));
      case 0x1C: return set(sp::result, table_.device_base(named(true), true));
      case 0x1D: return point_at(named((get(sp::parameter) & sp::disabled_too) != 0));
      case 0x30: return point_at(named(false));
      case sp::update_record: return update(record());
      case sp::get_driver:
        return set(sp::result, load_card_driver(os_, record(), get(sp::exec_block)));
      case 0x31: return set_state(State::deleted);
      // The steps of start-up, which have been taken
      case 0x20:
      case 0x21:
      case 0x25:
      case 0x29: return;
      default: refuse(rom::Error::bad_selector);
    }
  }

 private:
  template <class T>
  T get(Field<T> field) const {
    return cpu_.load(block_ + field);
  }
  template <class T>
  void set(Field<T> field, typename Cell<T>::Value value) const {
    cpu_.store(block_ + field, value);
  }
  template <class T>
  void copy_out(Field<T> to, Cell<T> from) const {
    set(to, cpu_.load(from));
  }
  void give(std::uint32_t value) const { set(sp::result, Address{value}); }

  Slot slot() const { return get(sp::slot); }
  RomPointer pointer() const { return table_.pointer_at(get(sp::pointer)); }
  RomPointer entry() const { return pointer().entry_for(get(sp::id)); }

  static Slot slot_of(Address address) {
    if (raw(address) >> 28 != 0xF || raw(address) >> 24 == 0xFF) refuse(rom::Error::bad_pointer);
    return static_cast<Slot>(raw(address) >> 24 & 0xF);
  }

  Address new_result(std::size_t size) const {
    const Address made = AppToolbox(cpu_).new_ptr(static_cast<Bytes>(size));
    if (made == nil) refuse(rom::Error::no_memory);
    set(sp::result, made);
    return made;
  }

  void get_string() const {
    const std::string text = entry().target().text();
    cpu_.poke(new_result(text.size() + 1), {text.c_str(), text.c_str() + text.size() + 1});
  }

  void get_block() const {
    const RomPointer block = entry().target();
    const std::uint32_t size = block.body_size();
    (block + 4).copy_to(new_result(size), size);
  }

  void give_offset() const {
    const RomPointer found = entry();
    set(sp::offset, static_cast<std::int32_t>(found.entry().bits & 0xFF'FFFF));
    set(sp::lanes, found.lanes.mask());
    set(sp::pointer, found.address);
  }

  void give_block_size() const {
    const RomPointer block = entry().target();
    set(sp::length, block.body_size() + 4);
    set(sp::lanes, block.lanes.mask());
    set(sp::pointer, (block + 4).address);
  }

  // How far each of the next four ROM bytes is from the last, the first in the low byte.
  void give_steps() const {
    const RomPointer first = pointer();
    std::uint32_t steps = 0;
    for (int n = 0; n < 4; ++n)
      steps |= (first.lanes.step(first.address, n + 1) - first.lanes.step(first.address, n))
               << 8 * n;
    give(steps);
  }

  void read_format_block() const {
    const RomPointer top =
        table_.pointer_at(cpu_.load(table_.usable_info(slot()) + slot_info::rom));
    (top + (1 - rom::FormatBlock::size)).copy_to(get(sp::result), rom::FormatBlock::size);
  }

  slot_resource::Key key() const {
    if (slot() > Slot::last) refuse(rom::Error::bad_slot);
    return slot_resource::key_of(slot(), get(sp::id), get(sp::external));
  }

  Address record() const {
    const Address found = table_.find(key());
    if (found == nil) refuse(rom::Error::not_in_table);
    return found;
  }

  Address usable(Address found, bool disabled_too) const {
    if (found == nil || !(disabled_too || table_.is_enabled(found))) refuse(rom::Error::no_more);
    return found;
  }

  // By its slot and id alone.
  Address named(bool disabled_too) const {
    table_.usable_info(slot());
    return usable(table_.find(slot_resource::key_of(slot(), get(sp::id))), disabled_too);
  }

  // A bit of the mask leaves a word of the type out, the last word by the lowest.
  Address next(std::uint32_t flags, bool by_type) const {
    const unsigned ignored = by_type ? get(sp::type_mask) : 0xFU;
    const auto is_wanted = [&](Address one) {
      for (int word = 0; word < 4; ++word) {
        if ((ignored >> (3 - word) & 1) == 0 &&
            cpu_.load((one + slot_resource::type)[word]) != cpu_.load((block_ + sp::type)[word]))
          return false;
      }
      return ((flags & sp::disabled_too) != 0 || table_.is_enabled(one)) &&
             ((flags & sp::one_slot) == 0 || cpu_.load(one + slot_resource::slot) == slot());
    };
    return usable(table_.next(key(), is_wanted), true);
  }

  void point_at(Address found) const { copy_out(sp::pointer, found + slot_resource::list); }

  void describe(Address found) const {
    point_at(found);
    copy_out(sp::slot, found + slot_resource::slot);
    copy_out(sp::id, found + slot_resource::id);
    copy_out(sp::external, found + slot_resource::external);
    copy_out(sp::number, found + slot_resource::number);
    copy_out(sp::io_reserved, found + slot_resource::io_reserved);
    copy_out(sp::hardware, found + slot_resource::hardware);
    block_move(cpu_, (found + slot_resource::type).address, (block_ + sp::type).address, Bytes{8});
  }

  void describe_with_state(Address found) const {
    describe(found);
    set(sp::parameter, table_.is_enabled(found) ? 0 : 1);
  }

  void get_resource() const {
    const std::uint32_t flags = get(sp::parameter);
    describe_with_state((flags & sp::next) != 0
                            ? next(flags, false)
                            : usable(table_.find(key()), (flags & sp::disabled_too) != 0));
  }

  void set_state(slot_resource::State state) const {
    cpu_.store(record() + slot_resource::state, state);
  }

  void update(Address found) const {
    cpu_.store(found + slot_resource::number, get(sp::number));
    cpu_.store(found + slot_resource::io_reserved, get(sp::io_reserved));
  }

  void insert() const {
    const Address directory = cpu_.load(table_.usable_info(slot()) + slot_info::directory);
    update(table_.enter(key(), table_.pointer_at(directory).entry_for(get(sp::id)).target()));
    if (get(sp::parameter) != 0) set_state(slot_resource::State::disabled);
  }

  void read_driver_name() const {
    const std::string name = table_.list_of(named(true)).entry_for(rom::id::name).target().text();
    poke_string(cpu_, get(sp::result), "." + name);
  }

  const Os& os_;
  Processor& cpu_;
  SlotTable table_;
  Address block_;
};

}  // namespace

void install_slot_manager(const Os& os) {
  SlotTable(os).create();
  set_trap(os, trap::slot_manager, os.service("SlotManager", [os] {
    const auto selector = from_bits<std::uint16_t>(os.cpu.regs.d[0]);
    const SlotCall call(os);
    os.cpu.spend(Cost::argument_check);
    const std::optional<rom::Fault> fault = fault_in([&] { call.serve(selector); });
    return fault ? static_cast<OSErr>(fault->code) : OSErr::none;
  }));
}

}  // namespace macirq::sw
