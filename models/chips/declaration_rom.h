// The format of a NuBus card's declaration ROM, as the card, the Slot Manager and `macirq rom` all
// see it.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "models/core/units.h"

namespace macirq::rom {

/// The Slot Manager's result codes.
enum class Error : std::int16_t {
  none = 0,
  empty_slot = -300,
  checksum = -301,
  format = -302,
  revision = -303,
  no_directory = -304,
  reserved_format_field = -307,
  bus_error = -308,
  byte_lanes = -309,
  no_board = -313,
  no_board_id = -315,
  init_failed = -316,
  no_such_id = -330,
  out_of_order = -331,
  reserved_field = -332,
  code_revision = -333,
  code_processor = -334,
  nil_pointer = -335,
  nil_block = -336,
  bad_slot = -337,
  bad_selector = -338,
  no_memory = -339,
  no_more = -344,
  no_driver = -345,
  bad_pointer = -346,
  no_lanes = -347,
  offset_too_big = -348,
  not_in_table = -351,
};

struct Fault {
  Error code;
  std::int64_t offset;  ///< within what was looked at
  std::string detail;
};

/// The lanes that a ROM is wired to. Its offsets count ROM bytes alone.
class Lanes {
 public:
  /// Nothing, unless `byte` is a legal ByteLanes value.
  static std::optional<Lanes> declared_by(std::uint8_t byte);
  static constexpr Lanes all() { return Lanes(0xF); }

  std::uint8_t mask() const { return mask_; }
  unsigned count() const { return static_cast<unsigned>(__builtin_popcount(mask_)); }
  bool has(Address address) const { return (mask_ >> (raw(address) & 3) & 1) != 0; }
  /// Where the ROM's last byte is, in a slot space that begins at `space`.
  Address top(Address space) const { return space + (0xFF'FFFC + 31 - __builtin_clz(mask_)); }
  /// The address that is so many ROM bytes further on.
  Address step(Address from, std::int64_t bytes) const;
  /// How many ROM bytes lie below an address.
  std::int64_t bytes_below(Address address) const;

 private:
  explicit constexpr Lanes(std::uint8_t mask) : mask_(mask) {}
  std::uint8_t mask_;
};

struct Image {
  std::vector<std::uint8_t> bytes;
  Lanes lanes = Lanes::all();
};

constexpr std::uint32_t largest_image = 2 << 20;

/// An entry of a list. Its id decides whether the 24 bits are a value or an offset.
struct Entry {
  static constexpr int size = 4;
  static constexpr int most_in_a_list = 256;
  std::uint32_t bits;

  std::uint8_t id() const { return static_cast<std::uint8_t>(bits >> 24); }
  bool ends_list() const { return id() == 0xFF; }
  /// From the entry's own first byte.
  std::int32_t offset() const { return static_cast<std::int32_t>(bits << 8) / 256; }
};

/// A ROM's last bytes.
struct FormatBlock {
  static constexpr int size = 20;
  std::array<std::uint8_t, size> bytes;

  bool has_test_pattern() const;
  /// From the block's first byte.
  std::int32_t directory() const;
  std::uint32_t length() const;
  /// All but the checksum's, the gravest first.
  std::vector<Fault> faults() const;
  /// `covered` are the ROM's last length() bytes.
  std::optional<Fault> checksum_fault(const std::vector<std::uint8_t>& covered) const;
};

/// The head of an sExecBlock.
struct CodeHeader {
  static constexpr int size = 12;
  std::array<std::uint8_t, size> bytes;

  std::uint32_t block_size() const;
  /// From the block's first byte.
  std::uint32_t entry() const;
  std::optional<Fault> fault() const;
};

constexpr std::uint32_t largest_primary_init = 16 << 10;
constexpr Time longest_primary_init = 200ms;

/// What matters of a VPBlock, which follows its sBlock's size.
struct VideoMode {
  static constexpr int size = 42;
  explicit VideoMode(const std::array<std::uint8_t, size>& bytes);
  /// Why nothing could be drawn in it, if that is so.
  std::optional<std::string> flaw() const;

  std::uint32_t base_offset;
  int row_bytes;
  int width;
  int height;
  int depth;
};

namespace id {
constexpr std::uint8_t type = 1;
constexpr std::uint8_t name = 2;
constexpr std::uint8_t drivers = 4;
constexpr std::uint8_t load_record = 5;
constexpr std::uint8_t boot_record = 6;
constexpr std::uint8_t flags = 7;
constexpr std::uint8_t hardware = 8;
constexpr std::uint8_t minor_base = 10;
constexpr std::uint8_t major_base = 12;
// Of the board's sResource
constexpr std::uint8_t board_id = 32;
constexpr std::uint8_t parameter_ram = 33;
constexpr std::uint8_t primary_init = 34;
constexpr std::uint8_t secondary_init = 38;
// Of a display's, and of each of its modes
constexpr std::uint8_t first_mode = 128;
constexpr std::uint8_t mode_parameters = 1;
}  // namespace id

/// An sResource's type is four words: its category, cType, DrSW and DrHW.
using Type = std::array<std::uint16_t, 4>;
constexpr bool is_board(const Type& type) { return type[0] == 1 && type[1] == 0; }
constexpr bool is_display(const Type& type) { return type[0] == 3 && type[1] == 1 && type[2] == 1; }

/// sRsrcFlags.
constexpr std::uint16_t opens_at_start = 2;
constexpr std::uint16_t needs_32_bits = 4;

}  // namespace macirq::rom
