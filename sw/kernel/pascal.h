// Toolbox routines as plain C++ functions, whose parameters are Apple's in Apple's order.
#pragma once

#include <tuple>

#include "sw/kernel/trap_dispatcher.h"

namespace macirq::sw {

/// A Boolean is a byte, in the high half of its word.
template <class T>
using Stacked = std::conditional_t<std::is_same_v<T, bool>, std::uint8_t, T>;

/// Calls `routine` with the arguments on the stack, and leaves its result there. `selector_bytes`
/// lie between those and the return address.
template <class Result, class... Arguments>
Exit serve(const Os& os, Result (*routine)(const Os&, Arguments...), int selector_bytes = 0) {
  const int all = (selector_bytes + ... + (sizeof(Arguments) == 4 ? 4 : 2));
  int offset = all;
  [[maybe_unused]] const auto next = [&](auto sample) {
    using T = decltype(sample);
    offset -= sizeof(T) == 4 ? 4 : 2;
    return static_cast<T>(os.cpu.load(os.argument<Stacked<T>>(offset)));
  };
  const std::tuple<const Os&, Arguments...> arguments{os, next(Arguments{})...};
  if constexpr (std::is_void_v<Result>) {
    std::apply(routine, arguments);
  } else {
    const Result result = std::apply(routine, arguments);
    os.cpu.store(os.argument<Stacked<Result>>(all), result);
  }
  return Exit::rts(static_cast<std::uint32_t>(all));
}

/// Whether a routine does the work of Apple's, so that its time means something.
enum class Fidelity : bool { modelled, answered };

/// Makes a trap of `body`, unless the machine's table has no entry for it.
void offer_trap(const Os& os, TrapWord word, std::string_view name, Fidelity fidelity,
                std::function<Exit()> body);

template <class Result, class... Arguments>
void offer(const Os& os, std::uint16_t word, std::string_view name,
           Result (*routine)(const Os&, Arguments...), Fidelity fidelity = Fidelity::modelled) {
  offer_trap(os, TrapWord{word}, name, fidelity, [os, routine] { return serve(os, routine); });
}

/// A routine whose arguments and results are in registers. It gives a result code in D0.
void offer_in_registers(const Os& os, std::uint16_t word, std::string_view name,
                        OSErr (*routine)(const Os&), Fidelity fidelity = Fidelity::modelled);

/// A Pascal routine that does nothing, and always gives the same result.
struct Answer {
  std::uint16_t number;  ///< a trap word, or a selector
  std::string_view name;
  std::uint32_t argument_bytes;
  unsigned result_bytes = 0;  ///< 0, 2 or 4
  std::int32_t result = 0;
};
Exit give(const Os& os, const Answer& answer);
void offer(const Os& os, std::initializer_list<Answer> answers);

}  // namespace macirq::sw
