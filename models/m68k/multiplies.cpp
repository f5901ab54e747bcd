// Multiplying and dividing. The 68000's time follows its microcode's loop over the bits, and the
// 68020's is always its longest.
#include <cstdlib>

#include "models/m68k/decoder.h"

namespace macirq::m68k {
namespace {

template <bool is_signed>
void multiply_words(Core& core, Word opcode) {
  const Word value = Operand<Word>(core, opcode).read();
  Long& data = core.d(high_register(opcode));
  const auto widened = [](Word word) { return is_signed ? sign_extended(word) : word; };
  data = tested(core.flags, widened(value) * widened(static_cast<Word>(data)));
  core.prefetch();
  core.idle(34 + 2 * __builtin_popcount(is_signed ? static_cast<Word>(value << 1 ^ value) : value));
}

int unsigned_divide_clocks(Long dividend, Word divisor) {
  const Long aligned = Long{divisor} << 16;
  int clocks = 72;
  for (int bit = 0; bit < 15; ++bit) {
    const bool carries = is_negative(dividend);
    dividend <<= 1;
    const bool fits = carries || dividend >= aligned;
    if (fits) dividend -= aligned;
    clocks += carries ? 0 : fits ? 2 : 4;
  }
  return clocks;
}

int signed_divide_clocks(bool negative_dividend, bool negative_divisor, Long quotient_size) {
  const int signs = negative_divisor ? (negative_dividend ? 2 : 0) : (negative_dividend ? 4 : -2);
  return 118 + signs + 2 * __builtin_popcount(~quotient_size & 0xFFFE);
}

void divide_by_zero(Core& core) {
  core.flags.c = false;
  core.idle(8);
  core.take_exception(vector::zero_divide, core.next_fetch - 2);
}

template <bool is_signed>
void divide_by_word(Core& core, Word opcode) {
  const Word word = Operand<Word>(core, opcode).read();
  if (word == 0) return divide_by_zero(core);
  Long& data = core.d(high_register(opcode));
  const std::int64_t dividend = is_signed ? std::int64_t{static_cast<std::int32_t>(data)} : data;
  const std::int64_t divisor = is_signed ? std::int64_t{static_cast<std::int16_t>(word)} : word;
  const std::int64_t quotient = dividend / divisor;
  const auto size = static_cast<Long>(std::abs(quotient));
  if (size > 0xFFFF) {
    core.idle(is_signed ? (dividend < 0 ? 14 : 12) : 6);
  } else {
    core.idle(is_signed ? signed_divide_clocks(dividend < 0, divisor < 0, size)
                        : unsigned_divide_clocks(data, word));
  }
  if (quotient == (is_signed ? std::int64_t{static_cast<std::int16_t>(quotient)}
                             : static_cast<Word>(quotient))) {
    data = static_cast<Long>(dividend % divisor) << 16 |
           tested(core.flags, static_cast<Word>(quotient));
  } else {
    // N is undefined. This fits what a real 68000 and a real 68030 leave.
    const bool n = core.is_68000 || (!is_signed && is_negative(data));
    core.flags = {core.flags.x, n, false, true, false};
  }
  core.prefetch();
}

// The second word of MUL.L and DIV.L.
struct LongForm {
  explicit LongForm(Core& core)
      : word(core.extension()), low(core.d(word >> 12U)), high(core.d(word)) {}

  bool is_signed() const { return (word & 0x800) != 0; }
  bool is_wide() const { return (word & 0x400) != 0; }
  __int128_t widened(Long value) const {
    return is_signed() ? __int128_t{static_cast<std::int32_t>(value)} : value;
  }

  Word word;
  Long& low;
  Long& high;
};

void multiply_longs(Core& core, Word opcode) {
  const LongForm form(core);
  const Long value = Operand<Long>(core, opcode).read();
  const __int128_t product = form.widened(value) * form.widened(form.low);
  if (form.is_wide()) {
    form.low = static_cast<Long>(tested(core.flags, static_cast<std::uint64_t>(product)));
    form.high = static_cast<Long>(product >> 32);
  } else {
    form.low = tested(core.flags, static_cast<Long>(product));
    core.flags.v = product != form.widened(form.low);
  }
  core.prefetch();
}

void divide_by_long(Core& core, Word opcode) {
  const LongForm form(core);
  const __int128_t divisor = form.widened(Operand<Long>(core, opcode).read());
  if (divisor == 0) return divide_by_zero(core);
  const __int128_t dividend = form.is_wide()
                                  ? form.widened(form.high) * (std::int64_t{1} << 32) + form.low
                                  : form.widened(form.low);
  const __int128_t quotient = dividend / divisor;
  core.spend(form.is_signed() ? 12 : 0);
  if (quotient == form.widened(static_cast<Long>(quotient))) {
    form.high = static_cast<Long>(dividend % divisor);
    form.low = tested(core.flags, static_cast<Long>(quotient));
  } else {
    core.flags.v = true;
    core.flags.c = false;
  }
  core.prefetch();
}

}  // namespace

void add_multiplies(Decoder& decoder) {
  decoder.add("1100rrr011eeeeee", modes::data, multiply_words<false>, times::multiply_words);
  decoder.add("1100rrr111eeeeee", modes::data, multiply_words<true>, times::multiply_words);
  decoder.add("1000rrr011eeeeee", modes::data, divide_by_word<false>, times::divide_unsigned);
  decoder.add("1000rrr111eeeeee", modes::data, divide_by_word<true>, times::divide_signed);
  decoder.add_for_68020("0100110000eeeeee", modes::data, multiply_longs, times::multiply_longs);
  decoder.add_for_68020("0100110001eeeeee", modes::data, divide_by_long, times::divide_by_long);
}

}  // namespace macirq::m68k
