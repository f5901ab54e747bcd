#pragma once

#include <memory>

#include <tlm_utils/simple_initiator_socket.h>

#include "hw/kernel/wire.h"
#include "hw/nubus/checked_card.h"

namespace macirq::hw {

/// A slot's connector for a TLM target from outside. The target is called with no delay, when the
/// kernel has reached the access, so it needs no knowledge of running ahead.
class TlmCard : public CheckedCard {
 public:
  using Socket = tlm::tlm_initiator_socket<>;
  /// Makes the model as a child of this module, and binds its socket and its /NMRQ.
  using Maker = std::function<std::shared_ptr<void>(Socket&, sc_core::sc_signal_inout_if<bool>&)>;

  TlmCard(const sc_core::sc_module_name& name, const CardConfig& config, EventStream& events,
          const Maker& make)
      : CheckedCard(name, config, events), model_(make(to_model_, request_n_)) {
    on_event("follow", request_n_.value_changed_event(), AtStart::wait,
             [this] { follow_request(request_n_.read()); });
  }

 private:
  Time access(const Access& access, Time start) override {
    wait_until(start);
    note_access();
    sc_core::sc_time delay = sc_core::SC_ZERO_TIME;
    prepare(payload_, Address{access.offset}, access.bytes, access.size, access.write);
    to_model_->b_transport(payload_, delay);
    suspend_for(sc_core::SC_ZERO_TIME);  // if it has called sc_stop(), nothing more is to happen
    if (payload_.get_response_status() == tlm::TLM_INCOMPLETE_RESPONSE) {
      violation(kernel_time(), "left a transaction's response status unset");
    }
    if (!payload_.is_response_ok()) refuse();
    return kernel_time() + from_kernel(delay);
  }

  bool inspect(const Access& access) override {
    tlm::tlm_generic_payload payload;
    prepare(payload, Address{access.offset}, access.bytes, access.size, access.write);
    return to_model_->transport_dbg(payload) == access.size;
  }

  tlm_utils::simple_initiator_socket<TlmCard> to_model_{"to_model"};
  Wire request_n_{"request_n"};
  tlm::tlm_generic_payload payload_;
  std::shared_ptr<void> model_;
};

}  // namespace macirq::hw
