#pragma once

#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

namespace macirq::tb {

/// Values by name, in the order in which they were added, as in a JSON object.
template <class T>
class Named {
 public:
  /// Adds the name if it is new, after which earlier references are no longer valid.
  T& operator[](const std::string& name) {
    const auto [place, is_new] = places_.emplace(name, items_.size());
    if (is_new) items_.emplace_back(name, T{});
    return items_[place->second].second;
  }

  /// Null if there is none.
  const T* find(const std::string& name) const {
    const auto place = places_.find(name);
    return place == places_.end() ? nullptr : &items_[place->second].second;
  }
  const T& at(const std::string& name) const { return items_[places_.at(name)].second; }

  auto begin() const { return items_.begin(); }
  auto end() const { return items_.end(); }
  std::size_t size() const { return items_.size(); }
  bool empty() const { return items_.empty(); }

 private:
  std::vector<std::pair<std::string, T>> items_;
  std::unordered_map<std::string, std::size_t> places_;
};

}  // namespace macirq::tb
