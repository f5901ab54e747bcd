// The instructions of random programs, written from Motorola's encodings and not the core's tables.
#include <string_view>

#include "tests/m68k/program_builder.h"

namespace macirq::test {
namespace forms {
namespace {

// Sets of addressing modes, with a bit for each in Motorola's order.
constexpr unsigned dn = 0x001, an = 0x002, up = 0x008, down = 0x010, pc = 0x600, literal = 0x800;
constexpr unsigned control_alterable = 0x1E4;
constexpr unsigned control = control_alterable | pc;
constexpr unsigned memory = control_alterable | up | down;
constexpr unsigned alterable = memory | dn;
constexpr unsigned data = alterable | pc | literal;
constexpr unsigned all = data | an;

constexpr Byte n_flag = 8, z_flag = 4, v_flag = 2, c_flag = 1;
constexpr unsigned a0 = ProgramBuilder::a0, sp = ProgramBuilder::sp;

// An instruction whose opcode has just been emitted.
struct Draft {
  ProgramBuilder& b;
  Long opcode;
  unsigned size;
  Long start;

  unsigned field() const { return opcode & 63; }
  unsigned low() const { return opcode & 7; }
  unsigned high() const { return opcode >> 9 & 7; }
  Long landing() const { return start + 16; }
};

unsigned choose_field(ProgramBuilder& b, unsigned allowed, unsigned size) {
  if (size == 1) allowed &= ~an;
  unsigned mode = 0;
  do mode = b.below(12);
  while ((allowed >> mode & 1) == 0);
  return mode < 7 ? mode << 3 | b.below(8) : 070 + mode - 7;
}

void alone(const Draft& /*draft*/) {}
void plain(const Draft& d) { d.b.operand(d.field(), d.size); }
void constant(const Draft& d) { d.b.emit_sized(d.size, d.b.value()); }
void address_only(const Draft& d) { d.b.aim(d.field(), d.b.value()); }

void with_constant(const Draft& d) {
  constant(d);
  plain(d);
}

void move(const Draft& d) {
  const unsigned to = choose_field(d.b, alterable | an, d.size);
  d.b.code.back() |= static_cast<Word>((to & 7) << 9 | (to & 070) << 3);
  plain(d);
  d.b.operand(to, d.size);
}

// In ADDX, SUBX, TAS and CAS, qemu moves A7 by 1 for a byte and not by 2.
void avoid_stacked_byte(const Draft& d, unsigned field) {
  d.b.require(d.size > 1 || (field != 037 && field != 047));
}

template <unsigned mode>
void pair(const Draft& d) {
  if (mode == 040)
    for (const unsigned number : {d.low(), d.high()}) avoid_stacked_byte(d, mode | number);
  if (d.low() != d.high()) {
    d.b.operand(mode | d.low(), d.size);
    return d.b.operand(mode | d.high(), d.size);
  }
  d.b.pin(a0 + d.low(), d.b.reserve(8) + (mode == 040 ? 8 : 0));
}

// Motorola gives no result for digits above 9.
Long decimal_value(ProgramBuilder& b) {
  const Long number = b.below(4) == 0 ? 99 * b.below(2) : b.below(100);
  return b.any() << 8 | number / 10 << 4 | number % 10;
}

void decimal(const Draft& d) { d.b.operand(d.field(), 1, decimal_value(d.b)); }

void decimal_pair(const Draft& d) {
  for (const unsigned number : {d.low(), d.high()})
    d.b.operand(((d.opcode & 8) != 0 ? 040 : 0) | number, 1, decimal_value(d.b));
}

// Two registers for one result of 64 bits must differ.
Long emit_long_form(const Draft& d) {
  const Long word = d.b.any() & 0x7C07;
  d.b.require((word & 0x400) == 0 || word >> 12 != (word & 7));
  d.b.emit(word);
  return word;
}

void multiply_long(const Draft& d) {
  emit_long_form(d);
  plain(d);
}

void divide(const Draft& d) {
  const unsigned dividend = d.size == 4 ? emit_long_form(d) >> 12 : d.high();
  const Long divisor = d.b.value();
  d.b.require(divisor << (32 - 8 * d.size) != 0);
  // The least number divided by -1 crashes qemu, so that dividend is odd.
  if (~divisor << (32 - 8 * d.size) == 0) d.b.pin(dividend, d.b.value() | 1);
  d.b.operand(d.field(), d.size, divisor);
  // An overflow leaves N and Z undefined: BVC over ANDI to CCR.
  for (const Long word : {0x6804U, 0x023CU, 0x1FU & ~Long{n_flag | z_flag}}) d.b.emit(word);
}

void check_within(const Draft& d) {
  const Long limit = d.b.value() & ~0U >> (33 - 8 * d.size);
  d.b.pin(d.high(), d.b.below(2) == 0 ? limit : d.b.below(limit + 1));
  d.b.operand(d.field(), d.size, limit);
}

// qemu tells ASd from LSd by bit 3, which in memory is part of the mode, and not by bit 9. Its
// ASL in memory never overflows.
void shift_memory(const Draft& d) {
  d.b.require((d.opcode & 0x700) != 0x100);
  d.b.require((d.opcode & 0x400) != 0 || (d.opcode >> 9 & 1) == (d.opcode >> 3 & 1));
  plain(d);
}

void bit_field(const Draft& d) {
  const bool has_register = (d.opcode & 0x100) != 0;
  Long word = d.b.any() & (has_register ? 0x7FFF : 0x0FFF);
  if ((word & 0x800) != 0) word &= ~0x600U;
  if ((word & 0x20) != 0) word &= ~0x18U;
  d.b.emit(word);
  if (d.field() < 8) return;
  const Long offset = (word & 0x800) != 0 ? d.b.value() : word >> 6 & 31;
  if ((word & 0x800) != 0) d.b.pin(word >> 6 & 7, offset);
  d.b.aim(d.field(), d.b.reserve(5) - static_cast<Long>(static_cast<std::int32_t>(offset) >> 3));
}

void test_and_set(const Draft& d) {
  avoid_stacked_byte(d, d.field());
  plain(d);
}

void swap_if_equal(const Draft& d) {
  avoid_stacked_byte(d, d.field());
  const Long word = d.b.any() & 0x01C7;
  const Long value = d.b.value();
  d.b.emit(word);
  if (d.b.below(2) == 0) d.b.pin(word & 7, value);
  d.b.operand(d.field(), d.size, value);
}

// With one register to compare both with, qemu loads it from the wrong operand.
void swap_two_if_equal(const Draft& d) {
  for (int half = 0; half < 2; ++half) {
    const Long word = d.b.any() & 0xF1C7;
    d.b.require(half == 0 || (word & 7) != (d.b.code.back() & 7U));
    const Long value = d.b.value();
    d.b.emit(word);
    d.b.pin(word >> 12, d.b.place(d.size, value));
    if (d.b.below(3) != 0) d.b.pin(word & 7, value);
  }
}

void move_many(const Draft& d) {
  d.b.emit(d.b.any());
  d.b.aim(d.field(), d.b.reserve(16 * d.size), 16 * d.size);
}

void move_peripheral(const Draft& d) { d.b.aim(050 | d.low(), d.b.reserve(8)); }

void make_stack(const Draft& d) { d.b.pin(sp, d.b.reserve(4) + 4); }

void push_address(const Draft& d) {
  make_stack(d);
  address_only(d);
}

void link(const Draft& d) {
  make_stack(d);
  constant(d);
}

// In UNLK A7, qemu loses the long that it pops.
void unlink(const Draft& d) {
  d.b.require(a0 + d.low() != sp);
  d.b.operand(020 | d.low(), 4);
}

// A jump goes to the landing, over instructions that count in A0 and leave the flags alone.
void pad_to_landing(const Draft& d) {
  while (d.b.here() < d.landing()) d.b.emit(0x5288);
}

void branch(const Draft& d) {
  const Long displacement = d.landing() - d.b.here();
  if ((d.opcode & 0xFF00) == 0x6100) make_stack(d);
  if (d.size == 1) d.b.code.back() |= static_cast<Word>(displacement);
  if (d.size > 1) d.b.emit_sized(d.size, displacement);
  pad_to_landing(d);
}

void jump(const Draft& d) {
  if ((d.opcode & 0x40) == 0) make_stack(d);
  d.b.aim(d.field(), d.landing());
  pad_to_landing(d);
}

void go_back(const Draft& d) {
  const Long frame = d.b.reserve(6);
  store_big_endian(&d.b.data.at(frame + 2 - ProgramBuilder::data_start), 4, d.landing());
  d.b.pin(sp, d.opcode == 0x4E77 ? frame : frame + 2);
  if (d.opcode == 0x4E74) constant(d);
  pad_to_landing(d);
}

struct Form {
  const char* name;
  const char* pattern;  // x is a random bit, ss the size, and the modes fill the dots
  unsigned size;
  unsigned modes;
  void (*finish)(const Draft&);
  Byte undefined_flags = 0;
};

// clang-format off
constexpr Form table[] = {
    {"MOVE.B",       "0001000000......", 1, all,       move},
    {"MOVE.W",       "0011000000......", 2, all,       move},
    {"MOVE.L",       "0010000000......", 4, all,       move},
    {"MOVEQ",        "0111xxx0xxxxxxxx", 0, 0,         alone},
    {"MOVE to CCR",  "0100010011......", 2, data,      plain},
    {"MOVE CCR",     "0100001011......", 2, alterable, plain},
    {"MOVEM.W out",  "0100100010......", 2, control_alterable | down, move_many},
    {"MOVEM.L out",  "0100100011......", 4, control_alterable | down, move_many},
    {"MOVEM.W in",   "0100110010......", 2, control | up, move_many},
    {"MOVEM.L in",   "0100110011......", 4, control | up, move_many},
    {"MOVEP",        "0000xxx1xx001xxx", 0, 0,         move_peripheral},
    {"LEA",          "0100xxx111......", 0, control,   address_only},
    {"PEA",          "0100100001......", 0, control,   push_address},
    {"LINK.W",       "0100111001010xxx", 2, 0,         link},
    {"LINK.L",       "0100100000001xxx", 4, 0,         link},
    {"UNLK",         "0100111001011xxx", 0, 0,         unlink},
    {"EXG",          "1100xxx10100xxxx", 0, 0,         alone},
    {"EXG D,A",      "1100xxx110001xxx", 0, 0,         alone},
    {"SWAP",         "0100100001000xxx", 0, 0,         alone},
    {"EXT",          "010010001x000xxx", 0, 0,         alone},
    {"EXTB",         "0100100111000xxx", 0, 0,         alone},
    {"ADD, SUB in",  "1x01xxx0ss......", 0, all,       plain},
    {"ADD, SUB out", "1x01xxx1ss......", 0, memory,    plain},
    {"AND, OR in",   "1x00xxx0ss......", 0, data,      plain},
    {"AND, OR out",  "1x00xxx1ss......", 0, memory,    plain},
    {"CMP",          "1011xxx0ss......", 0, all,       plain},
    {"EOR",          "1011xxx1ss......", 0, alterable, plain},
    {"ADDA, SUBA.W", "1x01xxx011......", 2, all,       plain},
    {"ADDA, SUBA.L", "1x01xxx111......", 4, all,       plain},
    {"CMPA.W",       "1011xxx011......", 2, all,       plain},
    {"CMPA.L",       "1011xxx111......", 4, all,       plain},
    {"ORI to ADDI",  "00000xx0ss......", 0, alterable, with_constant},
    {"EORI",         "00001010ss......", 0, alterable, with_constant},
    {"CMPI",         "00001100ss......", 0, alterable | pc, with_constant},
    {"ANDI, ORI CCR","000000x000111100", 1, 0,         constant},
    {"EORI CCR",     "0000101000111100", 1, 0,         constant},
    {"ADDQ, SUBQ",   "0101xxxxss......", 0, alterable | an, plain},
    {"ADDX, SUBX",   "1x01xxx1ss000xxx", 0, 0,         alone},
    {"ADDX, SUBX -", "1x01xxx1ss001xxx", 0, 0,         pair<040>},
    {"CMPM",         "1011xxx1ss001xxx", 0, 0,         pair<030>},
    {"NEGX to NOT",  "01000xx0ss......", 0, alterable, plain},
    {"TST",          "01001010ss......", 0, all,       plain},
    {"ABCD, SBCD",   "1x00xxx10000xxxx", 0, 0,         decimal_pair, n_flag | v_flag},
    {"NBCD",         "0100100000......", 1, alterable, decimal, n_flag | v_flag},
    {"MUL.W",        "1100xxxx11......", 2, data,      plain},
    {"MUL.L",        "0100110000......", 4, data,      multiply_long},
    {"DIV.W",        "1000xxxx11......", 2, data,      divide},
    {"DIV.L",        "0100110001......", 4, data,      divide},
    {"CHK.W",        "0100xxx110......", 2, data,      check_within, n_flag | z_flag | v_flag | c_flag},
    {"CHK.L",        "0100xxx100......", 4, data,      check_within, n_flag | z_flag | v_flag | c_flag},
    {"ASd, LSd",     "1110xxxxssx0xxxx", 0, 0,         alone},
    {"ROXd, ROd",    "1110xxxxssx1xxxx", 0, 0,         alone},
    {"shift memory", "11100xxx11......", 2, memory,    shift_memory},
    {"BTST Dn",      "0000xxx100......", 1, data,      plain},
    {"BTST #",       "0000100000......", 1, alterable | pc, with_constant},
    {"Bxxx Dn",      "0000xxx1xx......", 1, alterable, plain},
    {"Bxxx #",       "00001000xx......", 1, alterable, with_constant},
    {"TAS",          "0100101011......", 1, alterable, test_and_set},
    {"BFTST",        "1110100011......", 0, control | dn, bit_field},
    {"BFEXTU, S",    "111010x111......", 0, control | dn, bit_field},
    {"BFCHG",        "1110101011......", 0, control_alterable | dn, bit_field},
    {"BFCLR, BFSET", "111011x011......", 0, control_alterable | dn, bit_field},
    {"BFFFO",        "1110110111......", 0, control,   bit_field},
    {"BFINS",        "1110111111......", 0, control_alterable | dn, bit_field},
    {"CAS.B",        "0000101011......", 1, memory,    swap_if_equal},
    {"CAS.W",        "0000110011......", 2, memory,    swap_if_equal},
    {"CAS.L",        "0000111011......", 4, memory,    swap_if_equal},
    {"CAS2.W",       "0000110011111100", 2, 0,         swap_two_if_equal},
    {"CAS2.L",       "0000111011111100", 4, 0,         swap_two_if_equal},
    {"Scc",          "0101xxxx11......", 1, alterable, plain},
    {"Bcc.B",        "0110xxxx00000000", 1, 0,         branch},
    {"Bcc.W",        "0110xxxx00000000", 2, 0,         branch},
    {"Bcc.L",        "0110xxxx11111111", 4, 0,         branch},
    {"DBcc",         "0101xxxx11001xxx", 2, 0,         branch},
    {"JMP, JSR",     "010011101x......", 0, control,   jump},
    {"RTD, RTS",     "010011100111010x", 2, 0,         go_back},
    {"RTR",          "0100111001110111", 0, 0,         go_back},
    {"TRAPF.W",      "0101000111111010", 2, 0,         constant},
    {"TRAPF.L",      "0101000111111011", 4, 0,         constant},
};
// clang-format on

void compose(ProgramBuilder& b, const Form& form) {
  Long opcode = 0;
  for (const char bit : std::string_view(form.pattern))
    opcode = opcode << 1 | (bit == 'x' ? b.below(2) : bit == '1' ? 1 : 0);
  unsigned size = form.size;
  if (form.pattern[8] == 's') {
    const Long code = b.below(3);
    opcode |= code << 6;
    size = 1U << code;
  }
  if (form.modes != 0) opcode |= choose_field(b, form.modes, size);
  const Draft draft{b, opcode, size, b.here()};
  b.emit(opcode);
  form.finish(draft);
}

}  // namespace
}  // namespace forms

ProgramBuilder random_program(unsigned seed) {
  ProgramBuilder builder(seed);
  while (!builder.is_full()) {
    const forms::Form& form = forms::table[builder.below(std::size(forms::table))];
    builder.add_step(form.name, form.undefined_flags, [&] { compose(builder, form); });
  }
  return builder;
}

}  // namespace macirq::test
