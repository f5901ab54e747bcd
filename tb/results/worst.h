#pragma once

#include <algorithm>

#include "tb/results/run.h"

namespace macirq::tb {

/// One figure of a source, from below and from above.
struct WorstFigure {
  std::optional<Nanoseconds> found;
  std::optional<Nanoseconds> bound;
  std::string why;      ///< there is no bound
  std::string witness;  ///< the name of the file that gives `found`

  template <class Archive, class Self>
  static void fields(Archive& archive, Self& self) {
    archive.required("found", self.found);
    archive.required("bound", self.bound);
    archive.if_set("why", self.why);
    archive.if_set("witness", self.witness);
  }
};

enum class Loses : std::uint8_t { no, unknown, yes };
constexpr auto names_of(Loses /*any*/) { return std::array{"no", "unknown", "yes"}; }

struct WorstSource {
  WorstFigure latency;
  WorstFigure response;
  Loses loses = Loses::unknown;
  std::string loss_witness;

  // Of the request that has the latency found, in its witness
  std::optional<Nanoseconds> at;
  std::vector<CauseTime> causes;
  std::vector<CauseTime> story;

  template <class Archive, class Self>
  static void fields(Archive& archive, Self& self) {
    archive.required("latency_ns", self.latency);
    archive.required("response_ns", self.response);
    archive.required("loses", self.loses);
    archive.if_set("loss_witness", self.loss_witness);
    archive("at_ns", self.at);
    archive("causes", self.causes);
    archive("story", self.story);
  }
};

enum class Proof : std::uint8_t { proved, open, broken };
constexpr auto names_of(Proof /*any*/) { return std::array{"proved", "open", "broken"}; }

/// A limit of a [[budget]], or a deadline, held against every phase.
struct LimitVerdict {
  std::string source;
  BudgetLimit limit{};
  std::int64_t allowed = 0;  ///< requests if it is a count, and else nanoseconds
  Proof verdict{};

  template <class Archive, class Self>
  static void fields(Archive& archive, Self& self) {
    archive.required("source", self.source);
    archive.required("limit", self.limit);
    archive("allowed", self.allowed);
    archive.required("verdict", self.verdict);
  }
};

/// What --largest found.
struct Largest {
  std::string key;
  std::optional<std::string> value{};  ///< none if no value is proved
  bool is_limit = false;               ///< whether it is merely the most that the key takes

  template <class Archive, class Self>
  static void fields(Archive& archive, Self& self) {
    archive("key", self.key);
    archive("value", self.value);
    archive.if_set("is_limit", self.is_limit);
  }
};

/// `macirq worst`
struct WorstResult : Heading {
  static constexpr const char* command = "worst";

  bool prediction = true;
  std::int64_t trials = 0;
  Named<WorstSource> sources;
  std::vector<LimitVerdict> budgets;
  std::vector<LimitVerdict> deadlines;
  std::optional<Largest> largest;

  bool has_failed() const {
    const auto is_in_doubt = [](const LimitVerdict& budget) {
      return budget.verdict != Proof::proved;
    };
    return Heading::has_failed() || std::any_of(budgets.begin(), budgets.end(), is_in_doubt) ||
           (largest && !largest->value);
  }

  template <class Archive, class Self>
  static void fields(Archive& archive, Self& self) {
    Heading::fields(archive, self);
    archive.if_set("partial", self.partial);
    archive("prediction", self.prediction);
    archive.required("trials", self.trials);
    archive.required("sources", self.sources);
    archive("budgets", self.budgets);
    archive("deadlines", self.deadlines);
    archive.if_set("largest", self.largest);
    archive("violations", self.violations);
  }
};

}  // namespace macirq::tb
