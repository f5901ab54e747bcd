#include "sw/memory/resources.h"

#include "sw/abi/traps.h"
#include "sw/kernel/trap_dispatcher.h"
#include "sw/memory/memory_manager.h"

namespace macirq::sw {
namespace {

struct MapEntry {
  const Resource* resource;
  Cell<Address> handle;
};

template <class Test>
std::optional<MapEntry> find_in_map(const Os& os, const Test& is_it) {
  const File* file = os.disk.file(Disk::Number{os.cpu.load(lowmem::cur_map)});
  Cell<Address> handle{os.cpu.load(lowmem::top_map)};
  for (std::size_t n = 0; file != nullptr && n < file->resources.size(); ++n, handle = handle[1]) {
    os.cpu.spend(Cost::heap_step);
    if (const MapEntry entry{&file->resources[n], handle}; is_it(entry)) return entry;
  }
  os.cpu.store(lowmem::res_err, raw(OSErr::no_resource));
  return std::nullopt;
}

Address load_entry(const Os& os, const MapEntry& entry) {
  Processor& cpu = os.cpu;
  const Resource& resource = *entry.resource;
  const auto size = static_cast<Bytes>(resource.bytes.size());
  Address handle = cpu.load(entry.handle);
  cpu.store(lowmem::res_err, raw(OSErr::none));
  if (handle != nil && cpu.load(Cell<Address>{handle}) != nil) return handle;

  if (handle == nil) {
    const bool in_system = (resource.attributes & Resource::in_system_heap) != 0;
    handle = (in_system ? system_heap(os) : Heap(os, cpu.load(lowmem::the_zone))).new_handle(size);
    cpu.store(entry.handle, handle);
  } else if (!heap_holding(os, handle).refill(handle, size)) {
    handle = nil;
  }
  if (handle == nil) {
    cpu.store(lowmem::res_err, raw(OSErr::memory_full));
  } else {
    cpu.poke(cpu.load(Cell<Address>{handle}), resource.bytes);
    const unsigned purgeable =
        (resource.attributes & Resource::purgeable) != 0 ? handle_state::purgeable : 0;
    const unsigned locked =
        (resource.attributes & Resource::locked) != 0 ? handle_state::locked : 0;
    cpu.store(state_of(os, handle),
              static_cast<std::uint8_t>(handle_state::resource | purgeable | locked));
  }
  note_heap_change(os);
  return handle;
}

void offer_resource_trap(const Os& os, TrapWord word, std::string_view name,
                         std::function<void(const MapEntry&, Address)> action) {
  set_trap(os, word, os.pascal(name, 4, [os, action = std::move(action)] {
    const Address handle = os.cpu.load(os.argument<Address>(0));
    const auto entry = find_in_map(os, [&](const MapEntry& one) {
      return handle != nil && os.cpu.load(one.handle) == handle;
    });
    if (!entry) return;
    os.cpu.store(lowmem::res_err, raw(OSErr::none));
    action(*entry, handle);
    note_heap_change(os);
  }));
}

}  // namespace

bool open_resource_file(const Os& os, Disk::Number file) {
  const auto size = static_cast<Bytes>(4 * os.disk.file(file)->resources.size());
  const Address map = Heap(os, os.cpu.load(lowmem::the_zone)).new_ptr(size);
  if (map == nil) return false;
  clear_block(os.cpu, map, size);
  os.cpu.store(lowmem::top_map, map);
  os.cpu.store(lowmem::cur_map, raw(file));
  return true;
}

// A process's own heap goes with its partition.
void close_resource_file(const Os& os) {
  find_in_map(os, [&](const MapEntry& one) {
    const Address handle = os.cpu.load(one.handle);
    if (handle != nil && system_heap(os).holds(handle)) system_heap(os).dispose_handle(handle);
    return false;
  });
  if (const Address map = os.cpu.load(lowmem::top_map); system_heap(os).holds(map))
    system_heap(os).dispose_ptr(map);
  os.cpu.store(lowmem::top_map, nil);
  os.cpu.store(lowmem::cur_map, raw(Disk::Number::none));
  note_heap_change(os);
}

void name_code(const Os& os, Address handle, OSType type, std::int16_t id) {
  const File* file = os.disk.file(Disk::Number{os.cpu.peek(lowmem::cur_map)});
  const Resource* code = file != nullptr ? file->find(type, id) : nullptr;
  if (code == nullptr) return;
  const std::string label = type == os_type("INIT")   ? file->name + ".INIT"
                            : type == os_type("DRVR") ? file->name + ".DRVR"
                                                      : file->name + ".CODE" + std::to_string(id);
  os.cpu.symbols.place(file->name, os.cpu.peek(Cell<Address>{handle}),
                       static_cast<Bytes>(code->bytes.size()), {{0, label}});
}

Address get_resource(const Os& os, OSType type, std::int16_t id) {
  const auto entry = find_in_map(os, [=](const MapEntry& one) {
    return one.resource->type == type && one.resource->id == id;
  });
  return entry ? load_entry(os, *entry) : nil;
}

void install_resources(const Os& os) {
  Processor& cpu = os.cpu;
  const Address get = os.pascal("GetResource", 6, [os, &cpu] {
    const std::int16_t id = cpu.load(os.argument<std::int16_t>(0));
    cpu.store(os.argument<Address>(6), get_resource(os, cpu.load(os.argument<OSType>(2)), id));
  });
  set_trap(os, trap::get_resource, get);
  set_trap(os, trap::get_1_resource, get);
  offer_resource_trap(os, trap::load_resource, "LoadResource",
                      [os](const MapEntry& entry, Address) { load_entry(os, entry); });
  offer_resource_trap(os, trap::release_resource, "ReleaseResource",
                      [os](const MapEntry& entry, Address handle) {
                        os.cpu.store(entry.handle, nil);
                        heap_holding(os, handle).dispose_handle(handle);
                      });
  offer_resource_trap(os, trap::detach_resource, "DetachResource",
                      [os, &cpu](const MapEntry& entry, Address handle) {
                        cpu.store(entry.handle, nil);
                        cpu.modify(state_of(os, handle), [](unsigned old) {
                          return old & ~unsigned{handle_state::resource};
                        });
                      });
}

}  // namespace macirq::sw
