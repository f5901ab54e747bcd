// A scenario or machine file, flattened to dotted keys. Only this and toml_slips know TOML.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tb/settings/builtin.h"
#include "tb/text/input_error.h"

namespace macirq::tb {

/// A value is kept as text, so that a file and the command line are read by the same rules.
struct Entry {
  std::string key;
  std::string value;
  Place place;
  std::optional<std::vector<std::string>>
      list{};                      ///< in the value's place, if a file gave an array
  std::filesystem::path folder{};  ///< that a path in the value is relative to
  std::vector<Place> places{};     ///< of each of `list`, if a file gave a table

  /// Throws InputError for an array.
  void require_single() const;
  /// An array's elements, or a text's parts between commas, unless it is the name of a file.
  std::vector<std::string> as_list() const;
};

/// One table of a list such as [[card]].
struct Item {
  std::string list;
  Place place;
  std::vector<Entry> entries;
};

struct Document {
  std::vector<Entry> entries;  ///< in the order of the file
  std::vector<Item> items;
  std::filesystem::path file;  ///< if it came from one; its own paths are relative to this
  std::string builtin;         ///< its name, if it is built in

  /// Removes the entry with this key, and returns it.
  std::optional<Entry> take(std::string_view key);
};

/// `file` is what messages call the text.
Document parse_document(std::string_view text, const std::string& file);

/// Opens the built-in that `reference` names, or else the file, relative to `folder`. `kind` says
/// what is wanted, as in "machine".
Document open_document(const Entry& reference, const std::filesystem::path& folder,
                       const std::vector<Builtin>& builtins, std::string_view kind);

}  // namespace macirq::tb
