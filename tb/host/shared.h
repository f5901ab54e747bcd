#pragma once

#include <atomic>
#include <cerrno>
#include <system_error>

#include <sys/mman.h>

namespace macirq::tb {

/// A number that a process shares with those that it forks later. A signal handler may use it.
template <class T>
class Shared {
 public:
  Shared() {
    void* page =
        mmap(nullptr, sizeof *value_, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (page == MAP_FAILED)
      throw std::system_error(errno, std::generic_category(), "cannot share memory");
    value_ = new (page) std::atomic<T>{};
  }
  Shared(const Shared&) = delete;
  Shared& operator=(const Shared&) = delete;
  ~Shared() { munmap(value_, sizeof *value_); }

  T get() const { return value_->load(std::memory_order_relaxed); }
  void set(T value) const { value_->store(value, std::memory_order_relaxed); }

 private:
  static_assert(std::atomic<T>::is_always_lock_free);
  std::atomic<T>* value_;
};

}  // namespace macirq::tb
