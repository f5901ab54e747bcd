#include "hw/nubus/protocol.h"

#include <fmt/format.h>

namespace macirq::hw::nubus {
namespace {

constexpr unsigned longest_polite_lock = 4;
constexpr unsigned longest_lock = 1024;

std::string access_in(const Transaction& transaction) {
  return fmt::format("{} of {}", transaction.write ? "a write" : "a read",
                     to_string(transaction.address));
}

// The Slot Manager looks there for a ROM, which a card need not have. It goes on to the format
// block if it finds what could be ByteLanes.
bool is_probe(const Transaction& transaction) {
  return !transaction.write && (raw(transaction.address) & 0xF0FF'FF80) == 0xF0FF'FF80;
}

}  // namespace

Protocol::Finding Protocol::judge(const State& bus, const Enables& driven, bool drives_ad_high) {
  drives_high_ |= drives_ad_high;
  const Levels& its = card_.asserted;
  const bool is_master = bus.latest.master == &card_ && bus.latest.spans(bus.cycle);
  // An owner may drive the idle bus, and take a cycle to let go of the control lines.
  const bool keeps_lines =
      !its.ack && !is_addressed(bus) &&
      (((is_parked_ || is_holding_) && !bus.latest.spans(bus.cycle) && !bus.lines.start) ||
       (last_own_ == bus.cycle - 1_clk && !driven.ad && its.tm == 0));
  Finding fault = its.start                         ? judge_start(bus, driven)
                  : is_master && !is_addressed(bus) ? judge_transfer(bus, driven)
                  : keeps_lines || is_master        ? std::nullopt
                                                    : judge_slave(bus, driven);
  if (!fault) fault = judge_request(bus);
  if (its.ack && !its.start) last_ack_ = bus.cycle;
  if (its.start || is_master) last_own_ = bus.cycle;
  follow_master(bus);
  return fault;
}

bool Protocol::has_won(const State& bus) const {
  return is_holding_ || (asked_ && contended_ >= contest && wins(slot_, bus.before.arb));
}

Protocol::Finding Protocol::judge_request(const State& bus) const {
  const Levels& its = card_.asserted;
  const bool ends_lock = its.is_attention() && its.tm == raw(Attention::null);
  if (!its.rqst) {
    if (has_resource_lock_ && !ends_lock)
      return "let go of /RQST without ending its resource lock by a null attention cycle";
    if (asked_ && !is_holding_ && !its.start)
      return "let go of /RQST without a start cycle: with nothing to send, it must make a null "
             "attention cycle";
    if (its.arb != 0 && !its.start && !asked_ &&
        !(bus.before.start && last_own_ == bus.cycle - 1_clk))
      return "drives /ARB while it does not ask on /RQST";
    return std::nullopt;
  }
  if (!asked_ && bus.before.rqst)
    return "pulled /RQST while another master was pulling it: fairness makes it wait until the "
           "line is high";
  if (unused_ >= timeout)
    return fmt::format("{} and left it idle for {} clocks, which shuts the processor out",
                       is_holding_ ? "locked the bus" : "won the bus", raw(timeout));
  if (locked_transactions_ > longest_lock)
    return fmt::format("has held /RQST through {} transactions, which shuts the processor out",
                       longest_lock);
  // The lines have the first clock of a contest to settle in.
  const std::uint32_t right = bid(slot_, bus.lines.arb);
  if (contended_ == 0_clk || bus.lines.start || its.arb == right) return std::nullopt;
  if ((its.arb & ~unsigned{raw(slot_)}) != 0 || (right & ~its.arb) != 0)
    return fmt::format("contends with ${:X} on /ARB, where its slot number gives ${:X}", its.arb,
                       right);
  return "keeps its lower /ARB lines low against a higher slot: it must let go of them";
}

Protocol::Finding Protocol::judge_start(const State& bus, const Enables& driven) const {
  const Levels& its = card_.asserted;
  const Transaction& now = bus.latest;
  if (now.spans(bus.cycle)) {
    if (now.master == &card_ && now.start == bus.cycle - 1_clk)
      return "gave a long start: /START must last one clock";
    return "drove /START before the acknowledge of " + access_in(now) + ", while the bus was busy";
  }
  if (!has_won(bus) && (!is_parked_ || asked_)) {
    return !asked_ ? "drives the bus out of turn: /START, without having won the bus by /RQST"
           : contended_ < contest ? "drove /START before the two clocks of arbitration were over"
                                  : "drove /START though a higher slot had won the arbitration";
  }
  if (its.rqst && !asked_) return "began a locked sequence without a contest";
  if (its.is_attention()) {
    if (its.tm == raw(Attention::null) || its.tm == raw(Attention::resource_lock))
      return std::nullopt;
    return "drove /ACK with /START, which is an attention cycle, and gave a reserved code on /TM";
  }
  if (!driven.ad) return "drove /START with no address on /AD";
  if (now.words == 0) return "asked for a block with $F on /AD5-2, which is no size";
  return std::nullopt;
}

Protocol::Finding Protocol::judge_transfer(const State& bus, const Enables& driven) const {
  const Levels& its = card_.asserted;
  const Transaction& now = bus.latest;
  const bool is_first = bus.cycle == now.start + 1_clk;
  if (its.ack || its.tm != 0 || ((driven.ack || driven.tm) && !is_first))
    return fmt::format("drives {} after its start cycle, when that is the slave's",
                       its.ack || !driven.tm ? "/ACK" : "/TM");
  if (!now.write) {
    return driven.ad ? Finding("drives /AD during its own read of " + to_string(now.address))
                     : std::nullopt;
  }
  if (!driven.ad && drives_high_)
    return "has no data on /AD during its write to " + to_string(now.address);
  if (is_first || bus.before.marks_a_word() || its.ad == bus.before.ad) return std::nullopt;
  return "changed the data of its write to " + to_string(now.address) + " before the acknowledge";
}

Protocol::Finding Protocol::judge_slave(const State& bus, const Enables& driven) const {
  const Levels& its = card_.asserted;
  const Transaction& now = bus.latest;
  if (driven.start && bus.lines.start) return "drives /START high against another master";
  const bool is_in_time = bus.cycle + 1_clk < now.start + timeout;
  if (!is_addressed(bus) || !is_in_time) {
    return driven.ad || driven.tm || driven.ack ? Finding(out_of_turn(bus, driven)) : std::nullopt;
  }
  if (now.write && driven.ad) return "drives the bus out of turn: /AD during a write to it";
  if (!its.ack) {
    if (bus.cycle + 2_clk < now.start + timeout || is_probe(now)) return std::nullopt;
    return "gave no acknowledge for " + access_in(now) + " before the time-out of 256 clocks";
  }
  if (!driven.tm) return "acknowledged with no status on /TM1 and /TM0";
  if (!now.write && now.status == Status::complete && !driven.ad && drives_high_ && !is_probe(now))
    return "acknowledged a read with no data on /AD";
  return std::nullopt;
}

std::string Protocol::out_of_turn(const State& bus, const Enables& driven) const {
  const Transaction& now = bus.latest;
  const bool acks = card_.asserted.ack;
  if (acks && last_ack_ == bus.cycle - 1_clk)
    return "gave a long acknowledge: /ACK must last one clock";
  const bool in_progress = now.spans(bus.cycle);
  if (is_addressed(bus))
    return "gave no acknowledge for " + access_in(now) + " before the time-out";
  if (in_progress && acks)
    return "answered " + to_string(now.address) + ", which is another slot's address";
  if (!in_progress && bus.last_attention != never && bus.cycle < bus.last_attention + timeout &&
      (now.start == never || now.start < bus.last_attention))
    return "answered an attention cycle: /START begins a transaction only while /ACK is high";
  return fmt::format(
      "drives the bus out of turn: {} {}",
      driven.ad   ? "/AD"
      : driven.tm ? "/TM"
                  : "/ACK",
      in_progress ? "while " + to_string(now.address) + ", another slot's address, is accessed"
      : bus.cycle == now.start ? "in a start cycle"
                               : "with no transaction in progress");
}

void Protocol::follow_master(const State& bus) {
  const Levels& its = card_.asserted;
  const Transaction& now = bus.latest;
  if (!its.rqst && !asked_ && !is_parked_ && !its.start && now.master != &card_) return;

  unused_ = has_won(bus) && !its.start && !now.spans(bus.cycle) ? unused_ + 1_clk : 0_clk;
  if (its.start) {
    if (its.ack) {
      has_resource_lock_ = its.tm == raw(Attention::resource_lock);
    } else if (++locked_transactions_ > longest_polite_lock + locked_refusals_) {
      remark_ = "locks the bus for more than the 4 transactions that Apple allows";
    }
  }
  is_holding_ = its.rqst && (is_holding_ || its.start);
  if (!is_holding_) locked_transactions_ = locked_refusals_ = 0;
  is_parked_ =
      (is_parked_ || its.start) && (its.rqst || !bus.lines.rqst) && (its.start || !bus.lines.start);
  contended_ = its.rqst && !bus.lines.start ? contended_ + 1_clk : 0_clk;
  asked_ = its.rqst;

  marks_ = its.start ? 0 : marks_ + (bus.lines.marks_a_word() ? 1 : 0);
  if (now.master != &card_ || now.ack != bus.cycle) return;
  if (now.status == Status::try_again && is_holding_) ++locked_refusals_;
  if (now.status == Status::timeout || now.status == Status::error) {
    remark_ = fmt::format("made {}, which ended in {}", access_in(now),
                          now.status == Status::error ? "an error" : "a time-out");
  } else if (now.words > 1 && now.status == Status::complete && marks_ + 1 < now.words) {
    remark_ = fmt::format(
        "asked for a block of {} words at {}, whose slave takes no blocks and moved only one",
        now.words, to_string(now.address));
  }
}

}  // namespace macirq::hw::nubus
