#include "tb/checks/bench.h"

#include <algorithm>

#include <fmt/ranges.h>

#include "hw/nubus/nubus.h"
#include "tb/checks/groups.h"
#include "tb/host/workers.h"
#include "tb/text/text.h"

namespace macirq::tb {
namespace {

constexpr Time aftermath = 20us;        // of a failure, for its waveform
constexpr unsigned storm_length = 500;  // fewer than fit between two ticks

// A program that never returns is known by where it was.
std::string place_in(const Crash& crash) {
  if (!crash.code || crash.code->last.empty() || !ends_with(crash.detail, "did not return"))
    return "";
  const std::string& symbol = crash.code->last.back().symbol;
  return symbol.empty() ? "" : " (the last 68k instruction was at " + symbol + ")";
}

Scenario arranged_for(const Check& check, Scenario scenario) {
  scenario.remove_loads();
  scenario.duration = check.limit;
  scenario.longest_start_up = 500ms;
  if (!check.needs_users_vias) scenario.parts.via1 = scenario.parts.via2 = hw::Parts().via1;
  if (check.arrange) check.arrange(scenario);
  return scenario;
}

}  // namespace

Bench::Bench(const Check& check, const Scenario& users, const RunOptions& options)
    : scenario(arranged_for(check, users)), observed_(scenario, options), check_(check) {
  watch_for_storms();
  cpu.events().on<Violation>([this](const Violation& broken) {
    flag({broken.rule == "rom" ? "a ROM that the Slot Manager accepts"
                               : "the driver to keep the rule " + broken.rule,
          "that " + broken.detail + (broken.rule == "rom" ? "" : ", in " + broken.task), broken.at},
         broken.at);
  });
  cpu.events().on<Request>([&check](const Request& request) {
    report_done(std::min(std::chrono::duration<double>(request.at) / check.usual_length, 1.0));
  });
  if (board.expansion) {
    board.expansion->nubus().backplane().on_end([this](const hw::nubus::Transaction& one) {
      if (one.master->cause) transactions_[*one.master->cause].push_back(one);
    });
  }
  if (check.needs_os) return;
  // Level 7 cannot be masked, and may be there before the check's first instruction.
  const Address ignore = cpu.define("NMI", Role::dispatch, [] { return Exit::rte(); });
  cpu.events().on<Enter>([this, ignore](const Enter& /*code*/) {
    const Cell<Address> nmi = sw::lowmem::vectors[vector::autovector(Level::highest)];
    if (cpu.peek(nmi) == nil) cpu.poke(nmi, ignore);
  });
}

void Bench::watch_for_storms() {
  EventStream& events = cpu.events();
  events.on<Enter>([this, &events](const Enter& code) {
    running_.push_back(code.name);
    if (code.role != Role::interrupt) return;
    back_to_back_ = code.at == last_return_ ? back_to_back_ + 1 : 0;
    if (back_to_back_ != storm_length) return;
    flag(
        {"each request to end when it is served",
         fmt::format("an interrupt storm at {}: {} in a row", events.text(code.name), storm_length),
         code.at},
        code.at);
  });
  events.on<Leave>([this](const Leave& code) {
    running_.pop_back();
    if (code.role == Role::interrupt) last_return_ = code.at;
  });
}

Verdict Bench::run() {
  Platform& platform = observed_.platform;
  bool began = false;
  std::optional<std::string> measured;
  const auto program = [&] {
    began = true;
    measured = check_.program(*this);
    platform.stop();
  };
  const Outcome outcome =
      observed_.finish(check_.needs_os ? platform.run(program) : platform.run_bare(program));

  if (outcome.was_stopped && !measured)
    skipped_because_ = "a module called sc_stop() before it ended";
  if (skipped_because_ && !failure_ && !outcome.crash)
    return {"", {}, outcome.end, skipped_because_};
  if (!failure_ && outcome.crash) {
    failure_ = {began || !check_.needs_os ? "the machine to keep running" : "the OS to start",
                outcome.crash->detail + place_in(*outcome.crash), outcome.crash->at};
  } else if (!failure_ && !measured) {
    std::vector<std::string> calls;
    for (std::size_t n = 1; n < std::min<std::size_t>(running_.size(), 5); ++n)
      calls.push_back(cpu.events().text(running_[n]));
    failure_ = {"the check to end within " + to_text(check_.limit),
                calls.empty() ? "a processor too slow for it"
                              : fmt::format("the processor stuck in {}", fmt::join(calls, " > ")),
                outcome.end};
  }
  Verdict verdict{measured.value_or(""), failure_, outcome.end};
  for (const Note& note : outcome.log) {
    // An access that went astray may explain any failure.
    const bool is_wanted = note.kind == "addressing"
                               ? check_.gives_notes || failure_
                               : note.kind == "tolerated" && check_.gives_notes;
    if (is_wanted) verdict.notes.push_back(note.text);
  }
  return verdict;
}

void Bench::skip(const std::string& why) {
  skipped_because_ = why;
  observed_.platform.stop();
}

void Bench::flag(const Failure& failure, Time now) {
  if (failure_) return;
  failure_ = failure;
  observed_.platform.end_at(now + aftermath);
}

void Bench::fail(const std::string& expected, const std::string& seen, const std::string& symptom) {
  flag({expected, seen, now(), symptom}, now());
  board.cpu.look_ahead();
  cpu.idle_until(never);
}

bool Bench::wait_for(const std::function<bool()>& done, Time limit) {
  for (const Time end = now() + limit; !done(); idle(Time{10us})) {
    if (now() >= end) return false;
  }
  return true;
}

const std::vector<Time>& Bench::falls_of(hw::Wire& wire) {
  std::vector<Time>& falls = falls_.emplace_back();
  hw::on_event("watch", wire.negedge_event(), hw::AtStart::wait,
               [&falls] { falls.push_back(hw::kernel_time()); });
  return falls;
}

const SourceRecord& Bench::source(const std::string& name) const {
  return observed_.latency.source(cpu.events().name(name));
}

std::vector<Slot> Bench::empty_slots() const {
  std::vector<Slot> slots = model.slots;
  const auto occupied = [this](Slot slot) { return scenario.occupies(slot); };
  slots.erase(std::remove_if(slots.begin(), slots.end(), occupied), slots.end());
  return slots;
}

std::vector<Slot> spare_slots(const Scenario& scenario) {
  std::vector<Slot> slots;
  for (const Slot slot : scenario.machine.model->slots) {
    if (slot != scenario.machine.video.slot && scenario.can_interrupt(slot)) slots.push_back(slot);
  }
  return slots;
}

std::string to_text(Time span) {
  const double ns = std::chrono::duration<double, std::nano>(span).count();
  if (std::abs(ns) < 1e3) return fmt::format("{:.0f} ns", ns);
  if (std::abs(ns) < 1e6) return fmt::format("{:.4g} µs", ns / 1e3);
  return std::abs(ns) < 1e9 ? fmt::format("{:.5g} ms", ns / 1e6)
                            : fmt::format("{:.5g} s", ns / 1e9);
}

std::string to_text(const std::vector<std::string>& items) {
  return items.empty() ? "nothing" : fmt::format("{}", fmt::join(items, ", "));
}

}  // namespace macirq::tb
