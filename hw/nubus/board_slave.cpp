#include "hw/nubus/board_slave.h"

#include "hw/kernel/target.h"

namespace macirq::hw {

Responder::Answer BoardSlave::serve(const nubus::Transaction& transaction, Clocks now,
                                    std::uint32_t ad, bool is_processor_waiting) {
  if (!admits_cards_.read()) return {now + 1_clk, nubus::Status::try_again};
  if (!move(transaction, ad)) return {now + 1_clk, nubus::Status::error};
  if (!is_processor_waiting && !keeps_bus_) {
    cpu_.lend_bus(transaction.master->cause.value(), is_locked_ ? never : timing_.hold);
    keeps_bus_ = is_locked_;
  }
  const Time done = timing_.nubus.edge(now) + timing_.crossing + cpu_.clock().edge(timing_.hold);
  return {std::max(timing_.nubus.next_edge(done), now + 1_clk), nubus::Status::complete, ad};
}

// Cards are to leave I/O alone, and see the ROM in the upper half of slot 0.
bool BoardSlave::move(const nubus::Transaction& transaction, std::uint32_t& ad) {
  constexpr Address rom_on_nubus{0xF080'0000};
  Address address = transaction.address;
  if (address >= rom_on_nubus && !transaction.write) {
    address = address_map::rom + (address - rom_on_nubus);
  } else if (address >= address_map::rom) {
    return false;
  }
  std::array<std::uint8_t, 4> bytes{};
  nubus::take_off_lanes(ad, address, bytes.data(), transaction.size);
  tlm::tlm_generic_payload payload;
  prepare(payload, address, bytes.data(), transaction.size, transaction.write);
  if (cpu_.bus->transport_dbg(payload) != transaction.size) return false;
  ad = nubus::on_lanes(address, bytes.data(), transaction.size);
  return true;
}

// Once it has been addressed under a resource lock, it keeps the bus until the null cycle.
void BoardSlave::attend(nubus::Attention kind) {
  is_locked_ = kind == nubus::Attention::resource_lock;
  if (!is_locked_ && std::exchange(keeps_bus_, false)) cpu_.take_bus_back();
}

}  // namespace macirq::hw
