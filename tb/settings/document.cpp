#include "tb/settings/document.h"

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <fstream>

#include <fmt/format.h>
#include <toml++/toml.h>

#include "tb/settings/text.h"

namespace macirq::tb {
namespace {

constexpr std::size_t largest_file = 4 << 20;

class Flattener {
 public:
  explicit Flattener(std::string file) : file_(std::move(file)) {}

  Document run(const toml::table& root) {
    add_table(root, "", document_.entries);
    return std::move(document_);
  }

 private:
  Place place(const toml::node& node) const {
    return {fmt::format("{}:{}", file_, node.source().begin.line)};
  }

  // The parser sorts keys, and errors should come in the order of the file.
  static auto in_file_order(const toml::table& table) {
    std::vector<std::pair<std::string, const toml::node*>> members;
    for (const auto& [key, node] : table) members.emplace_back(key.str(), &node);
    std::stable_sort(members.begin(), members.end(), [](const auto& a, const auto& b) {
      return a.second->source().begin < b.second->source().begin;
    });
    return members;
  }

  void add_table(const toml::table& table, const std::string& prefix, std::vector<Entry>& entries) {
    for (const auto& [name, node] : in_file_order(table)) {
      const std::string key = prefix + name;
      if (const toml::table* inner = node->as_table()) {
        if (inner->empty()) throw InputError(place(*node), in_quotes(key) + " is an empty table");
        add_table(*inner, key + ".", entries);
      } else if (node->is_array_of_tables() && &entries == &document_.entries) {
        add_list(key, *node->as_array());
      } else {
        entries.push_back({key, text_of(*node, key), place(*node)});
      }
    }
  }

  void add_list(const std::string& list, const toml::array& tables) {
    for (const toml::node& table : tables) {
      Item item{list, place(table), {}};
      add_table(*table.as_table(), "", item.entries);
      document_.items.push_back(std::move(item));
    }
  }

  std::string text_of(const toml::node& node, const std::string& key) const {
    if (const auto* text = node.as_string()) return text->get();
    if (const auto* whole = node.as_integer()) return std::to_string(whole->get());
    if (const auto* real = node.as_floating_point()) return fmt::format("{:#}", real->get());
    if (const auto* flag = node.as_boolean()) return flag->get() ? "true" : "false";
    throw InputError(place(node), in_quotes(key) + " must be one number, string, true or false");
  }

  std::string file_;
  Document document_;
};

std::string read_file(const std::filesystem::path& path) {
  std::ifstream in(path, std::ios::binary);
  std::string text;
  std::array<char, 4096> block{};
  while (in && text.size() <= largest_file) {
    in.read(block.data(), block.size());
    text.append(block.data(), static_cast<std::size_t>(in.gcount()));
  }
  if (text.size() > largest_file) throw InputError({path.string()}, "the file is larger than 4 MB");
  if (!in.eof())
    throw InputError({path.string()}, std::string("cannot read: ") + std::strerror(errno));
  return text;
}

}  // namespace

std::optional<Entry> Document::take(std::string_view key) {
  const auto found = std::find_if(entries.begin(), entries.end(),
                                  [key](const Entry& entry) { return lower(entry.key) == key; });
  if (found == entries.end()) return std::nullopt;
  Entry entry = std::move(*found);
  entries.erase(found);
  return entry;
}

Document parse_document(std::string_view text, const std::string& file) {
  try {
    return Flattener(file).run(toml::parse(text));
  } catch (const toml::parse_error& error) {
    throw InputError({fmt::format("{}:{}", file, error.source().begin.line)},
                     "not valid TOML: " + std::string(error.description()));
  }
}

Document open_document(const Entry& reference, const std::filesystem::path& folder,
                       const std::vector<Builtin>& builtins, std::string_view kind) {
  std::vector<std::string> names;
  for (const Builtin& builtin : builtins) {
    names.emplace_back(builtin.name);
    if (names.back() != lower(reference.value)) continue;
    Document document = parse_document(builtin.text, names.back());
    document.builtin = builtin.name;
    return document;
  }
  const std::filesystem::path path = folder / reference.value;
  std::error_code ignored;
  if (reference.value.empty() || !std::filesystem::exists(path, ignored)) {
    throw InputError(
        reference.place,
        fmt::format("{} is neither a file nor a built-in {} ({}){}", in_quotes(reference.value),
                    kind, fmt::join(names, ", "), suggestion(reference.value, names)));
  }
  Document document = parse_document(read_file(path), path.string());
  document.file = path;
  return document;
}

}  // namespace macirq::tb
