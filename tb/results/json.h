// Any struct with a list of fields, to and from JSON. It is for files and workers' pipes alone.
#pragma once

#include <stdexcept>

#include <nlohmann/json.hpp>

#include "tb/results/fields.h"

namespace macirq::tb {

using Json = nlohmann::ordered_json;

/// Why some JSON is not the struct that it was read as.
class WrongShape : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

class JsonWriter {
 public:
  template <class T>
  static void write(Json& json, const T& value) {
    if constexpr (is_scalar_field<T>) {
      write_scalar(json, scalar_of(value));
    } else if constexpr (is_a<T, std::optional>) {
      if (value) write(json, *value);
    } else if constexpr (is_a<T, std::vector>) {
      json = Json::array();
      for (const auto& item : value) write(json.emplace_back(), item);
    } else if constexpr (is_a<T, Named>) {
      JsonWriter members(json);
      for (const auto& [name, item] : value) members(name, item);
    } else {
      JsonWriter members(json);
      T::fields(members, value);
    }
  }

  template <class T>
  void operator()(std::string_view name, const T& value) {
    write(add(name), value);
  }
  template <class T>
  void required(std::string_view name, const T& value) {
    write(add(name), value);
  }
  template <class T>
  void if_set(std::string_view name, const T& value) {
    if constexpr (std::is_constructible_v<bool, T>) {
      if (value) write(add(name), value);
    } else if (!value.empty()) {
      write(add(name), value);
    }
  }

 private:
  explicit JsonWriter(Json& json);
  Json& add(std::string_view name);
  static void write_scalar(Json& json, const Scalar& value);

  Json& object_;
};

/// It passes over members that it does not know, and throws WrongShape.
class JsonReader {
 public:
  template <class T>
  static void read(const Json& json, T& value) {
    if constexpr (has_names<T>) {
      const auto names = names_of(value);
      value = static_cast<T>(place_among(json, {names.begin(), names.end()}));
    } else if constexpr (std::is_same_v<T, Scalar>) {
      value = scalar(json);
    } else if constexpr (std::is_same_v<T, std::string>) {
      value = expect(json, json.is_string(), "string").template get<std::string>();
    } else if constexpr (std::is_same_v<T, bool>) {
      value = expect(json, json.is_boolean(), "boolean").template get<bool>();
    } else if constexpr (std::is_same_v<T, double>) {
      value = expect(json, json.is_number(), "number").template get<double>();
    } else if constexpr (is_scalar_field<T>) {
      value = static_cast<T>(whole_number(json));
    } else if constexpr (is_a<T, std::optional>) {
      if (!json.is_null()) read(json, value.emplace());
    } else if constexpr (is_a<T, std::vector>) {
      for (const Json& item : expect(json, json.is_array(), "array"))
        read(item, value.emplace_back());
    } else if constexpr (is_a<T, Named>) {
      for (const auto& [name, item] : members_of(json)) read(item, value[name]);
    } else {
      JsonReader members(json);
      T::fields(members, value);
      members.finish();
    }
  }

  template <class T>
  void operator()(std::string_view name, T& value) {
    if (const Json* member = find(name, false)) read(*member, value);
  }
  template <class T>
  void required(std::string_view name, T& value) {
    if (const Json* member = find(name, true)) read(*member, value);
  }
  template <class T>
  void if_set(std::string_view name, T& value) {
    (*this)(name, value);
  }

 private:
  explicit JsonReader(const Json& json) : members_(members_of(json)) {}
  const Json* find(std::string_view name, bool is_required);
  void finish() const;

  static const Json& expect(const Json& json, bool is_right, const char* type);
  static const Json::object_t& members_of(const Json& json);
  static std::size_t place_among(const Json& json, const std::vector<std::string_view>& names);
  static std::int64_t whole_number(const Json& json);
  static Scalar scalar(const Json& json);

  const Json::object_t& members_;
  std::string missing_;
};

template <class T>
Json json_of(const T& value) {
  Json json;
  JsonWriter::write(json, value);
  return json;
}

/// Throws WrongShape.
template <class T>
T read_as(const Json& json) {
  T value{};
  JsonReader::read(json, value);
  return value;
}

/// As a file holds it.
std::string file_text(const Json& json);

/// The same with no white space.
std::string reply_text(const Json& json);

/// For text that this program wrote.
Json parse_json(const std::string& text);

}  // namespace macirq::tb
