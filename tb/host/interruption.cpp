#include "tb/host/interruption.h"

#include <chrono>
#include <csignal>

#include "tb/host/shared.h"

namespace macirq::tb {
namespace {

const Shared<int>* times_asked = nullptr;

// One wish may come as two signals, to the process and to its group.
void note_interruption(int /*signal*/) {
  static std::chrono::steady_clock::time_point first;
  const auto now = std::chrono::steady_clock::now();
  if (times_asked->get() == 0) first = now;
  times_asked->set(now - first < std::chrono::milliseconds{300} ? 1 : 2);
}

}  // namespace

void catch_interruption() {
  static const Shared<int> count;
  times_asked = &count;
  std::signal(SIGINT, note_interruption);
  std::signal(SIGTERM, note_interruption);
}

bool is_interrupted() { return times_asked != nullptr && times_asked->get() > 0; }

void give_up_if_told() {
  if (times_asked != nullptr && times_asked->get() > 1) throw GivenUp();
}

}  // namespace macirq::tb
