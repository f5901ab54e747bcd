#include "tb/report/listings.h"

#include <fmt/format.h>

#include "tb/report/table.h"
#include "tb/settings/document.h"

namespace macirq::tb {
namespace {

struct ToText {
  std::string operator()(std::monostate /*unset*/) const { return "-"; }
  template <class T>
  std::string operator()(const T& value) const {
    return fmt::format("{}", value);
  }
};

}  // namespace

std::string builtins_listing(const std::string& title, const std::vector<Builtin>& builtins) {
  constexpr std::size_t indent = 16;
  std::string listing = title + "\n";
  for (const Builtin& builtin : builtins) {
    const auto description =
        parse_document(builtin.text, std::string(builtin.name)).take("description");
    listing += fmt::format("  {:<{}}{}", builtin.name, indent - 2,
                           wrapped(description.value().value, indent));
  }
  return listing;
}

std::string checks_listing(const Checks& checks) {
  constexpr std::size_t indent = 23;
  std::string listing = "Checks\n";
  for (const Check& check : checks) {
    listing += fmt::format("  {:<{}}{}", check.name, indent - 2, wrapped(check.relies_on, indent));
  }
  return listing;
}

std::string settings_listing(const Scenario& scenario) {
  constexpr std::size_t key_width = 25;
  constexpr std::size_t value_width = 11;
  const auto line = [&](const std::string& key, const std::string& value,
                        const std::string& origin) {
    return fmt::format("{:<{}} {:<{}} {}", key, key_width, value, value_width,
                       wrapped(origin, key_width + value_width + 2));
  };
  std::string listing = line("key", "value", "origin");
  for (const Setting& setting : scenario.settings) {
    const bool chosen = setting.origin == Origin::chosen;
    listing += line(
        setting.key, std::visit(ToText{}, setting.value),
        chosen ? setting.source : fmt::format("{}: {}", to_string(setting.origin), setting.source));
  }
  return listing;
}

}  // namespace macirq::tb
