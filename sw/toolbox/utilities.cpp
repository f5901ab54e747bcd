#include <algorithm>
#include <ctime>
#include <functional>

#include "sw/abi/app_toolbox.h"
#include "sw/kernel/pascal.h"
#include "sw/memory/memory_manager.h"
#include "sw/toolbox/toolbox.h"

namespace macirq::sw {
namespace {

using LongInt = std::int32_t;

// Bit 0 is the top bit of the first byte.
Cell<std::uint8_t> byte_with(Address bits, LongInt number) { return {bits + (number >> 3)}; }
constexpr unsigned mask_for(LongInt number) { return 0x80U >> (number & 7); }

bool test_bit(const Os& os, Address bits, LongInt number) {
  return (os.cpu.load(byte_with(bits, number)) & mask_for(number)) != 0;
}

template <bool on>
void set_bit(const Os& os, Address bits, LongInt number) {
  os.cpu.modify(byte_with(bits, number), [number](unsigned old) {
    return on ? old | mask_for(number) : old & ~mask_for(number);
  });
}

template <class Operation>
LongInt combine(const Os& /*os*/, LongInt a, LongInt b) {
  return Operation{}(a, b);
}

std::uint32_t shift_bits(const Os& /*os*/, std::uint32_t bits, std::int16_t left) {
  return left >= 32 || left <= -32 ? 0 : left >= 0 ? bits << left : bits >> -left;
}

constexpr LongInt pinned(std::int64_t value) {
  return static_cast<LongInt>(std::clamp<std::int64_t>(value, INT32_MIN, INT32_MAX));
}

void install_numbers(const Os& os) {
  using std::int16_t;
  offer(os, 0xA85D, "BitTst", test_bit);
  offer(os, 0xA85E, "BitSet", set_bit<true>);
  offer(os, 0xA85F, "BitClr", set_bit<false>);
  offer(os, 0xA858, "BitAnd", combine<std::bit_and<>>);
  offer(os, 0xA859, "BitXor", combine<std::bit_xor<>>);
  offer(os, 0xA85B, "BitOr", combine<std::bit_or<>>);
  offer(
      os, 0xA85A, "BitNot", +[](const Os&, LongInt bits) { return ~bits; });
  offer(os, 0xA85C, "BitShift", shift_bits);
  offer(
      os, 0xA86A, "HiWord",
      +[](const Os&, LongInt value) { return static_cast<int16_t>(value >> 16); });
  offer(
      os, 0xA86B, "LoWord", +[](const Os&, LongInt value) { return static_cast<int16_t>(value); });
  offer(
      os, 0xA868, "FixMul", +[](const Os&, LongInt a, LongInt b) {
        return pinned((std::int64_t{a} * b + 0x8000) >> 16);
      });
  offer(
      os, 0xA869, "FixRatio", +[](const Os&, int16_t a, int16_t b) {
        return b != 0 ? pinned(std::int64_t{a} * 0x1'0000 / b) : a < 0 ? -INT32_MAX : INT32_MAX;
      });
}

std::string text_at(Processor& cpu, Address first, std::uint32_t length, bool keeps_case) {
  std::string text;
  for (std::uint32_t n = 0; n < length; ++n) {
    const auto letter = cpu.load(Cell<char>{first}[n]);
    text += !keeps_case && letter >= 'a' && letter <= 'z' ? static_cast<char>(letter - 'a' + 'A')
                                                          : letter;
  }
  return text;
}

// A0 and A1 point at the letters, and D0 holds the two lengths. Only ASCII has upper case here.
int order_of_strings(const Os& os) {
  constexpr std::uint32_t case_matters = 0x400;
  Processor& cpu = os.cpu;
  const bool keeps_case = (cpu.regs.d[1] & case_matters) != 0;
  const std::string first = text_at(cpu, cpu.regs.a[0], cpu.regs.d[0] >> 16, keeps_case);
  return std::clamp(first.compare(text_at(cpu, cpu.regs.a[1], cpu.regs.d[0] & 0xFFFF, keeps_case)),
                    -1, 1);
}

OSErr make_upper_case(const Os& os) {
  const std::string text = text_at(os.cpu, os.cpu.regs.a[0], os.cpu.regs.d[0] & 0xFFFF, false);
  os.cpu.poke(os.cpu.regs.a[0], {text.begin(), text.end()});
  return OSErr::none;
}

// NumToString and StringToNum, with the string in A0 and the number in D0.
void convert_decimal(const Os& os, std::uint16_t selector) {
  Processor& cpu = os.cpu;
  if (selector > 1) refuse_selector(os, "Pack7", selector);
  if (selector == 0)
    return poke_string(cpu, cpu.regs.a[0], std::to_string(from_bits<LongInt>(cpu.regs.d[0])));
  const std::string text = peek_string(cpu, cpu.regs.a[0]);
  std::uint32_t value = 0;
  for (std::size_t n = text[0] == '-' || text[0] == '+' ? 1 : 0; n < text.size(); ++n)
    value = 10 * value + (to_bits(text[n]) & 15);
  cpu.regs.d[0] = text[0] == '-' ? 0 - value : value;
}

OSErr seconds_to_date(const Os& os) {
  constexpr std::time_t from_1904_to_1970 = (66 * 365 + 17) * std::time_t{86'400};
  const std::time_t seconds = std::time_t{os.cpu.regs.d[0]} - from_1904_to_1970;
  std::tm date{};
  gmtime_r(&seconds, &date);
  int place = 0;
  for (const int field : {date.tm_year + 1900, date.tm_mon + 1, date.tm_mday, date.tm_hour,
                          date.tm_min, date.tm_sec, date.tm_wday + 1})
    os.cpu.store(Cell<std::int16_t>{os.cpu.regs.a[0]}[place++], static_cast<std::int16_t>(field));
  return OSErr::none;
}

// The source is a handle's block, which may move as room is made, or else is at a pointer.
OSErr copy_into(const Os& os, Address handle, Bytes kept, Address source, bool is_handle,
                Bytes size) {
  Processor& cpu = os.cpu;
  const Address a1 = cpu.regs.a[1];
  AppToolbox toolbox(cpu);
  const OSErr error = handle == nil
                          ? toolbox.with(trap::new_handle, nil, raw(size))
                          : toolbox.with(trap::set_handle_size, handle, raw(kept) + raw(size));
  if (handle == nil) handle = cpu.regs.a[0];
  if (error == OSErr::none) {
    toolbox.copy(is_handle ? contents_of(cpu, source) : source,
                 contents_of(cpu, handle) + raw(kept), size);
  }
  cpu.regs.a[0] = handle;
  cpu.regs.a[1] = a1;
  return error;
}

// The source is in A0, with its size in D0 unless it is a handle. A1 is the handle to add to.
enum class Into : std::uint8_t { new_handle, place_of_contents, end_of_contents };
template <bool from_handle, Into into>
OSErr copy_to_handle(const Os& os) {
  Processor& cpu = os.cpu;
  const Address source = cpu.regs.a[0];
  const Address handle = into == Into::new_handle ? nil : cpu.regs.a[1];
  const auto size_of = [&cpu](Address one) {
    AppToolbox(cpu).with(trap::get_handle_size, one);
    return from_bits<LongInt>(cpu.regs.d[0]);
  };
  const LongInt size = from_handle ? size_of(source) : from_bits<LongInt>(cpu.regs.d[0]);
  const LongInt kept = into == Into::end_of_contents ? size_of(handle) : 0;
  if (size < 0 || kept < 0) return OSErr::nil_handle;
  return copy_into(os, handle, static_cast<Bytes>(kept), source, from_handle,
                   static_cast<Bytes>(size));
}

Address new_string(const Os& os, Address text) {
  const Bytes size{1U + os.cpu.load(Cell<std::uint8_t>{text})};
  copy_into(os, nil, {}, text, false, size);
  return os.cpu.regs.a[0];
}

}  // namespace

void install_utilities(const Os& os) {
  install_numbers(os);
  offer_in_registers(
      os, 0xA03C, "CmpString",
      +[](const Os& os) { return static_cast<OSErr>(order_of_strings(os) != 0); });
  offer_in_registers(
      os, 0xA050, "RelString",
      +[](const Os& os) { return static_cast<OSErr>(order_of_strings(os)); });
  offer_in_registers(os, 0xA054, "UprString", make_upper_case);
  offer(os, 0xA9EE, "Pack7", convert_decimal, Fidelity::answered);
  offer_in_registers(os, 0xA9C6, "Secs2Date", seconds_to_date, Fidelity::answered);
  offer(os, 0xA906, "NewString", new_string);
  offer_in_registers(os, 0xA9E1, "HandToHand", copy_to_handle<true, Into::new_handle>);
  offer_in_registers(os, 0xA9E3, "PtrToHand", copy_to_handle<false, Into::new_handle>);
  offer_in_registers(os, 0xA9E2, "PtrToXHand", copy_to_handle<false, Into::place_of_contents>);
  offer_in_registers(os, 0xA9E4, "HandAndHand", copy_to_handle<true, Into::end_of_contents>);
  offer_in_registers(os, 0xA9EF, "PtrAndHand", copy_to_handle<false, Into::end_of_contents>);
}

}  // namespace macirq::sw
