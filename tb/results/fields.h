// How a struct says what it holds. Its one list of fields serves for writing JSON, for reading it
// and for the columns of CSV:
//
//   template <class Archive, class Self>
//   static void fields(Archive& archive, Self& self) {
//     archive("min_ns", self.min);              // a file may lack it, as older ones do
//     archive.required("count", self.count);    // a file that lacks it is refused
//     archive.if_set("timer", self.timer);      // not written if it is unset, false or empty
//   }
//
// A field is a number, an enum, a string, Nanoseconds, a Scalar or another such struct; or a
// std::optional, std::vector or Named of these. An enum is written by name if it has `names_of`.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "models/core/origin.h"
#include "models/core/units.h"
#include "tb/results/named.h"

namespace macirq::tb {

/// A value whose type only the data knows, such as a setting's. The first alternative is null.
using Scalar = std::variant<std::monostate, bool, std::int64_t, double, std::string>;

/// As JSON has it, but a string has no quotes and null is "-".
std::string text(const Scalar& value);

/// With the replacement character for whatever is not UTF-8.
std::string valid_utf8(const std::string& bytes);

constexpr auto names_of(Origin /*any*/) { return origin_names; }

template <class Enum>
auto name_of(Enum value) -> decltype(names_of(value), std::string()) {
  return std::string(names_of(value).at(raw(value)));
}

// For archives
template <class T, template <class...> class Template>
inline constexpr bool is_a = false;
template <template <class...> class Template, class... Arguments>
inline constexpr bool is_a<Template<Arguments...>, Template> = true;

template <class T, class = void>
inline constexpr bool has_names = false;
template <class T>
inline constexpr bool has_names<T, std::void_t<decltype(names_of(std::declval<T>()))>> = true;

template <class T>
inline constexpr bool is_scalar_field = std::is_scalar_v<T> || std::is_same_v<T, std::string> ||
                                        std::is_same_v<T, Nanoseconds> || std::is_same_v<T, Scalar>;

template <class T>
Scalar scalar_of(const T& value) {
  if constexpr (has_names<T>) {
    return name_of(value);
  } else if constexpr (std::is_same_v<T, Nanoseconds>) {
    return value.count();
  } else if constexpr (std::is_enum_v<T> || (std::is_integral_v<T> && !std::is_same_v<T, bool>)) {
    return static_cast<std::int64_t>(value);
  } else if constexpr (is_a<T, std::optional>) {
    return value ? scalar_of(*value) : Scalar{};
  } else {
    return value;
  }
}

}  // namespace macirq::tb
