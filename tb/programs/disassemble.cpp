#include "tb/programs/disassemble.h"

#include <cstring>

#include <capstone/capstone.h>
#include <fmt/format.h>

#include "models/core/big_endian.h"
#include "sw/abi/trap_names.h"
#include "tb/text/text.h"

namespace macirq::tb {

std::string disassemble(const CodeState::Instruction& instruction, bool is_68000) {
  const std::uint32_t opcode = load_big_endian<2>(instruction.bytes.data());
  std::string text = fmt::format("dc.w ${:04x}", opcode);
  if (opcode >> 12 == 0xA) {
    const std::string_view name = sw::trap::name_of(static_cast<TrapWord>(opcode));
    return name.empty() ? text : fmt::format("_{} (${:04X})", name, opcode);
  }
  csh capstone = 0;
  if (cs_open(CS_ARCH_M68K,
              static_cast<cs_mode>(CS_MODE_BIG_ENDIAN |
                                   (is_68000 ? CS_MODE_M68K_000 : CS_MODE_M68K_030)),
              &capstone) != CS_ERR_OK)
    return text;
  cs_insn* decoded = nullptr;
  if (cs_disasm(capstone, instruction.bytes.data(), instruction.bytes.size(),
                raw(instruction.address), 1, &decoded) == 1) {
    text = trimmed(fmt::format("{} {}", decoded->mnemonic, decoded->op_str));
    // Capstone shows an index that is left out as this.
    if (const std::size_t at = text.find(", invalid.w"); at != std::string::npos)
      text.erase(at, std::strlen(", invalid.w"));
    cs_free(decoded, 1);
  }
  cs_close(&capstone);
  return text;
}

}  // namespace macirq::tb
