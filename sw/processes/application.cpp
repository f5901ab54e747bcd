#include "sw/processes/application.h"

#include "sw/abi/traps.h"

namespace macirq::sw {
namespace {

constexpr std::uint16_t jump_size = 6;

class Assembler {
 public:
  Assembler& word(std::size_t value) {
    bytes.insert(bytes.end(),
                 {static_cast<std::uint8_t>(value >> 8), static_cast<std::uint8_t>(value)});
    return *this;
  }
  Assembler& long_word(std::size_t value) { return word(value >> 16).word(value); }
  Assembler& jump(Address target) { return word(opcode::jump).long_word(raw(target)); }

  std::vector<std::uint8_t> bytes;
};

}  // namespace

File file_of(const Application& application) {
  File file{application.name};
  Assembler table;
  std::int16_t number = 0;
  for (const Application::Segment& segment : application.segments) {
    Assembler code;
    code.word(table.bytes.size()).word(segment.routines.size());
    ++number;
    for (const Address routine : segment.routines) {
      table.word(code.bytes.size() - 4)
          .word(opcode::push_word)
          .word(to_bits(number))
          .word(raw(trap::load_seg));
      code.jump(routine);
    }
    code.bytes.resize(std::max<std::size_t>(code.bytes.size(), raw(segment.size)));
    file.resources.push_back({os_type("CODE"), number, code.bytes, "",
                              number == 1 ? Resource::locked : Resource::purgeable});
  }
  constexpr std::size_t table_offset = 32;
  Assembler zero;
  zero.long_word(table_offset + table.bytes.size())
      .long_word(raw(application.globals))
      .long_word(table.bytes.size())
      .long_word(table_offset);
  zero.bytes.insert(zero.bytes.end(), table.bytes.begin(), table.bytes.end());
  file.resources.push_back({os_type("CODE"), 0, zero.bytes});
  file.resources.push_back({os_type("SIZE"), -1,
                            Assembler()
                                .word(application.flags)
                                .long_word(raw(application.preferred))
                                .long_word(raw(application.minimum))
                                .bytes});
  return file;
}

std::vector<std::uint8_t> driver_code(std::uint16_t flags, Address open, Address others,
                                      Address close) {
  constexpr std::size_t first = 20;
  constexpr std::size_t second = first + jump_size;
  Assembler code;
  code.word(flags).word(0).word(0).word(0);
  code.word(first).word(second).word(second).word(second).word(second + jump_size).word(0);
  return code.jump(open).jump(others).jump(close).bytes;
}

}  // namespace macirq::sw
