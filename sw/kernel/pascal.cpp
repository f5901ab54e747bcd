#include "sw/kernel/pascal.h"

namespace macirq::sw {

void offer_trap(const Os& os, TrapWord word, std::string_view name, Fidelity fidelity,
                std::function<Exit()> body) {
  if (!has_room_for(os, word)) return;
  if (fidelity == Fidelity::answered) {
    body = [os, name, answer = std::move(body)] {
      os.note_unmodelled(name);
      return answer();
    };
  }
  set_trap(os, word, os.cpu.define(name, Role::service, std::move(body)));
}

// The dispatcher sets the condition codes for an OS trap, and not for one with a Toolbox word.
void offer_in_registers(const Os& os, std::uint16_t word, std::string_view name,
                        OSErr (*routine)(const Os&), Fidelity fidelity) {
  offer_trap(os, TrapWord{word}, name, fidelity, [os, routine] {
    const std::int16_t result = raw(routine(os));
    os.cpu.regs.d[0] = to_bits(std::int32_t{result});
    os.cpu.set_sr(os.cpu.sr().after_test(result));
    return Exit::rts();
  });
}

Exit give(const Os& os, const Answer& answer) {
  os.note_unmodelled(answer.name);
  const auto offset = static_cast<int>(answer.argument_bytes);
  if (answer.result_bytes == 4) os.cpu.store(os.argument<std::int32_t>(offset), answer.result);
  if (answer.result_bytes == 2)
    os.cpu.store(os.argument<std::int16_t>(offset), static_cast<std::int16_t>(answer.result));
  return Exit::rts(answer.argument_bytes);
}

void offer(const Os& os, std::initializer_list<Answer> answers) {
  for (const Answer& answer : answers) {
    offer_trap(os, TrapWord{answer.number}, answer.name, Fidelity::modelled,
               [os, answer] { return give(os, answer); });
  }
}

}  // namespace macirq::sw
