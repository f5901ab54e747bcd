#include "tb/results/json.h"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace macirq::tb {

JsonWriter::JsonWriter(Json& json) : object_(json = Json::object()) {}

// Names are unique, and looking each up first would take quadratic time.
Json& JsonWriter::add(std::string_view name) {
  return object_.get_ref<Json::object_t&>().emplace_back(name, nullptr).second;
}

void JsonWriter::write_scalar(Json& json, const Scalar& value) {
  std::visit(
      [&json](const auto& held) {
        if constexpr (!std::is_same_v<decltype(held), const std::monostate&>) json = held;
      },
      value);
}

const Json* JsonReader::find(std::string_view name, bool is_required) {
  for (const auto& [key, member] : members_) {
    if (key == name) return &member;
  }
  if (is_required) missing_ += fmt::format("{}'{}'", missing_.empty() ? "" : ", ", name);
  return nullptr;
}

void JsonReader::finish() const {
  if (!missing_.empty()) throw WrongShape("key " + missing_ + " not found");
}

const Json& JsonReader::expect(const Json& json, bool is_right, const char* type) {
  if (is_right) return json;
  throw WrongShape(fmt::format("type must be {}, but is {}", type, json.type_name()));
}

const Json::object_t& JsonReader::members_of(const Json& json) {
  return expect(json, json.is_object(), "object").get_ref<const Json::object_t&>();
}

std::size_t JsonReader::place_among(const Json& json, const std::vector<std::string_view>& names) {
  const auto name = std::find(names.begin(), names.end(), read_as<std::string>(json));
  if (name != names.end()) return static_cast<std::size_t>(name - names.begin());
  throw WrongShape(fmt::format("{} is none of {}", json.dump(), fmt::join(names, ", ")));
}

// Tools that rewrite a file may give 20000 as 2e4.
std::int64_t JsonReader::whole_number(const Json& json) {
  constexpr double largest = 9e18;
  if (json.is_number_integer()) return json.get<std::int64_t>();
  return static_cast<std::int64_t>(std::clamp(read_as<double>(json), -largest, largest));
}

Scalar JsonReader::scalar(const Json& json) {
  if (json.is_null()) return {};
  if (json.is_boolean()) return json.get<bool>();
  if (json.is_number_integer()) return json.get<std::int64_t>();
  if (json.is_number()) return json.get<double>();
  return json.is_string() ? json.get<std::string>() : json.dump();
}

std::string text(const Scalar& value) {
  if (std::holds_alternative<std::monostate>(value)) return "-";
  const auto* string = std::get_if<std::string>(&value);
  return string != nullptr ? *string : json_of(value).dump();
}

std::string file_text(const Json& json) {
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

std::string reply_text(const Json& json) {
  return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

Json parse_json(const std::string& text) { return Json::parse(text); }

}  // namespace macirq::tb
