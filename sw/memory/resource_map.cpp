#include "sw/memory/resource_map.h"

#include <algorithm>

#include "models/core/big_endian.h"
#include "sw/abi/app_toolbox.h"
#include "sw/memory/memory_manager.h"

namespace macirq::sw {
namespace {

constexpr int file_block_size = 94;  // reference numbers are offsets of such blocks
constexpr Field<std::uint16_t> type_list{24};
constexpr Field<std::uint16_t> name_list{26};
constexpr std::size_t map_header = 28;
constexpr std::size_t type_size = 8;
constexpr std::size_t entry_size = 12;
constexpr Field<std::uint16_t> entry_name{2};
constexpr Field<std::uint32_t> entry_place{4};
constexpr std::uint16_t no_name = 0xFFFF;

// Programs use the four standard cursors without a test. Ours are all a hollow square.
const File& system_file() {
  static const File file = [] {
    std::vector<std::uint8_t> shape;
    for (int row = 0; row < 2 * cursor::side; ++row) {  // the image, and then the mask
      const bool is_edge = (row + 1) % cursor::side < 2;
      shape.push_back(is_edge ? 0xFF : 0x80);
      shape.push_back(is_edge ? 0xFF : 0x01);
    }
    shape.resize(raw(cursor::size));
    File made{"System", os_type("zsys"), os_type("MACS")};
    for (std::int16_t id = 1; id <= 4; ++id)
      made.resources.push_back(
          {os_type("CURS"), id, shape, "", Resource::in_system_heap | Resource::locked});
    return made;
  }();
  return file;
}

Disk::Number on_disk(FileNumber number) {
  return static_cast<Disk::Number>((number - system_file_number) / file_block_size);
}

}  // namespace

FileNumber reference_number(Disk::Number file) {
  return static_cast<FileNumber>(system_file_number + file_block_size * raw(file));
}

const File* file_with(const Os& os, FileNumber number) {
  return number == system_file_number ? &system_file() : os.disk.file(on_disk(number));
}

Disk::Number current_file(const Os& os) { return on_disk(os.cpu.load(lowmem::cur_map)); }

Address MapEntry::in_map(std::uint32_t offset) const {
  return stripped(os_->cpu.peek(Cell<Address>{map_})) + offset;
}

std::string MapEntry::name() const {
  Processor& cpu = os_->cpu;
  const std::uint16_t offset = cpu.load((*this)[entry_name]);
  return offset == no_name ? ""
                           : peek_string(cpu, in_map(cpu.load(in_map(0) + name_list)) + offset);
}

FileNumber MapEntry::file() const { return os_->cpu.load(in_map(0) + resource_map::file); }

const Resource* MapEntry::resource() const {
  const File* whole = file_with(*os_, file());
  const std::size_t index = os_->cpu.load((*this)[entry_place]) & 0xFF'FFFF;
  return whole != nullptr && index < whole->resources.size() ? &whole->resources[index] : nullptr;
}

// Counts are stored less one.
std::vector<std::uint8_t> map_of(const File& file, FileNumber number) {
  std::vector<OSType> types;
  for (const Resource& resource : file.resources) {
    if (std::find(types.begin(), types.end(), resource.type) == types.end())
      types.push_back(resource.type);
  }
  std::size_t type_at = map_header + 2;
  std::size_t entry_at = type_at + type_size * types.size();
  const std::size_t names_at = entry_at + entry_size * file.resources.size();
  std::vector<std::uint8_t> map(names_at);
  const auto put = [&map](std::size_t at, unsigned size, std::size_t value) {
    store_big_endian(&map[at], size, static_cast<std::uint32_t>(value));
  };
  put(resource_map::file.offset, 2, to_bits(number));
  put(type_list.offset, 2, map_header);
  put(name_list.offset, 2, names_at);
  put(map_header, 2, types.size() - 1);
  for (const OSType type : types) {
    const std::size_t first = entry_at;
    for (std::size_t index = 0; index < file.resources.size(); ++index) {
      const Resource& resource = file.resources[index];
      if (resource.type != type) continue;
      const bool has_name = !resource.name.empty() && map.size() - names_at < no_name;
      put(entry_at, 2, to_bits(resource.id));
      put(entry_at + entry_name.offset, 2, has_name ? map.size() - names_at : no_name);
      put(entry_at + entry_place.offset, 4, std::size_t{resource.attributes} << 24 | index);
      entry_at += entry_size;
      if (!has_name) continue;
      const std::string name = resource.name.substr(0, 255);
      map.push_back(static_cast<std::uint8_t>(name.size()));
      map.insert(map.end(), name.begin(), name.end());
    }
    put(type_at, 4, raw(type));
    put(type_at + 4, 2, (entry_at - first) / entry_size - 1);
    put(type_at + 6, 2, first - map_header);
    type_at += type_size;
  }
  return map;
}

Cell<Address> link_to_map(const Os& os, FileNumber number) {
  Processor& cpu = os.cpu;
  Cell<Address> link = lowmem::top_map_hndl;
  for (Address map = nil; (map = cpu.load(link)) != nil; link = map + resource_map::next) {
    if (cpu.load((map = contents_of(cpu, map)) + resource_map::file) == number) break;
  }
  return link;
}

std::optional<MapEntry> find_in_map(const Os& os, Address map, std::optional<OSType> type,
                                    const EntryTest& is_it) {
  Processor& cpu = os.cpu;
  const Address first = contents_of(cpu, map);
  const Address types = first + cpu.load(first + type_list);
  Address one = types + 2;
  for (int left = cpu.load(Cell<std::int16_t>{types}); left >= 0; --left, one += type_size) {
    cpu.spend(Cost::heap_step);
    const OSType its_type = cpu.load(Cell<OSType>{one});
    if (type && its_type != *type) continue;
    std::uint32_t offset = (types - first) + cpu.load(Cell<std::uint16_t>{one + 6});
    for (int n = cpu.load(Cell<std::int16_t>{one + 4}); n >= 0; --n, offset += entry_size) {
      cpu.spend(Cost::heap_step);
      if (const MapEntry entry(os, map, offset, its_type); is_it(entry)) return entry;
    }
  }
  return std::nullopt;
}

std::optional<MapEntry> find_resource(const Os& os, Reach reach, std::optional<OSType> type,
                                      const EntryTest& is_it) {
  Processor& cpu = os.cpu;
  Address map =
      reach == Reach::all_files ? nil : cpu.load(link_to_map(os, cpu.load(lowmem::cur_map)));
  if (map == nil) map = cpu.load(lowmem::top_map_hndl);
  for (; map != nil; map = cpu.load(contents_of(cpu, map) + resource_map::next)) {
    std::optional<MapEntry> entry = find_in_map(os, map, type, is_it);
    if (entry || reach == Reach::current_file) return entry;
  }
  return std::nullopt;
}

}  // namespace macirq::sw
