#pragma once

#include <string>
#include <vector>

#include <systemc>
#include <tlm>

namespace macirq::test {

/// Lies between two sockets, and notes each breach of the base protocol's rules by either side.
class ProtocolChecker : public sc_core::sc_module,
                        tlm::tlm_fw_transport_if<>,
                        tlm::tlm_bw_transport_if<> {
 public:
  tlm::tlm_target_socket<> upstream{"upstream"};
  tlm::tlm_initiator_socket<> downstream{"downstream"};
  std::vector<std::string> breaches;
  int transactions = 0;

  explicit ProtocolChecker(const sc_core::sc_module_name& name);

 private:
  struct Attributes;

  void b_transport(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay) override;
  tlm::tlm_sync_enum nb_transport_fw(tlm::tlm_generic_payload& payload, tlm::tlm_phase& phase,
                                     sc_core::sc_time& delay) override;
  tlm::tlm_sync_enum nb_transport_bw(tlm::tlm_generic_payload& payload, tlm::tlm_phase& phase,
                                     sc_core::sc_time& delay) override;
  unsigned transport_dbg(tlm::tlm_generic_payload& payload) override;
  bool get_direct_mem_ptr(tlm::tlm_generic_payload& payload, tlm::tlm_dmi& dmi) override;
  void invalidate_direct_mem_ptr(sc_dt::uint64 first, sc_dt::uint64 last) override;

  void require(bool is_kept, const std::string& rule);
  void check_request(const tlm::tlm_generic_payload& payload);
  void follow(const tlm::tlm_generic_payload& payload, const tlm::tlm_phase& phase);

  std::vector<const tlm::tlm_generic_payload*> blocking_;
  const tlm::tlm_generic_payload* in_request_ = nullptr;
  const tlm::tlm_generic_payload* in_response_ = nullptr;
};

}  // namespace macirq::test
