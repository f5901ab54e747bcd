#include "hw/cpu/thread_pool.h"

#include <algorithm>

namespace macirq::hw {
namespace {

// Room for Calls::nesting_limit nested calls, with a sanitizer's larger frames.
constexpr int stack_bytes = 4 << 20;

}  // namespace

Context ThreadPool::add(Job job) {
  const auto idle = std::find_if(threads_.begin(), threads_.end(),
                                 [](const Thread& thread) { return !thread.job; });
  const auto context = static_cast<Context>(idle - threads_.begin());
  if (idle == threads_.end()) {
    threads_.emplace_back();
    sc_core::sc_spawn_options options;
    options.set_stack_size(stack_bytes);
    sc_core::sc_spawn([this, context] { serve(context); }, sc_core::sc_gen_unique_name("context"),
                      &options);
  }
  threads_[raw(context)].job = std::move(job);
  threads_[raw(context)].creator = running_;
  return context;
}

void ThreadPool::require(Context context) const {
  if (raw(context) >= threads_.size() || !threads_[raw(context)].job) {
    throw GuestCrash("a switch to a context that has ended");
  }
}

void ThreadPool::switch_to(Context context) {
  const Context self = running_;
  running_ = context;
  threads_[raw(context)].turn.notify();
  wait_for_turn(self);
}

void ThreadPool::serve(Context self) {
  for (;;) {
    wait_for_turn(self);
    Thread& thread = threads_[raw(self)];
    thread.job();
    thread.job = nullptr;
    for (Thread& other : threads_) {
      if (other.creator == self) other.creator = thread.creator;
    }
    running_ = thread.creator;
    threads_[raw(running_)].turn.notify();
  }
}

void ThreadPool::wait_for_turn(Context self) {
  while (running_ != self) sc_core::wait(threads_[raw(self)].turn);
}

}  // namespace macirq::hw
