// The time of each operation but MOVE, from second-hand copies of Motorola's tables. A row has the
// table of addresses to add, then the work in a register, and then in memory if that differs. Work
// is the 68020's time, the 68030's head, tail and time, and the reads and writes that those hold.
#pragma once

#include "models/m68k/timing.h"

namespace macirq::m68k::times {

using Add = Timing::Add;

// clang-format off
constexpr Timing quickest        {Add::nothing, {2, {2,0,2}}};
constexpr Timing in_register     {Add::nothing, {4, {4,0,4}}};  ///< EXT and SWAP
constexpr Timing exchange        {Add::nothing, {2, {4,0,4}}};  ///< and MOVE USP
/// The instruction counts all of its clocks.
constexpr Timing counted         {Add::nothing, {0, {0,0,0}}};

// Each register adds its cycle, and a load some work.
constexpr Timing store_registers {Add::word_and_calculate, {4, {2,0,4}}};
constexpr Timing load_registers  {Add::word_and_calculate, {8, {2,0,8}}};
constexpr Timing peripheral_word {Add::nothing, {12, {2,0,10}, 2}};
constexpr Timing peripheral_long {Add::nothing, {18, {2,0,14}, 4}};
constexpr Timing load_address    {Add::calculate, {2, {2,0,2}}};
constexpr Timing push_address    {Add::calculate, {5, {0,2,4}, 0, 1}};
constexpr Timing link_word       {Add::nothing, {5, {0,0,4}, 0, 1}};
constexpr Timing link_long       {Add::nothing, {6, {2,0,6}, 0, 1}};
constexpr Timing unlink          {Add::nothing, {6, {0,0,5}, 1}};

constexpr Timing into_register   {Add::fetch, {2, {2,0,2}}, {2, {0,0,2}}};
constexpr Timing into_operand    {Add::fetch, {2, {2,0,2}}, {4, {0,1,3}, 0, 1}};
constexpr Timing add_word_address{Add::fetch, {2, {4,0,4}}, {2, {0,0,4}}};
constexpr Timing compare_address {Add::fetch, {4, {4,0,4}}, {4, {0,0,4}}};
constexpr Timing immediate       {Add::immediate_and_fetch, {2, {2,0,2}}, {4, {0,1,3}, 0, 1}};
constexpr Timing compare_immediate{Add::immediate_and_fetch, {2, {2,0,2}}, {2, {0,0,2}}};
constexpr Timing test            {Add::fetch, {2, {0,0,2}}};
constexpr Timing clear           {Add::calculate, {2, {2,0,2}}, {4, {0,1,3}, 0, 1}};
constexpr Timing extended_memory {Add::nothing, {12, {2,1,9}, 2, 1}};
constexpr Timing compare_memory  {Add::nothing, {9, {0,0,8}, 2}};
constexpr Timing decimal         {Add::nothing, {4, {0,0,4}}};
constexpr Timing decimal_memory  {Add::nothing, {16, {2,1,13}, 2, 1}};
constexpr Timing negate_decimal  {Add::fetch, {6, {0,0,6}}, {6, {0,0,6}, 0, 1}};
constexpr Timing pack            {Add::nothing, {6, {6,0,6}}};
constexpr Timing unpack          {Add::nothing, {8, {8,0,8}}};
constexpr Timing pack_memory     {Add::nothing, {13, {2,1,11}, 2, 1}};
constexpr Timing swap_if_equal   {Add::word_and_calculate, {12, {1,0,11}, 1}};
constexpr Timing swap_two        {Add::nothing, {22, {2,0,22}, 2}};  ///< the 68030's is assumed

// These are maxima.
constexpr Timing multiply_words  {Add::fetch, {27, {2,0,28}}};
constexpr Timing multiply_longs  {Add::immediate_and_fetch, {43, {2,0,44}}};
constexpr Timing divide_unsigned {Add::fetch, {44, {2,0,44}}, {44, {0,0,44}}};
constexpr Timing divide_signed   {Add::fetch, {56, {2,0,56}}, {56, {0,0,56}}};
constexpr Timing divide_by_long  {Add::immediate_and_fetch, {78, {6,0,78}}, {78, {0,0,78}}};

struct Shifting {
  Work by_immediate;
  Work by_register;
  Work in_memory;
};
constexpr Shifting logical_shift   {{4, {4,0,4}},    {6, {6,0,6}},    {5, {0,0,4}, 0, 1}};
constexpr Shifting arithmetic_right{{6, {4,0,4}},    {6, {6,0,6}},    {5, {0,0,4}, 0, 1}};
constexpr Shifting arithmetic_left {{8, {2,0,6}},    {8, {4,0,8}},    {6, {0,0,6}, 0, 1}};
constexpr Shifting rotation        {{8, {4,0,6}},    {8, {6,0,8}},    {7, {0,0,6}, 0, 1}};
constexpr Shifting through_x       {{12, {10,0,12}}, {12, {10,0,12}}, {5, {0,0,4}, 0, 1}};

// In a register, the time includes the word with the bit's number.
constexpr Timing test_bit        {Add::fetch, {4, {4,0,4}}, {4, {0,0,4}}};
constexpr Timing change_bit      {Add::fetch, {4, {6,0,6}}, {4, {0,0,6}, 0, 1}};
constexpr Timing test_given_bit  {Add::immediate_and_fetch, {2, {2,0,2}}, {4, {0,0,4}}};
constexpr Timing change_given_bit{Add::immediate_and_fetch, {2, {4,0,4}}, {4, {0,0,6}, 0, 1}};
constexpr Timing test_and_set    {Add::calculate, {4, {4,0,4}}, {12, {3,0,12}, 1, 1}};

// The second word counts in a register too. The 68030's table includes it. The 68020's does not,
// and a real one takes that much longer.
constexpr Timing test_field      {Add::word_and_calculate, {6, {6,0,6}},    {11, {6,0,10}, 1}};
constexpr Timing extract_field   {Add::word_and_calculate, {8, {8,0,8}},    {13, {6,0,12}, 1}};
constexpr Timing insert_field    {Add::word_and_calculate, {10, {10,0,10}}, {14, {6,0,12}, 1, 1}};
constexpr Timing change_field    {Add::word_and_calculate, {12, {12,0,12}}, {16, {6,0,14}, 1, 1}};
constexpr Timing find_first_one  {Add::word_and_calculate, {18, {18,0,18}}, {24, {6,0,22}, 1}};

constexpr Timing branch          {Add::nothing, {4, {4,0,4}}};  ///< short, and not taken
constexpr Timing count_and_branch{Add::nothing, {6, {6,0,6}}};
constexpr Timing set_on_condition{Add::calculate, {4, {4,0,4}}, {6, {0,1,5}, 0, 1}};
constexpr Timing branch_and_push {Add::nothing, {7, {2,0,6}, 0, 1}};
constexpr Timing jump            {Add::jump, {4, {4,0,4}}};
constexpr Timing jump_and_push   {Add::jump, {5, {0,0,4}, 0, 1}};
constexpr Timing plain_return    {Add::nothing, {10, {1,0,9}, 1}};
constexpr Timing return_and_drop {Add::nothing, {10, {2,0,10}, 1}};
constexpr Timing return_with_flags{Add::nothing, {14, {1,0,12}, 2}};
constexpr Timing no_operation    {Add::nothing, {2, {0,0,2}}};

constexpr Timing change_status   {Add::nothing, {12, {4,0,12}}};
constexpr Timing move_to_flags   {Add::fetch, {4, {4,0,4}}, {4, {0,0,4}}};
constexpr Timing move_to_status  {Add::fetch, {8, {0,0,8}}};
constexpr Timing move_from_status{Add::calculate, {4, {2,0,4}}, {5, {2,0,4}, 0, 1}};
constexpr Timing move_control    {Add::nothing, {6, {6,0,6}}};
constexpr Timing move_space      {Add::word_and_calculate, {5, {3,0,5}, 1}};  ///< a store; the 68030's is assumed
constexpr Timing reset           {Add::nothing, {518, {0,0,518}}};
constexpr Timing stop            {Add::nothing, {8, {0,0,8}}};
constexpr Timing check           {Add::fetch, {8, {8,0,8}}, {8, {0,0,8}}};
constexpr Timing check_bounds    {Add::immediate_and_fetch, {18, {2,0,18}, 1}};
constexpr Timing return_from_exception{Add::nothing, {21, {1,0,18}, 4}};
// clang-format on

/// Exception processing has no head and no tail.
struct Exception {
  int m68020;
  int m68030;
  int cycles;  ///< with a stack that is aligned to a long

  void spend_on(Core& core) const {
    core.wait_for_bus();
    core.spend(m68020 - 3 * cycles, m68030 - 2 * cycles);
  }
};
constexpr Exception trap{20, 18, 5};
constexpr Exception trap_with_address{25, 22, 6};
constexpr Exception interrupt{26, 23, 6};
constexpr Exception stack_throwaway_frame{41 - 26, 33 - 23, 4};
constexpr Exception drop_throwaway_frame{16, 12, 4};
constexpr Exception bus_fault{43, 36, 11};

}  // namespace macirq::m68k::times
