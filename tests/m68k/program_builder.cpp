#include "tests/m68k/program_builder.h"

namespace macirq::test {
namespace {

// The value that a displacement of 0, 1, 2 or 4 bytes stands for.
Long as_displacement(Long value, unsigned size) {
  if (size == 0) return 0;
  const unsigned unused = 32 - 8 * size;
  return static_cast<Long>(static_cast<std::int32_t>(value << unused) >> unused);
}

constexpr std::array<unsigned, 4> displacement_sizes = {0, 0, 2, 4};

}  // namespace

void ProgramBuilder::add_step(const std::string& name, Byte undefined_flags,
                              const std::function<void()>& compose) {
  const std::size_t start = code.size();
  const Long data_before = next_data_;
  std::size_t instruction = 0;
  do {
    code.resize(start);
    next_data_ = data_before;
    pinned_ = {};
    is_possible_ = true;
    code.insert(code.end(), {0x4CF8, 0, 0});  // MOVEM.L (table).W,list
    if (steps.empty() || below(2) == 0) emit_sized(4, 0x44FC'0000 | below(32));  // MOVE #,CCR
    instruction = code.size();
    compose();
  } while (!is_possible_);
  code[start + 2] = static_cast<Word>(next_data_);
  code[start + 1] = place_registers();

  const Long record = log_start + record_size * static_cast<Long>(steps.size());
  steps.push_back({name, {code.begin() + static_cast<std::ptrdiff_t>(instruction), code.end()}});
  if (undefined_flags != 0) emit_sized(4, 0x023C'001FU & ~Long{undefined_flags});  // ANDI #,CCR
  emit(0x42F9);                                                                    // MOVE CCR,().L
  emit_sized(4, record + 16 * 4);
  emit_sized(4, 0x48F9'FFFF);  // MOVEM.L D0-A7,().L
  emit_sized(4, record);
  // Once the flags have been read, qemu 7.2 gets later ones wrong unless they are written again.
  emit(0x44F9);  // MOVE ().L,CCR
  emit_sized(4, record + 16 * 4);
}

// Most registers carry their results on, and a few are fresh so that they do not all decay to 0.
Word ProgramBuilder::place_registers() {
  unsigned list = 0;
  for (unsigned n = 0; n < 16; ++n) {
    if (!pinned_[n] && !steps.empty() && below(4) != 0) continue;
    list |= 1U << n;
    store_big_endian(&data.at(next_data_ - data_start), 4, pinned_[n].value_or(value()));
    next_data_ += 4;
  }
  return static_cast<Word>(list);
}

Long ProgramBuilder::value() {
  constexpr std::array<Long, 7> edges = {0, 0, 0x80, 0x100, 0x8000, 0x1'0000, 0x8000'0000};
  switch (below(6)) {
    case 0:
    case 1: {
      const Long edge = edges[below(edges.size())];
      return edge + below(3) - 1;
    }
    case 2: return below(80) - 8;
    default: return any();
  }
}

void ProgramBuilder::emit_sized(unsigned size, Long value) {
  if (size == 4) emit(value >> 16);
  if (size != 0) emit(size == 1 ? value & 0xFF : value);
}

void ProgramBuilder::pin(unsigned number, Long value) {
  require(pinned_[number].value_or(value) == value);
  pinned_[number] = value;
}

Long ProgramBuilder::reserve(unsigned size) {
  const Long address = next_data_ + below(4);
  for (; next_data_ < address + size; ++next_data_)
    data.at(next_data_ - data_start) = static_cast<Byte>(value());
  return address;
}

Long ProgramBuilder::place(unsigned size, Long value) {
  const Long address = reserve(size);
  store_big_endian(&data.at(address - data_start), size, value);
  return address;
}

void ProgramBuilder::operand(unsigned field, unsigned size, std::optional<Long> given) {
  if (field < 16) {
    if (given) pin(field, *given);
  } else if (field == 074) {
    emit_sized(size, given.value_or(value()));
  } else {
    aim(field, place(size, given.value_or(value())), size);
  }
}

void ProgramBuilder::aim(unsigned field, Long target, unsigned size) {
  const unsigned base = a0 + (field & 7);
  switch (field < 070 ? field & 070 : field) {
    case 020:
    case 030: return pin(base, target);
    case 040: return pin(base, target + (size == 1 && base == sp ? 2 : size));
    case 050: emit(value()); return pin(base, target - as_displacement(code.back(), 2));
    case 060: return aim_indexed(base, target);
    case 071: return emit_sized(4, target);
    case 073: return aim_indexed({}, target);
    default: {
      const Long displacement = field == 072 ? target - here() : target;
      require(displacement == as_displacement(displacement, 2));
      emit(displacement);
    }
  }
}

// Returns what the index adds.
Long ProgramBuilder::pin_any_index(Long extension) {
  const Long index = value();
  pin(extension >> 12, index);
  return as_displacement(index, (extension & 0x800) != 0 ? 4 : 2) << (extension >> 9 & 3);
}

void ProgramBuilder::pin_index(Long extension, Long scaled) {
  const unsigned scale = extension >> 9 & 3;
  const auto index = static_cast<Long>(static_cast<std::int32_t>(scaled) >> scale);
  const bool is_long = (extension & 0x800) != 0;
  require(index << scale == scaled && (is_long || index == as_displacement(index, 2)));
  pin(extension >> 12, is_long ? index : any() << 16 | (index & 0xFFFF));
}

// The extension word is random. So are the terms of the sum, but for one that makes it come out.
void ProgramBuilder::aim_indexed(std::optional<unsigned> base_register, Long target) {
  const bool is_full = below(3) != 0;
  const bool has_index = !is_full || below(4) != 0;
  const bool has_base = !is_full || below(4) != 0;
  const unsigned inner_code = 1 + below(3);
  const unsigned outer_code = is_full ? below(4) : 0;
  const bool indexes_after = has_index && outer_code != 0 && below(2) == 0;
  const unsigned inner_size = is_full ? displacement_sizes[inner_code] : 1;
  const unsigned outer_size = displacement_sizes[outer_code];
  const Long extension = any() & 0xFE00;

  const Long outer = as_displacement(value(), outer_size);
  if (outer_code != 0)
    target = place(4, target - outer - (indexes_after ? pin_any_index(extension) : 0));
  const bool indexes_before = has_index && !indexes_after;
  Long inner = as_displacement(value(), inner_size);
  if (has_base && !base_register) target -= here();
  if (has_base && base_register) {
    pin(*base_register, target - inner - (indexes_before ? pin_any_index(extension) : 0));
  } else if (indexes_before && inner_size < 4) {
    if (inner_size != 0) inner = (inner & ~7U) | (target & 7);
    pin_index(extension, target - inner);
  } else {
    inner = target - (indexes_before ? pin_any_index(extension) : 0);
    require(inner == as_displacement(inner, inner_size));
  }

  if (!is_full) return emit(extension | (inner & 0xFF));
  emit(extension | 0x100 | (has_base ? 0 : 0x80) | (has_index ? 0 : 0x40) | inner_code << 4 |
       (indexes_after ? 4 : 0) | outer_code);
  emit_sized(inner_size, inner);
  emit_sized(outer_size, outer);
}

}  // namespace macirq::test
