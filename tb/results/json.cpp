#include "tb/results/json.h"

#include <algorithm>
#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace macirq::tb {
namespace {

std::string as_json_string(std::string_view text) {
  return Json(text).dump(-1, ' ', false, Json::error_handler_t::replace);
}

}  // namespace

void JsonWriter::open(char bracket) {
  out_ << bracket;
  new_line_ += "  ";
  is_empty_ = true;
}

void JsonWriter::close(char bracket) {
  new_line_.resize(new_line_.size() - 2);
  if (!std::exchange(is_empty_, false)) out_ << new_line_;
  out_ << bracket;
}

void JsonWriter::begin_item() {
  if (!std::exchange(is_empty_, false)) out_ << ',';
  out_ << new_line_;
}

void JsonWriter::begin_member(std::string_view name) {
  begin_item();
  write_string(name);
  out_ << ": ";
}

void JsonWriter::write_string(std::string_view text) {
  const auto is_plain = [](char one) {
    return one >= ' ' && one <= '~' && one != '"' && one != '\\';
  };
  if (std::all_of(text.begin(), text.end(), is_plain)) {
    out_ << '"' << text << '"';
  } else {
    out_ << as_json_string(text);
  }
}

void JsonWriter::write_scalar(const Scalar& value) {
  if (const auto* string = std::get_if<std::string>(&value)) return write_string(*string);
  out_ << (std::holds_alternative<std::monostate>(value) ? "null" : text(value));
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
  if (is_right) return json;  // NOLINT(bugprone-return-const-ref-from-parameter): no temporary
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
  if (const auto* string = std::get_if<std::string>(&value)) return *string;
  if (const auto* whole = std::get_if<std::int64_t>(&value)) return std::to_string(*whole);
  if (const auto* real = std::get_if<double>(&value)) return Json(*real).dump();
  if (const auto* flag = std::get_if<bool>(&value)) return *flag ? "true" : "false";
  return "-";
}

std::string valid_utf8(const std::string& bytes) {
  const auto is_ascii = [](unsigned char code) { return code < 0x80; };
  if (std::all_of(bytes.begin(), bytes.end(), is_ascii)) return bytes;
  return Json::parse(as_json_string(bytes)).get<std::string>();
}

Json parse_json(const std::string& text) { return Json::parse(text); }

}  // namespace macirq::tb
