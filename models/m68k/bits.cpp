// Single bits, and the 68020's bit fields.
#include <string>

#include "models/m68k/decoder.h"

namespace macirq::m68k {
namespace {

enum class BitAction : std::uint8_t { test, change, clear, set };

template <BitAction action>
constexpr Long acted_on(Long value, Long bits) {
  return action == BitAction::change  ? value ^ bits
         : action == BitAction::clear ? value & ~bits
                                      : value | bits;
}

template <BitAction action, bool is_immediate>
void single_bit(Core& core, Word opcode) {
  const Long number = is_immediate ? core.extension() : core.d(high_register(opcode));
  if (is_immediate) core.fault_pc = core.next_fetch - 2;
  if (mode_of(opcode) == Mode::data) {
    const Long bit = 1U << number % 32;
    core.flags.z = (core.d(opcode) & bit) == 0;
    if (action != BitAction::test) core.d(opcode) = acted_on<action>(core.d(opcode), bit);
    core.prefetch();
    return core.idle((action == BitAction::clear ? 4 : 2) +
                     (action != BitAction::test && bit > 0xFFFF ? 2 : 0));
  }
  Operand<Byte> operand(core, opcode);
  const Byte value = operand.read();
  core.flags.z = (value >> number % 8 & 1) == 0;
  core.prefetch();
  if (!operand.is_in_memory()) core.idle(2);
  if (action != BitAction::test)
    operand.write(static_cast<Byte>(acted_on<action>(value, 1U << number % 8)));
}

void test_and_set(Core& core, Word opcode) {
  Operand<Byte> operand(core, opcode);
  {
    const Core::Locked locked(core);
    const Byte value = tested(core.flags, operand.read());
    if (operand.is_in_memory()) core.idle(2);
    operand.write(value | 0x80);
  }
  core.prefetch();
}

// Offsets count from the top bit. In a register a field wraps round, and in memory it may lie
// before the address and touch five bytes.
class BitField {
 public:
  BitField(Core& core, Word opcode)
      : word(core.extension()),
        offset((word & 0x800) != 0 ? core.d(word >> 6U) : word >> 6 & 31U),
        width((((word & 0x20) != 0 ? core.d(word) : word) - 1) % 32 + 1),
        core_(core),
        register_(mode_of(opcode) == Mode::data ? &core.d(opcode) : nullptr) {
    if (register_ != nullptr) {
      skip_ = offset % 32;
      bits_ = std::uint64_t{*register_} << 32 | *register_;
      return;
    }
    skip_ = offset % 8;
    address_ =
        control_address(core, opcode) + static_cast<Long>(static_cast<std::int32_t>(offset) >> 3);
    if (skip_ + width > 32) core.spend(2);  // beyond the fifth byte's cycles
    for_each_part([&](auto part, unsigned at) {
      bits_ |= std::uint64_t{core.read<decltype(part)>(address_ + at)}
               << (64 - 8 * (at + sizeof part));
    });
  }

  Long value() const { return static_cast<Long>(bits_ << skip_ >> (64 - width)); }
  void test(Long field) const { tested(core_.flags, field << (32 - width)); }

  void replace(Long field) {
    const std::uint64_t changes = std::uint64_t{value() ^ field} << (64 - width) >> skip_;
    if (register_ != nullptr) {
      *register_ ^= static_cast<Long>(changes >> 32) | static_cast<Long>(changes);
      return;
    }
    for_each_part([&](auto part, unsigned at) {
      core_.write(address_ + at,
                  static_cast<decltype(part)>((bits_ ^ changes) >> (64 - 8 * (at + sizeof part))));
    });
  }

  const Word word;
  const Long offset;
  const unsigned width;

 private:
  template <class Access>
  void for_each_part(const Access& access) const {
    const unsigned bytes = (skip_ + width + 7) / 8;
    if (bytes >= 4) access(Long{}, 0);
    if (bytes == 2 || bytes == 3) access(Word{}, 0);
    if (bytes % 2 == 1) access(Byte{}, bytes - 1);
  }

  Core& core_;
  Long* register_;
  Long address_ = 0;
  unsigned skip_ = 0;
  std::uint64_t bits_ = 0;
};

template <BitAction action>
void change_field(Core& core, Word opcode) {
  BitField field(core, opcode);
  field.test(field.value());
  if (action != BitAction::test) field.replace(acted_on<action>(field.value(), ~0U));
  core.prefetch();
}

enum class Extraction : std::uint8_t { as_unsigned, as_signed, first_one };

template <Extraction extraction>
void extract_field(Core& core, Word opcode) {
  const BitField field(core, opcode);
  const Long at_top = field.value() << (32 - field.width);
  field.test(field.value());
  Long& data = core.d(field.word >> 12U);
  if (extraction == Extraction::as_unsigned) data = field.value();
  if (extraction == Extraction::as_signed)
    data = static_cast<Long>(static_cast<std::int32_t>(at_top) >> (32 - field.width));
  if (extraction == Extraction::first_one)
    data =
        field.offset + (at_top == 0 ? field.width : static_cast<unsigned>(__builtin_clz(at_top)));
  core.prefetch();
}

void insert_field(Core& core, Word opcode) {
  BitField field(core, opcode);
  const Long value = core.d(field.word >> 12U);
  field.test(value);
  field.replace(value);
  core.prefetch();
}

template <BitAction action>
void add_single_bit(Decoder& decoder, const std::string& code) {
  constexpr bool tests = action == BitAction::test;
  const unsigned allowed = tests ? modes::data : modes::data_alterable;
  decoder.add("0000rrr1" + code + "eeeeee", allowed, single_bit<action, false>,
              tests ? times::test_bit : times::change_bit);
  decoder.add("00001000" + code + "eeeeee", allowed & ~modes::immediate, single_bit<action, true>,
              tests ? times::test_given_bit : times::change_given_bit);
}

}  // namespace

void add_bits(Decoder& decoder) {
  add_single_bit<BitAction::test>(decoder, "00");
  add_single_bit<BitAction::change>(decoder, "01");
  add_single_bit<BitAction::clear>(decoder, "10");
  add_single_bit<BitAction::set>(decoder, "11");
  decoder.add("0100101011eeeeee", modes::data_alterable, test_and_set, times::test_and_set);

  const auto add_field = [&decoder](const std::string& code, Handler handler,
                                    const Timing& timing) {
    const bool writes = timing.in_memory.writes > 0;
    decoder.add_for_68020(
        "11101" + code + "11eeeeee",
        modes::data_register | (writes ? modes::control_alterable : modes::control), handler,
        timing);
  };
  add_field("000", change_field<BitAction::test>, times::test_field);
  add_field("001", extract_field<Extraction::as_unsigned>, times::extract_field);
  add_field("010", change_field<BitAction::change>, times::change_field);
  add_field("011", extract_field<Extraction::as_signed>, times::extract_field);
  add_field("100", change_field<BitAction::clear>, times::change_field);
  add_field("101", extract_field<Extraction::first_one>, times::find_first_one);
  add_field("110", change_field<BitAction::set>, times::change_field);
  add_field("111", insert_field, times::insert_field);
}

}  // namespace macirq::m68k
