#include "tb/checks/rom_inspection.h"

#include <algorithm>
#include <map>

#include <fmt/format.h>

namespace macirq::tb {
namespace {

using rom::Error;

constexpr std::size_t most_remarks = 100;

class RomInspector {
 public:
  RomInspector(std::int64_t size, const std::function<std::uint8_t(std::int64_t)>& byte_at)
      : size_(size), byte_at_(byte_at) {}

  RomResult inspect() {
    attempt([&] { read_all(); });
    return std::move(result_);
  }

 private:
  using Offset = std::int64_t;
  /// The place of each entry, by its id.
  using List = std::map<std::uint8_t, Offset>;

  // A fault that is thrown ends only the part of the ROM that it is in.
  template <class Steps>
  void attempt(const Steps& steps) {
    try {
      steps();
    } catch (const rom::Fault& fault) {
      refuse(fault);
    }
  }

  void refuse(const rom::Fault& fault, Offset within = 0) {
    if (result_.errors.size() < most_remarks)
      result_.errors.push_back({fault.code, within + fault.offset, fault.detail});
  }

  void note(const std::string& text) {
    if (result_.notes.size() < most_remarks) result_.notes.push_back(text);
  }

  void require_room(Offset at, std::int64_t bytes, const std::string& what) const {
    if (at + bytes > size_)
      throw rom::Fault{Error::offset_too_big, at, what + " runs past the end of the ROM"};
  }

  std::uint32_t number_at(Offset at, int bytes, const std::string& what) const {
    require_room(at, bytes, what);
    std::uint32_t value = 0;
    for (int n = 0; n < bytes; ++n) value = value << 8 | byte_at_(at + n);
    return value;
  }

  template <std::size_t count>
  std::array<std::uint8_t, count> bytes_at(Offset at, const std::string& what) const {
    require_room(at, count, what);
    std::array<std::uint8_t, count> bytes{};
    for (std::uint8_t& byte : bytes) byte = byte_at_(at++);
    return bytes;
  }

  Offset target_of(Offset entry, const std::string& what) const {
    const Offset target = entry + rom::Entry{number_at(entry, 4, what)}.offset();
    if (target == entry)
      throw rom::Fault{Error::bad_pointer, entry, "the offset of " + what + " points at itself"};
    if (target < 0 || target >= size_)
      throw rom::Fault{Error::offset_too_big, entry, what + " lies outside the ROM"};
    return target;
  }

  static Offset entry_in(const List& list, Offset first, std::uint8_t id, const std::string& what) {
    const auto entry = list.find(id);
    if (entry == list.end()) throw rom::Fault{Error::no_such_id, first, what + " is missing"};
    return entry->second;
  }

  // What comes before a fault is kept.
  List list_at(Offset at, const std::string& what) {
    List list;
    attempt([&] {
      for (int count = 0; count < rom::Entry::most_in_a_list; ++count, at += rom::Entry::size) {
        const rom::Entry entry{number_at(at, 4, what)};
        if (entry.ends_list()) return;
        if (!list.empty() && entry.id() < list.rbegin()->first) {
          throw rom::Fault{Error::out_of_order, at,
                           fmt::format("in {}, id {} follows id {}: ids must ascend to an end mark",
                                       what, entry.id(), list.rbegin()->first)};
        }
        if (!list.emplace(entry.id(), at).second && count == static_cast<int>(list.size()))
          note(fmt::format("In {}, id {} stands twice, and the first counts.", what, entry.id()));
      }
      throw rom::Fault{Error::out_of_order, at, what + " has no end"};
    });
    return list;
  }

  // The letters are Mac OS Roman, so all but ASCII's are shown by number.
  std::string text_at(Offset at, int length, const std::string& what) const {
    std::string text;
    for (int n = 0; n < length; ++n) {
      const std::uint32_t code = number_at(at + n, 1, what);
      text += code >= ' ' && code <= '~' ? std::string(1, static_cast<char>(code))
                                         : fmt::format("\\x{:02X}", code);
    }
    return text;
  }

  std::string string_at(Offset at, const std::string& what) const {
    for (int length = 0; length < 255; ++length) {
      if (number_at(at + length, 1, what) == 0) return text_at(at, length, what);
    }
    throw rom::Fault{Error::bad_pointer, at, what + " has no end"};
  }

  std::int64_t block_size(Offset at, std::uint32_t least, const std::string& what) const {
    const std::uint32_t size = number_at(at, 4, what);
    if (size >> 24 != 0)
      throw rom::Fault{Error::reserved_field, at, what + ": the top byte of its size is not 0"};
    if (size < least) {
      throw rom::Fault{Error::nil_block, at,
                       fmt::format("{} has a size of {}, and needs {}", what, size, least)};
    }
    require_room(at, size, what);
    return size;
  }

  void read_all() {
    if (size_ < rom::FormatBlock::size) {
      throw rom::Fault{size_ == 0 ? Error::empty_slot : Error::byte_lanes, 0,
                       fmt::format("{} bytes cannot hold a format block", size_)};
    }
    const Offset at = size_ - rom::FormatBlock::size;
    const rom::FormatBlock block{bytes_at<rom::FormatBlock::size>(at, "")};
    for (const rom::Fault& fault : block.faults()) refuse(fault, at);
    if (!block.has_test_pattern()) return;
    if (const auto lanes = rom::Lanes::declared_by(block.bytes.back()))
      result_.byte_lanes = lanes->mask();
    result_.length = block.length();
    check_sum(block, at);
    if (block.directory() != 0) read_directory(target_of(at, "the directory"));
  }

  void check_sum(const rom::FormatBlock& block, Offset at) {
    if (block.length() < rom::FormatBlock::size || block.length() > rom::largest_image) return;
    if (block.length() > size_) {
      return refuse({Error::checksum, at + 4,
                     fmt::format("the length is {}, and the image has only {} bytes",
                                 block.length(), size_)});
    }
    std::vector<std::uint8_t> covered;
    for (Offset n = size_ - block.length(); n < size_; ++n) covered.push_back(byte_at_(n));
    if (const std::optional<rom::Fault> fault = block.checksum_fault(covered)) refuse(*fault, at);
  }

  void read_directory(Offset at) {
    const List directory = list_at(at, "the directory");
    for (const auto& pair : directory) {
      const std::string what = fmt::format("sResource {}", pair.first);
      attempt([&] {
        const Offset first = target_of(pair.second, what);
        if (first >= at && first <= directory.rbegin()->second)
          throw rom::Fault{Error::bad_pointer, pair.second, what + " leads back to the directory"};
        read_resource(result_.resources.emplace_back(RomResult::Resource{pair.first}), first, what);
      });
    }
    if (!has_board_) refuse({Error::no_board, at, "no sResource has the board's type, 1, 0, 0, 0"});
  }

  void read_resource(RomResult::Resource& resource, Offset at, const std::string& what) {
    const List list = list_at(at, what);
    const auto follow = [&](std::uint8_t id, const char* part, const auto& read) {
      const std::string its = fmt::format("the {} of {}", part, what);
      attempt([&] { read(target_of(entry_in(list, at, id, its), its), its); });
    };
    const auto if_there = [&](std::uint8_t id, const char* part, const auto& read) {
      if (list.count(id) > 0) follow(id, part, read);
    };
    const auto read_code = [&](std::uint8_t id, const char* part) {
      if_there(id, part, [&](Offset code, const std::string& its) {
        resource.code[part] = code_size(code, its);
        if (id == rom::id::primary_init && resource.code[part] > rom::largest_primary_init)
          note("PrimaryInit is larger than Apple's limit of 16 KB.");
      });
    };

    rom::Type type{};
    follow(rom::id::type, "type", [&](Offset words, const std::string& its) {
      for (std::uint16_t& word : type)
        word = static_cast<std::uint16_t>(number_at(std::exchange(words, words + 2), 2, its));
      resource.type.assign(type.begin(), type.end());
    });
    follow(rom::id::name, "name",
           [&](Offset name, const std::string& its) { resource.name = string_at(name, its); });
    if_there(rom::id::drivers, "driver directory",
             [&](Offset drivers, const std::string& its) { read_drivers(resource, drivers, its); });
    read_code(rom::id::load_record, "load record");
    read_code(rom::id::boot_record, "boot record");
    for (const std::uint8_t id : {rom::id::minor_base, rom::id::major_base})
      if_there(id, "base",
               [&](Offset base, const std::string& its) { require_room(base, 4, its); });
    if (rom::is_display(type)) read_modes(resource, list, what);
    if (!rom::is_board(type)) return;

    has_board_ = true;
    if (const auto id = list.find(rom::id::board_id); id != list.end()) {
      resource.board_id = number_at(id->second + 2, 2, what);
    } else {
      refuse({Error::no_board_id, at, what + " is the board's, and has no BoardId"});
    }
    if_there(rom::id::parameter_ram, "PRAMInitData",
             [&](Offset data, const std::string& its) { block_size(data, 12, its); });
    read_code(rom::id::primary_init, "PrimaryInit");
    read_code(rom::id::secondary_init, "SecondaryInit");
  }

  std::int64_t code_size(Offset at, const std::string& what) const {
    const rom::CodeHeader header{bytes_at<rom::CodeHeader::size>(at, what)};
    if (const std::optional<rom::Fault> fault = header.fault())
      throw rom::Fault{fault->code, at + fault->offset, what + ": " + fault->detail};
    return block_size(at, rom::CodeHeader::size, what);
  }

  void read_drivers(RomResult::Resource& resource, Offset at, const std::string& what) {
    constexpr std::array<const char*, 4> processors = {"68000", "68020", "68030", "68040"};
    constexpr int first_routine = 8;
    constexpr int name = 18;
    for (const auto& [id, entry] : list_at(at, what)) {
      if (id < 1 || id > processors.size()) continue;  // another system's
      const char* processor = processors.at(id - 1U);
      const std::string its = fmt::format("the {} driver of sResource {}", processor, resource.id);
      const Offset code = target_of(entry, its) + 4;
      const std::int64_t size = block_size(code - 4, 4 + name + 1, its) - 4;
      for (Offset field = code + first_routine; field < code + name; field += 2) {
        const std::uint32_t routine = number_at(field, 2, its);
        if (routine < size && routine % 2 == 0) continue;
        refuse({Error::no_driver, field,
                fmt::format("{} has a routine at {}, which is odd or outside its {} bytes", its,
                            routine, size)});
      }
      const auto length = static_cast<int>(number_at(code + name, 1, its));
      resource.drivers.push_back({processor, text_at(code + name + 1, length, its), size});
    }
  }

  void read_modes(RomResult::Resource& resource, const List& list, const std::string& what) {
    for (auto entry = list.lower_bound(rom::id::first_mode); entry != list.end(); ++entry) {
      const std::string its = fmt::format("mode {} of {}", entry->first, what);
      const std::string block = "the VPBlock of " + its;
      attempt([&] {
        const Offset first = target_of(entry->second, its);
        const Offset at =
            target_of(entry_in(list_at(first, its), first, rom::id::mode_parameters, block), block);
        block_size(at, 4 + rom::VideoMode::size, block);
        const rom::VideoMode mode(bytes_at<rom::VideoMode::size>(at + 4, block));
        if (const std::optional<std::string> flaw = mode.flaw())
          note(fmt::format("Nothing can be drawn in {}: {}.", its, *flaw));
        resource.modes.push_back(
            {entry->first, mode.depth, mode.width, mode.height, mode.row_bytes, mode.base_offset});
      });
    }
  }

  std::int64_t size_;
  const std::function<std::uint8_t(std::int64_t)>& byte_at_;
  RomResult result_;
  bool has_board_ = false;
};

}  // namespace

RomResult inspect_rom(std::int64_t size, const std::function<std::uint8_t(std::int64_t)>& byte_at) {
  return RomInspector(size, byte_at).inspect();
}

RomResult inspect_rom(const RomFile& file) {
  const std::vector<std::uint8_t>& bytes = file.image.bytes;
  RomResult result =
      inspect_rom(static_cast<std::int64_t>(bytes.size()),
                  [&bytes](std::int64_t at) { return bytes.at(static_cast<std::size_t>(at)); });
  result.notes.insert(result.notes.begin(), file.notes.begin(), file.notes.end());
  return result;
}

}  // namespace macirq::tb
