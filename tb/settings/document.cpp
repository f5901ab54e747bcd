#include "tb/settings/document.h"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <toml++/toml.h>

#include "tb/host/files.h"
#include "tb/settings/encoding.h"
#include "tb/settings/toml_slips.h"
#include "tb/text/text.h"

namespace macirq::tb {
namespace {

constexpr unsigned largest_file = 4;  // MB

// Such a table is one setting: a list of NAME=VALUE.
bool has_users_names(const std::string& key) {
  const std::string name = lower(key);
  return ends_with(name, "parameters") || ends_with(name, "_defines") || ends_with(name, "_ports");
}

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
      const toml::table* inner = node->as_table();
      if (inner != nullptr && has_users_names(key)) {
        Entry& entry = add_entry(key, *node, entries);
        entry.list.emplace();
        for (const auto& [parameter, value] : in_file_order(*inner)) {
          entry.list->push_back(parameter + "=" + joined_text_of(*value, key));
          entry.places.push_back(place(*value));
        }
      } else if (inner != nullptr) {
        if (inner->empty()) throw InputError(place(*node), in_quotes(key) + " is an empty table");
        add_table(*inner, key + ".", entries);
      } else if (node->is_array_of_tables() && &entries == &document_.entries) {
        add_list(key, *node->as_array());
      } else if (const toml::array* array = node->as_array()) {
        Entry& entry = add_entry(key, *node, entries);
        entry.list.emplace();
        for (const toml::node& element : *array) entry.list->push_back(text_of(element, key));
      } else {
        add_entry(key, *node, entries).value = text_of(*node, key);
      }
    }
  }

  Entry& add_entry(const std::string& key, const toml::node& node,
                   std::vector<Entry>& entries) const {
    return entries.emplace_back(
        Entry{key, "", place(node), {}, std::filesystem::path(file_).parent_path()});
  }

  void add_list(const std::string& list, const toml::array& tables) {
    for (const toml::node& table : tables) {
      Item item{list, place(table), {}};
      add_table(*table.as_table(), "", item.entries);
      document_.items.push_back(std::move(item));
    }
  }

  std::string joined_text_of(const toml::node& node, const std::string& key) const {
    const toml::array* array = node.as_array();
    if (array == nullptr || !ends_with(lower(key), "_ports")) return text_of(node, key);
    std::vector<std::string> items;
    for (const toml::node& element : *array) items.push_back(text_of(element, key));
    return fmt::format("{}", fmt::join(items, ", "));
  }

  std::string text_of(const toml::node& node, const std::string& key) const {
    if (const auto* text = node.as_string()) return text->get();
    if (const auto* whole = node.as_integer()) return std::to_string(whole->get());
    if (const auto* real = node.as_floating_point()) {
      const std::string text = fmt::format("{}", real->get());  // releases of fmt differ on "{:#}"
      return text.find_first_not_of("-0123456789") == std::string::npos ? text + ".0" : text;
    }
    if (const auto* flag = node.as_boolean()) return flag->get() ? "true" : "false";
    throw InputError(place(node), in_quotes(key) + " must be one number, string, true or false");
  }

  std::string file_;
  Document document_;
};

}  // namespace

void Entry::require_single() const {
  if (list) throw InputError(place, in_quotes(key) + " must be one number, string, true or false");
}

std::vector<std::string> Entry::as_list() const {
  if (list) return *list;
  std::error_code ignored;
  if (!value.empty() && std::filesystem::exists(folder / value, ignored)) return {value};
  std::vector<std::string> items;
  for (const std::string& item : split_at(without_ends(value, '[', ']'), ',')) {
    if (!trimmed(item).empty()) items.push_back(unquoted(item));
  }
  return items;
}

std::optional<Entry> Document::take(std::string_view key) {
  const auto found = std::find_if(entries.begin(), entries.end(),
                                  [key](const Entry& entry) { return lower(entry.key) == key; });
  if (found == entries.end()) return std::nullopt;
  Entry entry = std::move(*found);
  entry.require_single();
  entries.erase(found);
  return entry;
}

Document parse_document(std::string_view text, const std::string& file) {
  screen_toml(text, file);
  try {
    return Flattener(file).run(toml::parse(text));
  } catch (const toml::parse_error& error) {
    refuse_toml(text, file, error.source().begin.line, std::string(error.description()));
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
  Document document =
      parse_document(as_utf8(read_file(path, largest_file), path.string()), path.string());
  document.file = path;
  return document;
}

}  // namespace macirq::tb
