#pragma once

#include <deque>
#include <functional>
#include <string>

#include "tb/settings/scenario.h"
#include "tb/trace/trace_options.h"

namespace macirq::tb {

class Bench;

struct Failure {
  std::string expected;
  std::string seen;
  Time at;                ///< after power-on
  std::string symptom{};  ///< what a Macintosh would show, if the check knows more than its group
};

struct Verdict {
  std::string measured;
  std::optional<Failure> failure;
  Time simulated{};
  std::optional<std::string> skipped_because{};  ///< it could not tell
  std::vector<std::string> notes{};
};

/// What a check can be about, of the things that a user may have changed.
enum class Part : std::uint8_t { encoder, via1, via2, rbv, video };
std::string_view title_of(Part part);
/// Puts the base machine's in its place, with its settings.
void use_stock(Part part, Scenario& scenario);

/// One thing that the OS relies on, and guest code that tries it. What is right comes from the base
/// machine and the simulator's clock, never from a changed setting or the guest's own time.
struct Check {
  /// Returns what it measured, or else calls Bench::fail.
  using Program = std::function<std::string(Bench&)>;

  std::string name;
  std::string relies_on;
  Program program;
  bool needs_os = true;
  Time limit = 1s;
  std::string skipped_because{};
  std::function<void(Scenario&)> arrange{};
  std::optional<Part> subject{};
  std::vector<std::string> rests_on{};
  bool needs_users_vias = true;
  bool gives_notes = false;
  Time usual_length = 20ms;
  /// In place of `program`, for a check that needs no machine.
  std::function<Verdict(const Scenario&, const TraceOptions&)> without_board{};

  /// It runs from reset with no OS, and so works on hardware that the OS cannot start on.
  Check& bare() {
    needs_os = false;
    return *this;
  }
  Check& within(Time simulated) {
    limit = simulated;
    return *this;
  }
  /// About how long it simulates if all is well, for the time that is left.
  Check& lasting(Time simulated) {
    usual_length = simulated;
    return *this;
  }
  Check& of(Part part) {
    subject = part;
    return *this;
  }
  /// It takes for granted what these earlier checks of the same part show.
  Check& after(std::vector<std::string> names) {
    rests_on = std::move(names);
    return *this;
  }
  /// The VIAs play no part in what it shows, so it runs with ours, which are faster than RTL.
  Check& with_stock_vias() {
    needs_users_vias = false;
    return *this;
  }
  /// It tells of what it met that a Macintosh tolerates.
  Check& with_notes() {
    gives_notes = true;
    return *this;
  }
  Check& only_if(bool applies, const std::string& otherwise) {
    if (!applies && skipped_because.empty()) skipped_because = otherwise;
    return *this;
  }
  /// A check begins with the user's hardware and no cards or loads; `change` adds what it needs.
  Check& with(std::function<void(Scenario&)> change) {
    arrange = std::move(change);
    return *this;
  }
};

/// For `Check::with`: that card of the user's alone, as Scenario::fit puts it in.
std::function<void(Scenario&)> only(const CardLoad& card, const Scenario& users,
                                    bool as_screen = false);

class Checks : public std::deque<Check> {
 public:
  Check& add(std::string name, std::string relies_on, Check::Program program) {
    return emplace_back(Check{std::move(name), std::move(relies_on), std::move(program)});
  }
};

/// What a Macintosh would show if a check of that group fails.
std::string usual_symptom(const std::string& check);

/// Every check, from the wires up to the OS, so that the first to fail is the nearest to the cause.
Checks checks_for(const Scenario& scenario);

}  // namespace macirq::tb
