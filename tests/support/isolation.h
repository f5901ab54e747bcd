#pragma once

#include <functional>

namespace macirq::test {

/// Runs `body` in a process of its own, where it may elaborate a SystemC design. Its failures come
/// back to the calling test, and a SystemC warning is one. Nothing else comes back.
void in_worker(const std::function<void()>& body);

}  // namespace macirq::test
