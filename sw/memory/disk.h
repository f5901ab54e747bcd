#pragma once

#include <deque>
#include <string>
#include <vector>

#include "sw/abi/records.h"

namespace macirq::sw {

struct Resource {
  static constexpr std::uint8_t in_system_heap = 0x40;
  static constexpr std::uint8_t purgeable = 0x20;
  static constexpr std::uint8_t locked = 0x10;
  static constexpr std::uint8_t compressed = 0x01;

  OSType type;
  std::int16_t id;
  std::vector<std::uint8_t> bytes;
  std::string name{};
  std::uint8_t attributes = 0;

  bool is_compressed() const {
    return (attributes & compressed) != 0 && bytes.size() >= 2 && bytes[0] == 0xA8 &&
           bytes[1] == 0x9F;
  }
};

struct File {
  std::string name;
  OSType type = os_type("APPL");
  OSType creator = os_type("????");
  std::vector<Resource> resources{};

  const Resource* find(OSType of_type, std::int16_t id) const {
    for (const Resource& resource : resources) {
      if (resource.type == of_type && resource.id == id) return &resource;
    }
    return nullptr;
  }
};

/// The files that the OS can open: one folder of resource forks, which takes no time to read.
struct Disk {
  /// A file's place in the list, from 1. 0 is no file.
  enum class Number : std::int16_t { none };

  std::deque<File> files;

  const File* file(Number number) const {
    const auto index = static_cast<std::size_t>(raw(number) - 1);
    return index < files.size() ? &files[index] : nullptr;
  }
  /// A file specification holds only the first 63 letters of a name.
  Number number_of(const std::string& name) const {
    for (std::size_t index = 0; index < files.size(); ++index) {
      if (files[index].name.substr(0, 63) == name.substr(0, 63))
        return static_cast<Number>(index + 1);
    }
    return Number::none;
  }
};

}  // namespace macirq::sw
