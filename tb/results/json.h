// Any struct with a list of fields, to and from JSON. It is for files alone.
#pragma once

#include <sstream>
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

/// It writes text as it goes, since a tree of a large result would take ten times the room.
class JsonWriter {
 public:
  explicit JsonWriter(std::ostream& out) : out_(out) {}

  template <class T>
  void write(const T& value) {
    if constexpr (is_scalar_field<T>) {
      write_scalar(scalar_of(value));
    } else if constexpr (is_a<T, std::optional>) {
      value ? write(*value) : write_scalar({});
    } else if constexpr (is_a<T, std::vector>) {
      open('[');
      for (const auto& item : value) {
        begin_item();
        write(item);
      }
      close(']');
    } else {
      open('{');
      if constexpr (is_a<T, Named>) {
        for (const auto& [name, item] : value) (*this)(name, item);
      } else {
        T::fields(*this, value);
      }
      close('}');
    }
  }

  template <class T>
  void operator()(std::string_view name, const T& value) {
    begin_member(name);
    write(value);
  }
  template <class T>
  void required(std::string_view name, const T& value) {
    (*this)(name, value);
  }
  template <class T>
  void if_set(std::string_view name, const T& value) {
    if constexpr (std::is_constructible_v<bool, T>) {
      if (value) (*this)(name, value);
    } else if (!value.empty()) {
      (*this)(name, value);
    }
  }

 private:
  void open(char bracket);
  void close(char bracket);
  void begin_item();
  void begin_member(std::string_view name);
  void write_string(std::string_view text);
  void write_scalar(const Scalar& value);

  std::ostream& out_;
  std::string new_line_ = "\n";
  bool is_empty_ = false;  // the innermost array or object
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

/// As a file holds it.
template <class T>
void write_json(std::ostream& out, const T& value) {
  JsonWriter(out).write(value);
  out << '\n';
}

template <class T>
std::string json_text(const T& value) {
  std::ostringstream out;
  write_json(out, value);
  return out.str();
}

Json parse_json(const std::string& text);

template <class T>
Json json_of(const T& value) {
  return parse_json(json_text(value));
}

/// Throws WrongShape.
template <class T>
T read_as(const Json& json) {
  T value{};
  JsonReader::read(json, value);
  return value;
}

}  // namespace macirq::tb
