#pragma once

#include <cstdint>
#include <cstdlib>
#include <memory>
#include <new>

namespace macirq::hw {

/// The bytes of a memory, at first all zero. Pages that the guest never touches cost the host
/// nothing.
class Storage {
 public:
  explicit Storage(std::size_t size)
      : size_(size), bytes_(static_cast<std::uint8_t*>(std::calloc(size, 1)), &std::free) {
    if (!bytes_) throw std::bad_alloc();
  }

  std::size_t size() const { return size_; }
  std::uint8_t& operator[](std::size_t offset) const { return bytes_.get()[offset]; }

 private:
  std::size_t size_;
  std::unique_ptr<std::uint8_t, decltype(&std::free)> bytes_;
};

}  // namespace macirq::hw
