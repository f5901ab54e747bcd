#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace macirq::sw {

/// What interrupt-time code and its owners must not do.
enum class Rule : std::uint8_t {
  unsafe_call,
  unlocked_handle,
  unloaded_segment,
  wrong_a5,
  registers,
  dead_partition,
  dead_frame,
  deferred_record,
  active_timer,
  vbl_self_removal,
  slot_mask,
  stack_in_heap,
  synchronous_call,
  primary_init,
  installed_twice,
  freed_block,
  unbalanced_stack,
};

constexpr std::array<std::string_view, 17> rule_names = {
    "unsafe_call",    "unlocked_handle", "unloaded_segment", "wrong_a5",     "registers",
    "dead_partition", "dead_frame",      "deferred_record",  "active_timer", "vbl_self_removal",
    "slot_mask",      "stack_in_heap",   "synchronous_call", "primary_init", "installed_twice",
    "freed_block",    "unbalanced_stack"};

/// By Rule: whether it is checked.
using RuleSwitches = std::array<bool, rule_names.size()>;

constexpr RuleSwitches all_rules = [] {
  RuleSwitches all{};
  for (bool& on : all) on = true;
  return all;
}();

}  // namespace macirq::sw
