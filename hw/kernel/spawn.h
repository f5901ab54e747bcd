#pragma once

#include <systemc>

namespace macirq::hw {

enum class AtStart : bool { wait, run };

/// A method process outside a module's own list: it calls `action` at each `event`.
template <class Action>
void on_event(const char* name, const sc_core::sc_event& event, AtStart start, Action action) {
  sc_core::sc_spawn_options options;
  options.spawn_method();
  options.set_sensitivity(&event);
  if (start == AtStart::wait) options.dont_initialize();
  sc_core::sc_spawn(std::move(action), sc_core::sc_gen_unique_name(name, true), &options);
}

}  // namespace macirq::hw
