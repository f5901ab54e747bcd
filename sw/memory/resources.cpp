#include "sw/memory/resources.h"

#include <algorithm>

#include <strings.h>

#include "sw/abi/app_toolbox.h"
#include "sw/kernel/pascal.h"
#include "sw/memory/memory_manager.h"

namespace macirq::sw {
namespace {

void set_res_err(const Os& os, OSErr error) { os.cpu.store(lowmem::res_err, raw(error)); }

std::optional<MapEntry> noting_absence(const Os& os, std::optional<MapEntry> entry) {
  if (entry && entry->resource() == nullptr) entry.reset();
  set_res_err(os, entry ? OSErr::none : OSErr::no_resource);
  return entry;
}

std::optional<MapEntry> entry_with(const Os& os, Reach reach, OSType type, std::int16_t id) {
  return noting_absence(os, find_resource(os, reach, type, [&](const MapEntry& one) {
                          return os.cpu.load(one[resource_map::id]) == id;
                        }));
}

// It is only recalled that an INIT finds its own address in A0, and shipped ones take that for
// their handle. So here the address of an 'INIT' will do for its handle.
std::optional<MapEntry> entry_of(const Os& os, Address handle) {
  const auto has_it = [&os, given = stripped(handle)](const MapEntry& one) {
    const Address own = os.cpu.load(one[resource_map::handle]);
    return own != nil && given != nil &&
           (own == given || (one.type() == os_type("INIT") && contents_of(os.cpu, own) == given));
  };
  return noting_absence(os, find_resource(os, Reach::all_files, {}, has_it));
}

// Any resource may be code.
void name_resource(const Os& os, const MapEntry& entry, Address first) {
  const Resource& resource = *entry.resource();
  const std::string& program = file_with(os, entry.file())->name;
  const bool is_single = resource.type == os_type("INIT") || resource.type == os_type("DRVR");
  const std::string label =
      program + "." + plain_name(resource.type) + (is_single ? "" : std::to_string(resource.id));
  os.cpu.symbols.place(program, first, static_cast<Bytes>(resource.bytes.size()), {{0, label}});
}

bool read_resource(const Os& os, const MapEntry& entry, Address handle, unsigned attributes) {
  const Resource& resource = *entry.resource();
  if (resource.is_compressed() ||
      !heap_holding(os, handle).refill(handle, static_cast<Bytes>(resource.bytes.size()))) {
    set_res_err(os, resource.is_compressed() ? OSErr::compressed : OSErr::memory_full);
    return false;
  }
  const Address first = contents_of(os.cpu, handle);
  os.cpu.poke(first, resource.bytes);
  name_resource(os, entry, first);
  const unsigned purgeable = (attributes & Resource::purgeable) != 0 ? handle_state::purgeable : 0;
  const unsigned locked = (attributes & Resource::locked) != 0 ? handle_state::locked : 0;
  os.cpu.store(state_of(os, handle),
               static_cast<std::uint8_t>(handle_state::resource | purgeable | locked));
  return true;
}

// Without `reads`, a resource that is not in memory gets an empty handle.
Address handle_for(const Os& os, const std::optional<MapEntry>& entry, bool reads) {
  if (!entry) return nil;
  Processor& cpu = os.cpu;
  const unsigned attributes = cpu.load((*entry)[resource_map::resource_attributes]);
  Address handle = cpu.load((*entry)[resource_map::handle]);
  if (handle == nil) {
    const bool in_system = (attributes & Resource::in_system_heap) != 0;
    handle = (in_system ? system_heap(os) : current_heap(os)).new_empty_handle();
    cpu.store((*entry)[resource_map::handle], handle);
    if (handle == nil) set_res_err(os, OSErr::memory_full);
  }
  if (handle != nil && reads && contents_of(cpu, handle) == nil &&
      !read_resource(os, *entry, handle, attributes))
    handle = nil;
  note_heap_change(os);
  return handle;
}

Address as_res_load_says(const Os& os, const std::optional<MapEntry>& entry) {
  return handle_for(os, entry, os.cpu.load(lowmem::res_load) != 0);
}

template <Reach reach>
Address get_by_id(const Os& os, OSType type, std::int16_t id) {
  return as_res_load_says(os, entry_with(os, reach, type, id));
}

template <std::uint32_t type>
Address get_of_type(const Os& os, std::int16_t id) {
  return get_by_id<Reach::from_current_file>(os, OSType{type}, id);
}

template <Reach reach>
Address get_by_name(const Os& os, OSType type, Address name) {
  const auto has_name = [wanted = peek_string(os.cpu, name)](const MapEntry& one) {
    return !wanted.empty() && strcasecmp(one.name().c_str(), wanted.c_str()) == 0;
  };
  return as_res_load_says(os, noting_absence(os, find_resource(os, reach, type, has_name)));
}

template <Reach reach>
Address get_by_index(const Os& os, OSType type, std::int16_t index) {
  int seen = 0;
  const auto is_it = [&](const MapEntry&) { return ++seen == index; };
  return as_res_load_says(os, noting_absence(os, find_resource(os, reach, type, is_it)));
}

template <Reach reach>
std::int16_t count_resources(const Os& os, OSType type) {
  std::int16_t count = 0;
  find_resource(os, reach, type, [&count](const MapEntry&) { return ++count < 0; });
  set_res_err(os, OSErr::none);
  return count;
}

template <Reach reach>
std::vector<OSType> types_within(const Os& os) {
  std::vector<OSType> types;
  find_resource(os, reach, {}, [&types](const MapEntry& one) {
    if (std::find(types.begin(), types.end(), one.type()) == types.end())
      types.push_back(one.type());
    return false;
  });
  set_res_err(os, OSErr::none);
  return types;
}

template <Reach reach>
std::int16_t count_types(const Os& os) {
  return static_cast<std::int16_t>(types_within<reach>(os).size());
}

template <Reach reach>
void get_type(const Os& os, Address place, std::uint16_t index) {
  const std::vector<OSType> types = types_within<reach>(os);
  os.cpu.store(Cell<OSType>{place},
               index >= 1 && index <= types.size() ? types[index - 1U] : OSType{});
}

std::int16_t unique_id(const Os& os, OSType type) {
  std::int16_t id = 128;
  while (id < INT16_MAX && entry_with(os, Reach::all_files, type, id)) ++id;
  set_res_err(os, OSErr::none);
  return id;
}

void load_resource(const Os& os, Address handle) { handle_for(os, entry_of(os, handle), true); }

template <bool disposes>
void let_go(const Os& os, Address handle) {
  const std::optional<MapEntry> entry = entry_of(os, handle);
  if (!entry) return;
  handle = os.cpu.modify((*entry)[resource_map::handle], [](Address) { return nil; });
  if (disposes) {
    heap_holding(os, handle).dispose_handle(handle);
  } else {
    os.cpu.modify(state_of(os, handle),
                  [](unsigned old) { return old & ~unsigned{handle_state::resource}; });
  }
  note_heap_change(os);
}

FileNumber home_file(const Os& os, Address handle) {
  const std::optional<MapEntry> entry = entry_of(os, handle);
  const FileNumber number = entry ? entry->file() : no_file;
  return number == system_file_number ? FileNumber{0} : number;
}

std::int32_t size_on_disk(const Os& os, Address handle) {
  const std::optional<MapEntry> entry = entry_of(os, handle);
  return entry ? static_cast<std::int32_t>(entry->resource()->bytes.size()) : -1;
}

std::uint16_t get_attributes(const Os& os, Address handle) {
  const std::optional<MapEntry> entry = entry_of(os, handle);
  return entry ? os.cpu.load((*entry)[resource_map::resource_attributes]) : 0;
}

void set_attributes(const Os& os, Address handle, std::uint16_t attributes) {
  if (const std::optional<MapEntry> entry = entry_of(os, handle))
    os.cpu.store((*entry)[resource_map::resource_attributes], from_bits<std::uint8_t>(attributes));
}

void get_resource_info(const Os& os, Address handle, Address id, Address type, Address name) {
  const std::optional<MapEntry> entry = entry_of(os, handle);
  if (!entry) return;
  if (id != nil) os.cpu.store(Cell<std::int16_t>{id}, os.cpu.load((*entry)[resource_map::id]));
  if (type != nil) os.cpu.store(Cell<OSType>{type}, entry->type());
  if (name != nil) poke_string(os.cpu, name, entry->name());
}

// 0 stands for the System file.
Address map_of_open_file(const Os& os, FileNumber number) {
  const Address map = os.cpu.load(link_to_map(os, number == 0 ? system_file_number : number));
  set_res_err(os, map != nil ? OSErr::none : OSErr::no_resource_file);
  return map != nil ? contents_of(os.cpu, map) : nil;
}

void use_file(const Os& os, FileNumber number) {
  if (const Address map = map_of_open_file(os, number); map != nil)
    os.cpu.store(lowmem::cur_map, os.cpu.load(map + resource_map::file));
}

std::uint16_t get_file_attributes(const Os& os, FileNumber number) {
  const Address map = map_of_open_file(os, number);
  return map != nil ? os.cpu.load(map + resource_map::attributes) >> 8U : 0;
}

FileNumber open_named_file(const Os& os, Address name) {
  return open_resource_file(os, os.disk.number_of(peek_string(os.cpu, name)));
}

FileNumber open_map(const Os& os, const Heap& heap, FileNumber number) {
  Processor& cpu = os.cpu;
  const std::vector<std::uint8_t> bytes = map_of(*file_with(os, number), number);
  const Address map = heap.new_handle(static_cast<Bytes>(bytes.size()));
  set_res_err(os, map != nil ? OSErr::none : OSErr::memory_full);
  if (map == nil) return no_file;
  cpu.poke(contents_of(cpu, map), bytes);
  cpu.store(contents_of(cpu, map) + resource_map::next, cpu.load(lowmem::top_map_hndl));
  cpu.store(lowmem::top_map_hndl, map);
  cpu.store(lowmem::cur_map, number);
  return number;
}

// A program may have disposed of a resource itself, and then its block is another's or none.
void dispose_of_resources(const Os& os, Address map, Span spared) {
  find_in_map(os, map, {}, [&](const MapEntry& one) {
    const Address handle = stripped(os.cpu.load(one[resource_map::handle]));
    if (handle == nil || spared.holds(handle)) return false;
    const Heap heap = heap_holding(os, handle);
    const Address data = contents_of(os.cpu, handle);
    if (data == nil || (heap.holds(data) && !heap.is_free(data) && heap.handle_of(data) == handle))
      heap.dispose_handle(handle);
    return false;
  });
}

void install_finding(const Os& os) {
  constexpr Reach one = Reach::current_file;
  constexpr Reach chain = Reach::from_current_file;
  offer(os, raw(trap::get_resource), "GetResource", get_by_id<chain>);
  offer(os, raw(trap::get_1_resource), "Get1Resource", get_by_id<one>);
  offer(os, 0xA80C, "RGetResource", get_by_id<chain>);
  offer(os, 0xA9A1, "GetNamedResource", get_by_name<chain>);
  offer(os, 0xA820, "Get1NamedResource", get_by_name<one>);
  offer(os, 0xA99D, "GetIndResource", get_by_index<Reach::all_files>);
  offer(os, 0xA80E, "Get1IndResource", get_by_index<one>);
  offer(os, 0xA99C, "CountResources", count_resources<Reach::all_files>);
  offer(os, 0xA80D, "Count1Resources", count_resources<one>);
  offer(os, 0xA99E, "CountTypes", count_types<Reach::all_files>);
  offer(os, 0xA81C, "Count1Types", count_types<one>);
  offer(os, 0xA99F, "GetIndType", get_type<Reach::all_files>);
  offer(os, 0xA80F, "Get1IndType", get_type<one>);
  offer(os, 0xA9C1, "UniqueID", unique_id);
  offer(os, 0xA810, "Unique1ID", unique_id);
  offer(os, 0xA9B8, "GetPattern", get_of_type<raw(os_type("PAT "))>);
  offer(os, 0xA9B9, "GetCursor", get_of_type<raw(os_type("CURS"))>);
  offer(os, 0xA9BA, "GetString", get_of_type<raw(os_type("STR "))>);
  offer(os, 0xA9BB, "GetIcon", get_of_type<raw(os_type("ICON"))>);
  offer(os, 0xA9BC, "GetPicture", get_of_type<raw(os_type("PICT"))>);
}

void install_resource_files(const Os& os) {
  using std::int16_t;
  offer(
      os, 0xA994, "CurResFile", +[](const Os& os) { return os.cpu.load(lowmem::cur_map); });
  offer(os, 0xA998, "UseResFile", use_file);
  offer(os, 0xA9F6, "GetResFileAttrs", get_file_attributes);
  offer(os, 0xA99A, "CloseResFile", close_resource_file);
  offer(os, 0xA997, "OpenResFile", open_named_file);
  offer(
      os, 0xA9C4, "OpenRFPerm",
      +[](const Os& os, Address name, int16_t, int16_t) { return open_named_file(os, name); });
  offer(
      os, 0xA81A, "HOpenResFile", +[](const Os& os, int16_t, std::int32_t, Address name, int16_t) {
        return open_named_file(os, name);
      });
}

void install_writing(const Os& os) {
  const auto fail = [&os](std::uint16_t word, std::string_view name, std::uint32_t argument_bytes,
                          OSErr error) {
    offer_trap(os, TrapWord{word}, name, Fidelity::answered, [os, argument_bytes, error] {
      set_res_err(os, error);
      return Exit::rts(argument_bytes);
    });
  };
  fail(0xA9AB, "AddResource", 14, OSErr::not_added);
  fail(0xA9AD, "RmveResource", 4, OSErr::not_removed);
  fail(0xA9AA, "ChangedResource", 4, OSErr::write_protected);
  fail(0xA9B0, "WriteResource", 4, OSErr::write_protected);
  fail(0xA9A9, "SetResInfo", 10, OSErr::write_protected);
  fail(0xA9B1, "CreateResFile", 4, OSErr::write_protected);
  fail(0xA81B, "HCreateResFile", 10, OSErr::write_protected);
  fail(0xA999, "UpdateResFile", 2, OSErr::none);  // nothing has changed
  fail(0xA9F7, "SetResFileAttrs", 4, OSErr::none);
  fail(0xA993, "SetResPurge", 2, OSErr::none);
}

}  // namespace

FileNumber open_resource_file(const Os& os, Disk::Number file) {
  if (os.disk.file(file) == nullptr) {
    set_res_err(os, OSErr::file_not_found);
    return no_file;
  }
  const FileNumber number = reference_number(file);
  if (map_of_open_file(os, number) != nil) {
    use_file(os, number);
    return number;
  }
  const FileNumber opened = open_map(os, current_heap(os), number);
  note_heap_change(os);
  return opened;
}

void close_resource_file(const Os& os, FileNumber number) {
  Processor& cpu = os.cpu;
  if (number == 0 || number == system_file_number || map_of_open_file(os, number) == nil) return;
  const Cell<Address> link = link_to_map(os, number);
  const Address map = stripped(cpu.load(link));
  dispose_of_resources(os, map, {});
  const Address next = cpu.load(contents_of(cpu, map) + resource_map::next);
  cpu.store(link, next);
  if (cpu.load(lowmem::cur_map) == number && next != nil)
    cpu.store(lowmem::cur_map, cpu.load(contents_of(cpu, next) + resource_map::file));
  heap_holding(os, map).dispose_handle(map);
  note_heap_change(os);
}

void abandon_resource_files(const Os& os, Span partition) {
  for (Address map = os.cpu.load(lowmem::top_map_hndl); partition.holds(map);
       map = os.cpu.load(contents_of(os.cpu, map) + resource_map::next))
    dispose_of_resources(os, map, partition);
}

Address get_resource(const Os& os, OSType type, std::int16_t id) {
  return handle_for(os, entry_with(os, Reach::from_current_file, type, id), true);
}

void install_resources(const Os& os) {
  Processor& cpu = os.cpu;
  cpu.store(lowmem::sys_map, open_map(os, system_heap(os), system_file_number));
  cpu.store(lowmem::sys_map_hndl, cpu.load(lowmem::top_map_hndl));
  cpu.store(lowmem::res_load, 1);

  install_finding(os);
  install_resource_files(os);
  install_writing(os);
  offer(os, raw(trap::load_resource), "LoadResource", load_resource);
  offer(os, raw(trap::release_resource), "ReleaseResource", let_go<true>);
  offer(os, raw(trap::detach_resource), "DetachResource", let_go<false>);
  offer(os, 0xA9A4, "HomeResFile", home_file);
  offer(os, 0xA9A5, "SizeRsrc", size_on_disk);
  offer(os, 0xA821, "MaxSizeRsrc", size_on_disk);
  offer(os, 0xA9A6, "GetResAttrs", get_attributes);
  offer(os, 0xA9A7, "SetResAttrs", set_attributes);
  offer(os, 0xA9A8, "GetResInfo", get_resource_info);
  offer(
      os, 0xA9AF, "ResError", +[](const Os& os) { return os.cpu.load(lowmem::res_err); });
  offer(
      os, 0xA99B, "SetResLoad",
      +[](const Os& os, bool loads) { os.cpu.store(lowmem::res_load, loads ? 1 : 0); });
}

}  // namespace macirq::sw
