#include "tb/results/result_file.h"

#include <fmt/format.h>

#include "tb/host/files.h"
#include "tb/results/json.h"
#include "tb/settings/encoding.h"
#include "tb/text/input_error.h"

namespace macirq::tb {
namespace {

constexpr unsigned largest_result = 512;  // MB
constexpr int deepest_result = 32;

std::string without_number(const Json::exception& error) {
  const std::string what = error.what();
  return what.substr(what.find("] ") + 2);
}

Json parse_result_file(const std::string& path) {
  const std::string text = as_utf8(read_file(path, largest_result), path);
  const auto limit_depth = [&path](int depth, Json::parse_event_t /*event*/, Json& /*part*/) {
    if (depth > deepest_result) throw InputError({path}, "it is nested too deeply to be a result");
    return true;
  };
  try {
    Json result = Json::parse(text, limit_depth);
    if (!result.contains("format")) throw InputError({path}, "it is not a result of macirq");
    if (result["format"] != result_format) {
      throw InputError({path}, fmt::format("its format is {}, and this macirq reads {}",
                                           result["format"].dump(), result_format));
    }
    return result;
  } catch (const Json::parse_error& error) {
    const std::string_view before = std::string_view(text).substr(0, error.byte);
    throw InputError(
        {fmt::format("{}:{}", path, 1 + std::count(before.begin(), before.end(), '\n'))},
        "not valid JSON: " + without_number(error));
  } catch (const Json::exception& error) {
    throw InputError({path}, "it is not a whole result: " + without_number(error));
  }
}

template <class Result>
Result whole(const Json& json, const std::string& path) {
  try {
    return read_as<Result>(json);
  } catch (const WrongShape& error) {
    throw InputError({path}, std::string("it is not a whole result: ") + error.what());
  }
}

}  // namespace

// A file does not name its command, so each kind is known by a field that the later ones lack.
Comparable read_comparable(const std::string& path) {
  const Json json = parse_result_file(path);
  if (json.contains("trials")) return whole<WorstResult>(json, path);
  if (json.contains("sources")) return whole<RunResult>(json, path);
  if (json.contains("depths")) return whole<CursorResult>(json, path);
  if (json.contains("checks")) return whole<ValidationResult>(json, path);
  throw InputError({path}, "it is not a result of run, worst, cursor or validate");
}

SweepResult read_sweep(const std::string& path) {
  const Json json = parse_result_file(path);
  if (!json.contains("vary") || json["vary"].empty())
    throw InputError({path}, "it is not a result of sweep");
  return whole<SweepResult>(json, path);
}

}  // namespace macirq::tb
