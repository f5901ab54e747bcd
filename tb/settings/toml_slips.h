// What the TOML parser must not be given, and the causes that it does not name.
#pragma once

#include <string>
#include <string_view>

namespace macirq::tb {

/// Throws InputError for what toml++ 3.3 cannot take: it recurses without a limit on dotted keys,
/// it asserts that a table has a name, and its behaviour is undefined for most letters beyond ASCII
/// outside strings and comments.
void screen_toml(std::string_view text, const std::string& file);

/// Throws InputError, with a hint if the line has one of the commonest slips.
[[noreturn]] void refuse_toml(std::string_view text, const std::string& file, std::size_t line,
                              const std::string& why);

}  // namespace macirq::tb
