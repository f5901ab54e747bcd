// The tables of effective addresses, and of MOVE. They are second-hand, from emulators.
#include "models/m68k/timing.h"

namespace macirq::m68k {
namespace {

using Add = Timing::Add;
template <class T>
using ByMode = std::array<T, 13>;

struct AddressTable {
  ByMode<int> m68020;
  ByMode<Part> m68030;
  bool reads;
};

// clang-format off
//  Dn       An       (An)     (An)+    -(An)    d16(An)  d8(An,X) abs.W    abs.L    d16(PC)  d8(PC,X) #
constexpr AddressTable no_address{};
constexpr AddressTable fetching{
  { 0,       0,       4,       4,       5,       5,       7,       4,       4,       5,       7,       2},
  {{{},      {},      {1,1,3}, {0,1,3}, {2,2,4}, {2,2,4}, {4,2,6}, {2,2,4}, {1,0,4}, {2,2,4}, {4,2,6}, {2,0,2}}}, true};
constexpr AddressTable word_and_fetching{
  { 2,       2,       4,       6,       5,       5,       9,       5,       6,       5,       9,       4},
  {{{2,0,2}, {2,0,2}, {1,1,3}, {2,1,5}, {2,2,4}, {2,0,4}, {6,2,8}, {4,2,6}, {3,0,6}, {2,0,4}, {6,2,8}, {6,0,6}}}, true};
constexpr AddressTable long_and_fetching{
  { 4,       4,       4,       8,       7,       7,       11,      7,       8,       7,       11,      8},
  {{{4,0,4}, {4,0,4}, {1,0,4}, {4,1,7}, {2,0,4}, {4,0,6}, {8,2,10},{6,2,8}, {5,0,8}, {4,0,6}, {8,2,10}}}, true};
constexpr AddressTable calculating{
  { 0,       0,       2,       2,       2,       2,       4,       2,       4,       2,       4},
  {{{},      {},      {2,0,2}, {0,0,2}, {2,0,2}, {2,0,2}, {4,0,4}, {2,0,2}, {4,0,4}, {2,0,2}, {4,0,4}}}, false};
constexpr AddressTable word_and_calculating{
  { 2,       2,       2,       4,       4,       4,       6,       4,       4,       4,       6},
  {{{2,0,2}, {2,0,2}, {2,0,2}, {2,0,4}, {2,0,2}, {4,0,4}, {6,0,6}, {4,0,4}, {6,0,6}, {4,0,4}, {6,0,6}}}, false};
constexpr AddressTable jumping{
  { 0,       0,       2,       0,       0,       4,       6,       2,       2,       4,       6},
  {{{},      {},      {2,0,2}, {},      {},      {4,0,4}, {6,0,6}, {2,0,2}, {2,0,2}, {4,0,4}, {6,0,6}}}, false};

// The 68020's are whole times, and the 68030's follow the source's address.
constexpr ByMode<int> moving_register_to =
  { 2,       2,       4,       4,       5,       5,       7,       4,       6};
constexpr ByMode<int> moving_immediate_to =
  { 4,       4,       6,       6,       7,       7,       7,       6,       8};
constexpr ByMode<int> moving_indirect_to =
  { 6,       6,       7,       7,       7,       7,       9,       7,       9};
constexpr ByMode<Part> storing_register =
  {{{2,0,2}, {2,0,2}, {0,1,3}, {0,1,3}, {0,2,4}, {2,0,4}, {4,0,6}, {2,0,4}, {0,0,6}}};
constexpr ByMode<Part> storing_operand =
  {{{0,0,2}, {0,0,2}, {2,0,4}, {2,0,4}, {2,0,4}, {2,0,4}, {4,0,6}, {2,0,4}, {0,0,6}}};
// clang-format on

const AddressTable& table_for(const Timing& timing) {
  switch (timing.add) {
    case Add::nothing: break;
    case Add::fetch: return fetching;
    case Add::immediate_and_fetch: return timing.is_long ? long_and_fetching : word_and_fetching;
    case Add::calculate: return calculating;
    case Add::word_and_calculate: return word_and_calculating;
    case Add::jump: return jumping;
  }
  return no_address;
}

}  // namespace

Schedule schedule_of(CpuType type, const Timing& timing, Mode mode) {
  if (type == CpuType::m68000) return {};
  const bool is_68030 = type == CpuType::m68030;
  const int cycle = is_68030 ? 2 : 3;
  const AddressTable& table = table_for(timing);
  const Work& work = mode <= Mode::address ? timing.in_register : timing.in_memory;
  const bool fetches = table.reads && mode > Mode::address && mode != Mode::immediate;
  // The 68020's tables have no overlap, and it runs on a clock after a write begins.
  Part address = is_68030 ? table.m68030[raw(mode)] : Part{0, 0, table.m68020[raw(mode)]};
  const Part operation = is_68030 ? work.m68030 : Part{0, 1, work.m68020};
  if (timing.add == Add::fetch && mode == Mode::immediate && timing.is_long) address.clocks += 2;

  const int overlap = std::min(operation.head, address.tail);
  const int own = operation.clocks - cycle * (work.reads + work.writes) - overlap;
  // A hit takes a clock off the address's time and its tail, which a long head had hidden anyway.
  const bool gains_by_hit = fetches && address.tail > operation.head;
  const auto small = [](int clocks) { return static_cast<std::uint8_t>(clocks); };
  return {static_cast<std::int16_t>(address.clocks - (fetches ? cycle : 0) + own),
          small(address.clocks > 0 ? address.head : operation.head),
          small(fetches          ? std::max(own, 0)
                : work.reads > 0 ? std::max(own - std::max(operation.head, 1), 0)
                                 : 0),
          small(fetches ? std::min(operation.head - overlap, own) : 0),
          small(gains_by_hit ? 1 : 2),
          small(2 - operation.tail),
          small(table.reads || timing.add == Add::jump ? overlap : 2)};
}

Schedule schedule_of_move(CpuType type, Mode from, Mode to, bool is_long) {
  const int writes = to > Mode::address ? 1 : 0;
  const int m68020 = from == Mode::immediate
                         ? moving_immediate_to[raw(to)] - fetching.m68020[raw(from)]
                         : moving_indirect_to[raw(to)] - fetching.m68020[raw(Mode::indirect)];
  return schedule_of(type,
                     {Add::fetch,
                      {moving_register_to[raw(to)], storing_register[raw(to)], 0, writes},
                      {m68020, storing_operand[raw(to)], 0, writes},
                      is_long},
                     from);
}

}  // namespace macirq::m68k
