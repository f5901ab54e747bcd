#include "tb/experiments/result_file.h"

#include <fmt/core.h>

#include "tb/host/files.h"
#include "tb/settings/encoding.h"
#include "tb/settings/input_error.h"

namespace macirq::tb {
namespace {

constexpr unsigned largest_result = 512;  // MB
constexpr int deepest_result = 32;

std::string without_number(const Json::exception& error) {
  const std::string what = error.what();
  return what.substr(what.find("] ") + 2);
}

}  // namespace

Json read_result_file(const std::string& path, const std::function<void(const Json&)>& check) {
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
    check(result);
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

}  // namespace macirq::tb
