#include "models/core/event_stream.h"

namespace macirq {

Name EventStream::name(std::string_view text) {
  if (const auto known = names_.find(text); known != names_.end()) return known->second;
  const auto fresh = static_cast<Name>(texts_.size());
  names_.emplace(texts_.emplace_back(text), fresh);
  return fresh;
}

}  // namespace macirq
