#include "hw/nubus/board_master.h"

namespace macirq::hw {

void BoardMaster::post(Clocks earliest, const Order& order) {
  order_ = order;
  start_ = earliest;
  ended_ = {};
  backplane_.wake_for(*this, earliest);
}

Clocks BoardMaster::start(Clocks earliest, Address address, const std::uint8_t* bytes,
                          unsigned size, bool write) {
  const nubus::Levels lines = nubus::start_cycle_for(address, size, write);
  const unsigned carried = nubus::Transaction({}, lines, this).size;
  post(earliest, {lines, write ? nubus::on_lanes(address, bytes, carried) : 0});
  wait_until(clock_.edge(earliest));
  if (!is_waiting()) return start_;

  const Name cause = backplane_.last_contender();
  events_.emit(Enter{kernel_time(), cause, Role::stall});
  for (is_awaited_ = true; is_waiting();) suspend_for(progress_);
  is_awaited_ = false;
  settle();
  events_.emit(Leave{kernel_time(), cause, Role::stall});
  return start_;
}

const nubus::Transaction& BoardMaster::wait_for_end() {
  for (is_awaited_ = true; ended_.ack == never;) suspend_for(progress_);
  is_awaited_ = false;
  settle();
  return ended_;
}

void BoardMaster::attend(Clocks earliest, nubus::Attention kind, std::uint32_t ad) {
  post(earliest,
       {{true, true, false, raw(kind), 0, ad}, 0, kind == nubus::Attention::resource_lock});
}

void BoardMaster::begin(Clocks cycle) {
  order_.reset();
  start_ = cycle;
  has_news = is_awaited_;
}

void BoardMaster::end(const nubus::Transaction& transaction) {
  ended_ = transaction;
  has_news = is_awaited_;
}

// A master that has broken the rules may keep the bus for ever.
std::optional<std::uint32_t> BoardMaster::read_after_run(Address address) {
  const auto finish = [this] {
    constexpr int most_edges = 1 << 22;
    int edges = 0;
    do {
      backplane_.step_after_run();
    } while (!is_idle() && ++edges < most_edges);
  };
  finish();
  post({}, {nubus::start_cycle_for(address, 4, false)});
  finish();
  if (ended_.ack == never || ended_.status != nubus::Status::complete) return std::nullopt;
  return ended_.data;
}

}  // namespace macirq::hw
