// For reading what Verilator writes.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "tb/text/text.h"

namespace macirq::tb {

/// C++, by file name.
using VerilatedCode = std::map<std::string, std::string>;

inline bool contains(std::string_view text, std::string_view part) {
  return text.find(part) != std::string_view::npos;
}

inline bool is_name_letter(char letter) {
  return std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '_' || letter == '$';
}

/// What lies between each `before` in `text` and the next `after`.
inline std::vector<std::string> all_between(const std::string& text, const std::string& before,
                                            std::string_view after) {
  std::vector<std::string> found;
  for (std::size_t at = text.find(before); at != std::string::npos; at = text.find(before, at)) {
    at += before.size();
    found.push_back(text.substr(at, text.find(after, at) - at));
  }
  return found;
}

inline std::string replaced(std::string text, std::string_view from, std::string_view to) {
  for (std::size_t at = text.find(from); at != std::string::npos;
       at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
  return text;
}

}  // namespace macirq::tb
