#include "hw/nubus/responder.h"

namespace macirq::hw {

void Responder::answer(const Answer& answer) {
  answer_ = answer;
  backplane_.wake_for(*this, answer.cycle);
}

void Responder::rise(const nubus::State& bus, Time /*at*/) {
  asserted = {};
  if (!bus.is_busy()) return;
  if (bus.cycle + 1_clk == bus.latest.start + nubus::timeout) {
    asserted.ack = true;
    asserted.tm = raw(nubus::Status::timeout);
  } else if (bus.cycle == answer_.cycle) {
    asserted.ack = !answer_.goes_on;
    asserted.tm = answer_.goes_on ? nubus::tm_mark : raw(answer_.status);
    if (!bus.latest.write) asserted.ad = answer_.ad;
  }
}

void Responder::fall(const nubus::State& bus, Time /*at*/) {
  const nubus::Transaction& now = bus.latest;
  if (!bus.is_busy()) {
    answer_ = {};
    serve_in_ = never;
  } else if (bus.cycle == now.start) {
    word_ = 0;
    if (now.master->cause && !backplane_.has_slave_for(now.address)) serve_in_ = bus.cycle + 1_clk;
  } else if (bus.cycle == answer_.cycle) {
    ++word_;
    serve_in_ = bus.cycle + 1_clk;
  }
  has_news = bus.cycle == serve_in_ || bus.lines.is_attention();
}

void Responder::tell() {
  const nubus::State& bus = backplane_.state();
  if (bus.before.is_attention()) return attend_(static_cast<nubus::Attention>(bus.before.tm));
  answer_ = serve_(bus.latest, word_, bus.cycle, bus.before.ad);
}

}  // namespace macirq::hw
