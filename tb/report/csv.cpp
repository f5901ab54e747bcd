#include "tb/report/csv.h"

#include <utility>

#include "tb/report/sweep_report.h"
#include "tb/text/text.h"

namespace macirq::tb {
namespace {

// One row of cells, with the name of each. It is an archive for lists of fields.
class CsvRow {
 public:
  template <class T>
  void operator()(std::string_view name, const T& value) {
    if constexpr (is_scalar_field<T>) {
      add(name, scalar_of(value));
    } else if constexpr (is_a<T, std::optional>) {
      // What is missing has its columns all the same.
      const bool was_blank = std::exchange(is_blank_, is_blank_ || !value);
      (*this)(name, value.value_or(typename T::value_type{}));
      is_blank_ = was_blank;
    } else {
      const std::string outer = std::exchange(prefix_, prefix_ + std::string(name) + "_");
      T::fields(*this, value);
      prefix_ = outer;
    }
  }
  template <class T>
  void required(std::string_view name, const T& value) {
    (*this)(name, value);
  }
  template <class T>
  void if_set(std::string_view name, const T& value) {
    (*this)(name, value);
  }

  std::string names;
  std::string cells;

 private:
  void add(std::string_view name, const Scalar& value) {
    const char* separator = names.empty() ? "" : ",";
    names += separator + csv_text(prefix_ + std::string(name));
    cells += separator;
    if (is_blank_ || std::holds_alternative<std::monostate>(value)) return;
    cells += std::holds_alternative<std::string>(value) ? csv_text(text(value)) : text(value);
  }

  std::string prefix_;
  bool is_blank_ = false;
};

// Without items, the names come from `header`.
template <class Items, class Fill>
std::string tabulate(const Heading& result, const Items& items, std::string header,
                     const Fill& fill) {
  std::string body;
  for (const auto& item : items) {
    CsvRow row;
    fill(row, item);
    header = std::move(row.names);
    body += row.cells + (result.partial ? ",true\n" : "\n");
  }
  return header + (result.partial ? ",partial\n" : "\n") + body;
}

}  // namespace

std::string latency_csv(const RunResult& result) {
  return tabulate(result, result.sources, "source", [](CsvRow& row, const auto& named) {
    const auto& [name, source] = named;
    row("source", name);
    SourceSummary::count_fields(row, source);
    SourceSummary::wait_fields(row, source);
    row("worst_at_ns", source.worst ? scalar_of(source.worst->at) : Scalar{});
    SourceSummary::response_fields(row, source);
  });
}

std::string worst_csv(const WorstResult& result) {
  return tabulate(result, result.sources, "source", [](CsvRow& row, const auto& named) {
    const auto& [name, source] = named;
    row("source", name);
    row("latency_ns", source.latency);
    row("response_ns", source.response);
    row("loses", source.loses);
    row("main_cause", source.causes.empty() ? "" : source.causes.front().name);
  });
}

std::string checks_csv(const ValidationResult& result) {
  return tabulate(result, result.checks, "name", [](CsvRow& row, const CheckResult& check) {
    row("name", check.name);
    row("status", check.status);
    row("detail", check.detail);
  });
}

std::string comparison_csv(const Comparison& result) {
  return tabulate(result, result.changes, "subject,figure,before,after,verdict",
                  ChangedFigure::fields<CsvRow, const ChangedFigure>);
}

std::string cursor_csv(const CursorResult& result) {
  return tabulate(result, result.depths, "depth", DepthResult::fields<CsvRow, const DepthResult>);
}

std::string sweep_csv(const SweepResult& result) {
  const std::vector<std::string> sources = sources_of_sweep(result);
  return tabulate(result, result.points, "index",
                  [&sources](CsvRow& row, const PointResult& point) {
                    row("index", point.index);
                    for (const auto& [key, value] : point.settings) row(key, value);
                    PointResult::verdict_fields(row, point);
                    for (const std::string& name : sources) {
                      const SourceSummary* source = point.sources.find(name);
                      row(name, source != nullptr ? std::optional(*source) : std::nullopt);
                    }
                  });
}

}  // namespace macirq::tb
