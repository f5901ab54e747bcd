#pragma once

#include <map>
#include <sstream>
#include <string>
#include <vector>

#include "models/core/units.h"

namespace macirq::test {

using Changes = std::vector<std::pair<Nanoseconds, std::string>>;

/// Each signal's changes, by its dotted path.
inline std::map<std::string, Changes> read_vcd(const std::string& text) {
  std::istringstream in(text);
  std::map<std::string, std::string> paths;
  std::string scope;
  for (std::string word, type, width, code, name; in >> word && word != "$enddefinitions";) {
    if (word == "$scope" && in >> type >> name) scope += name + ".";
    if (word == "$upscope") scope.erase(scope.rfind('.', scope.size() - 2) + 1);
    if (word == "$var" && in >> type >> width >> code >> name) paths[code] = scope + name;
  }
  std::map<std::string, Changes> signals;
  Nanoseconds now{};
  for (std::string word, code; in >> word;) {
    if (word[0] == '#') now = Nanoseconds{std::stoll(word.substr(1))};
    if (word[0] == '0' || word[0] == '1')
      signals[paths.at(word.substr(1))].emplace_back(now, word.substr(0, 1));
    if ((word[0] == 'b' || word[0] == 's') && in >> code)
      signals[paths.at(code)].emplace_back(now, word.substr(1));
  }
  return signals;
}

inline std::vector<Nanoseconds> edges(const Changes& changes, const std::string& to) {
  std::vector<Nanoseconds> times;
  for (const auto& [at, value] : changes) {
    if (value == to) times.push_back(at);
  }
  return times;
}

}  // namespace macirq::test
