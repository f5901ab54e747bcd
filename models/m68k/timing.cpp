#include "models/m68k/timing.h"

namespace macirq::m68k {
namespace {

using ByMode = std::array<int, 13>;

// clang-format off
//                                  Dn An (An) + -  d16 d8 .W .L d16 d8 #
constexpr ByMode fetching =         {0, 0, 4, 4, 5, 5, 7, 4, 4, 5, 7, 2};
constexpr ByMode word_and_fetching ={2, 2, 4, 6, 5, 5, 9, 5, 6, 5, 9, 4};
constexpr ByMode long_and_fetching ={4, 4, 4, 8, 7, 7,11, 7, 8, 7,11, 8};
constexpr ByMode calculating =      {0, 0, 2, 2, 2, 2, 4, 2, 4, 2, 4};
constexpr ByMode word_and_calculating={2,2, 2, 4, 4, 4, 6, 4, 4, 4, 6};
constexpr ByMode jumping =          {0, 0, 2, 0, 0, 4, 6, 2, 2, 4, 6};
constexpr ByMode moving_register_to={2, 2, 4, 4, 5, 5, 7, 4, 6};
constexpr ByMode moving_immediate_to={4,4, 6, 6, 7, 7, 7, 6, 8};
constexpr ByMode moving_indirect_to={6, 6, 7, 7, 7, 7, 9, 7, 9};
// clang-format on

constexpr int cycles_for(Mode mode) {
  return mode > Mode::address && mode != Mode::immediate ? 1 : 0;
}

}  // namespace

int own_clocks(const Timing& timing, Mode mode) {
  const int own = mode <= Mode::address ? timing.in_register : timing.in_memory;
  switch (timing.add) {
    case Timing::Add::nothing: return timing.in_register;
    case Timing::Add::fetch:
      return own + less_cycles(fetching[raw(mode)], cycles_for(mode)) +
             (mode == Mode::immediate && timing.is_long ? 2 : 0);
    case Timing::Add::immediate_and_fetch:
      return own + less_cycles((timing.is_long ? long_and_fetching : word_and_fetching)[raw(mode)],
                               cycles_for(mode));
    case Timing::Add::calculate: return own + calculating[raw(mode)];
    case Timing::Add::word_and_calculate: return own + word_and_calculating[raw(mode)];
    case Timing::Add::jump: return own + jumping[raw(mode)];
  }
  return own;
}

int own_clocks_of_move(Mode from, Mode to, bool is_long) {
  int whole = moving_indirect_to[raw(to)] + fetching[raw(from)] - fetching[raw(Mode::indirect)];
  if (from <= Mode::address) whole = moving_register_to[raw(to)];
  if (from == Mode::immediate) whole = moving_immediate_to[raw(to)] + (is_long ? 2 : 0);
  return less_cycles(whole, cycles_for(from) + cycles_for(to));
}

}  // namespace macirq::m68k
