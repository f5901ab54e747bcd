#pragma once

#include <functional>

#include "hw/kernel/timing.h"

namespace macirq::hw {

/// Which changes a follower takes as plain calls.
enum class Direct : bool { always, ahead_of_kernel };

/// A signal that does for an interrupt line what DMI does for memory. While nothing waits on it but
/// one follower, a change may be a plain call of that, with no delta cycle, and even ahead of the
/// kernel. Once anyone else asks for one of its events, it is an ordinary signal.
template <class T>
class Net : public sc_core::sc_signal<T, sc_core::SC_UNCHECKED_WRITERS> {
  using Signal = sc_core::sc_signal<T, sc_core::SC_UNCHECKED_WRITERS>;

 public:
  Net(const char* name, T level) : Signal(name, level) {}

  /// Returns the event that takes the place of the call while the net is not direct.
  const sc_core::sc_event& follow(std::function<void(Time)> follower, Direct when) {
    when_ = when;
    is_watched_ |= follower_ != nullptr;
    follower_ = std::move(follower);
    return Signal::value_changed_event();
  }
  bool is_direct(Time at) const {
    return !is_watched_ && follower_ && (when_ == Direct::always || at > kernel_time());
  }
  void keep_in_kernel() const { is_watched_ = true; }

  /// `at` is the kernel's time or, if the net is direct, one that the caller has caught up with.
  virtual void change(T level, Time at) {
    if (!is_direct(at)) return Signal::write(level);
    if (level == this->m_cur_val) return;
    this->m_cur_val = this->m_new_val = level;
    follower_(at);
  }
  void write(const T& level) override { change(level, kernel_time()); }

  const sc_core::sc_event& value_changed_event() const override {
    keep_in_kernel();
    return Signal::value_changed_event();
  }

 private:
  std::function<void(Time)> follower_;
  Direct when_ = Direct::always;
  mutable bool is_watched_ = false;
};

/// What a pin is bound to, or null if that is another kind of signal.
template <class Pin>
auto* net_at(Pin& pin) {
  return dynamic_cast<Net<typename Pin::data_type>*>(pin.get_interface());
}

template <class T>
bool is_direct(const Net<T>* net, Time at) {
  return net != nullptr && net->is_direct(at);
}

/// For lockstep, which is to take no shortcut.
inline void keep_nets_in_kernel(const sc_core::sc_object& within) {
  for (const sc_core::sc_object* child : within.get_child_objects()) {
    if (const auto* line = dynamic_cast<const Net<bool>*>(child)) line->keep_in_kernel();
    if (const auto* lines = dynamic_cast<const Net<std::uint8_t>*>(child)) lines->keep_in_kernel();
    keep_nets_in_kernel(*child);
  }
}

/// For one that must see changes at one instant together, as it acts on edges. `follower` gets only
/// those that are ahead of the kernel, which have one cause each. Returns the event of the others.
template <class T>
const sc_core::sc_event& follow_ahead(sc_core::sc_in<T>& pin,
                                      const std::function<void(Time)>& follower) {
  Net<T>* net = net_at(pin);
  return net != nullptr ? net->follow(follower, Direct::ahead_of_kernel)
                        : pin.value_changed_event();
}

/// Calls `follower` with the time: at the start, and whenever one of `pins` changes. They may be
/// bound to any kind of signal, but bound they must be, so call it from end_of_elaboration.
template <class... T>
void follow(const std::function<void(Time)>& follower, sc_core::sc_in<T>&... pins) {
  const auto event_of = [&follower](auto& pin) -> const sc_core::sc_event& {
    auto* net = net_at(pin);
    return net != nullptr ? net->follow(follower, Direct::always) : pin.value_changed_event();
  };
  sc_core::sc_spawn_options options;
  options.spawn_method();
  (options.set_sensitivity(&event_of(pins)), ...);
  sc_core::sc_spawn([follower] { follower(kernel_time()); },
                    sc_core::sc_gen_unique_name("follow", true), &options);
}

}  // namespace macirq::hw
