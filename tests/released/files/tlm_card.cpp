// macirq with a TLM card and its driver, and a task of our own. It takes all of macirq's commands:
//   tlm_card run --explain counter
//   tlm_card validate --only card
#include <macirq.h>
#include <systemc>
#include <tlm_utils/simple_target_socket.h>

namespace {

using namespace std::chrono_literals;
using macirq::api::Guest;
using macirq::api::Served;

constexpr std::uint32_t control = 0x0;  // a byte: any write starts the card
constexpr std::uint32_t events = 0x4;   // a byte: how many since the last read, which clears it

/// Counts an event every 2 ms, and asks for an interrupt while the count is not 0.
class Counter : public sc_core::sc_module {
 public:
  tlm_utils::simple_target_socket<Counter> socket{"socket"};
  sc_core::sc_out<bool> nmrq_n{"nmrq_n"};

  explicit Counter(const sc_core::sc_module_name& name) : sc_module(name) {
    socket.register_b_transport(this, &Counter::b_transport);
    SC_METHOD(count);
    sensitive << next_event_;
    dont_initialize();
  }

 private:
  SC_HAS_PROCESS(Counter);

  void count() {
    if (count_ < 255) ++count_;
    nmrq_n.write(false);
    next_event_.notify(2, sc_core::SC_MS);
  }

  void b_transport(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay) {
    delay += sc_core::sc_time(200, sc_core::SC_NS);
    if (payload.get_data_length() != 1)
      return payload.set_response_status(tlm::TLM_BURST_ERROR_RESPONSE);
    if (payload.is_write()) next_event_.notify(2, sc_core::SC_MS);
    if (payload.is_read()) *payload.get_data_ptr() = count_;
    if (payload.is_read() && payload.get_address() == events) {
      count_ = 0;
      nmrq_n.write(true);
    }
    payload.set_response_status(tlm::TLM_OK_RESPONSE);
  }

  sc_core::sc_event next_event_{"next_event"};
  std::uint8_t count_ = 0;
};

}  // namespace

int main(int argc, char** argv) {
  std::uint32_t backlog = 0;

  macirq::api::Card card{"counter", macirq::api::model_of<Counter>()};
  card.open = [](Guest& mac) { mac.write("counter", control, 1, 1); };
  card.handler = [&backlog](Guest& mac) {
    const std::uint32_t count = mac.read("counter", events, 1);
    backlog += count;
    return count == 0 ? Served::not_mine : Served::defer;
  };
  card.deferred = [&backlog](Guest& mac) {
    for (; backlog > 0; --backlog) mac.spend(2000);
  };

  macirq::api::Additions additions;
  additions.cards.push_back(card);
  additions.timers.push_back({"watchdog", 10ms, [](Guest& mac) { mac.spend(300); }});
  return macirq::api::main(argc, argv, additions);
}
