// The maps of the open resource files: a chain of handles from TopMapHndl, in Apple's layout. Where
// Apple's has the place of a resource's data in its file, ours has its index in the File.
#pragma once

#include "sw/kernel/os.h"
#include "sw/memory/disk.h"

namespace macirq::sw {

/// A file's reference number.
using FileNumber = std::int16_t;
constexpr FileNumber system_file_number = 2;
constexpr FileNumber no_file = -1;

FileNumber reference_number(Disk::Number file);
/// Null if there is none.
const File* file_with(const Os& os, FileNumber number);
/// Of the current resource file; none if that is the System's.
Disk::Number current_file(const Os& os);

namespace resource_map {
constexpr Field<Address> next{16};
constexpr Field<FileNumber> file{20};
constexpr Field<std::uint16_t> attributes{22};

// In a resource's entry
constexpr Field<std::int16_t> id{0};
constexpr Field<std::uint8_t> resource_attributes{4};
constexpr Field<Address> handle{8};
}  // namespace resource_map

/// A resource's entry in a map, which may move.
class MapEntry {
 public:
  MapEntry(const Os& os, Address map, std::uint32_t offset, OSType type)
      : os_(&os), map_(map), offset_(offset), type_(type) {}

  template <class T>
  Cell<T> operator[](Field<T> field) const {
    return in_map(offset_) + field;
  }
  OSType type() const { return type_; }
  std::string name() const;
  FileNumber file() const;
  /// Null if a program has spoilt the map.
  const Resource* resource() const;

 private:
  Address in_map(std::uint32_t offset) const;

  const Os* os_;
  Address map_;
  std::uint32_t offset_;
  OSType type_;
};

std::vector<std::uint8_t> map_of(const File& file, FileNumber number);

/// The link of the chain that leads to that file's map, or else its last link.
Cell<Address> link_to_map(const Os& os, FileNumber number);

/// Which maps a search goes through.
enum class Reach : std::uint8_t { current_file, from_current_file, all_files };
using EntryTest = std::function<bool(const MapEntry&)>;

/// The first resource, of that type if one is given, that passes the test.
std::optional<MapEntry> find_in_map(const Os& os, Address map, std::optional<OSType> type,
                                    const EntryTest& is_it);
std::optional<MapEntry> find_resource(const Os& os, Reach reach, std::optional<OSType> type,
                                      const EntryTest& is_it);

}  // namespace macirq::sw
