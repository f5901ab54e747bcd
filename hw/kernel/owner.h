#pragma once

#include <memory>
#include <vector>

namespace macirq::hw {

/// Keeps modules and signals of any type for as long as it lives.
class Owner {
 public:
  template <class Part, class... Arguments>
  Part& add(Arguments&&... arguments) {
    auto part = std::make_shared<Part>(std::forward<Arguments>(arguments)...);
    owned_.push_back(part);
    return *part;
  }

 private:
  std::vector<std::shared_ptr<void>> owned_;
};

}  // namespace macirq::hw
