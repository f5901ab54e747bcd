#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "tb/settings/formats.h"

namespace macirq::tb {
namespace {

using Paths = std::vector<std::filesystem::path>;

Paths existing_paths(const Entry& entry, std::filesystem::file_type type) {
  Paths paths;
  for (const std::string& item : entry.as_list()) {
    const std::filesystem::path& path = paths.emplace_back(entry.folder / item);
    std::error_code ignored;
    if (std::filesystem::status(path, ignored).type() == type) continue;
    throw BadValue(fmt::format("there is no {} {}",
                               type == std::filesystem::file_type::directory ? "folder" : "file",
                               in_quotes(path.string())));
  }
  return paths;
}

// The last part of each alone, as no path of the host enters a result.
Echo names_of(const Paths& paths) {
  std::vector<std::string> names;
  for (const std::filesystem::path& path : paths) {
    names.push_back((path.has_filename() ? path : path.parent_path()).filename().string());
  }
  return names.empty() ? Echo{} : Echo{fmt::format("{}", fmt::join(names, ", "))};
}

std::string verilog_name(const std::string& text) {
  const bool plain =
      lower(text).find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_$") == std::string::npos;
  if (text.empty() || !plain) throw BadValue(in_quotes(text) + " is not a Verilog name");
  return text;
}

void set_files(RtlSource& source, const Entry& entry) {
  const std::string word = lower(entry.value);
  source.builtin = word == "builtin";
  source.place = entry.place;
  source.folder = entry.folder;
  source.files.clear();
  if (source.builtin || word == "none") return;
  source.files = existing_paths(entry, std::filesystem::file_type::regular);
  if (source.files.empty()) throw BadValue("give builtin, none, a file or a list of files");
}

void set_parameters(RtlSource& source, const Entry& entry) {
  for (const std::string& item : entry.as_list()) {
    const std::size_t equals = item.find('=');
    std::string value = equals == std::string::npos ? "" : trimmed(item.substr(equals + 1));
    if (value.empty()) throw BadValue(in_quotes(item) + " is not NAME=VALUE");
    if (value == "true" || value == "false") value = value == "true" ? "1'b1" : "1'b0";
    source.parameters[verilog_name(trimmed(item.substr(0, equals)))] = value;
  }
}

void set_defines(RtlSource& source, const Entry& entry) {
  for (const std::string& item : entry.as_list()) {
    const std::size_t equals = std::min(item.find('='), item.size());
    const std::string name = verilog_name(trimmed(item.substr(0, equals)));
    const std::string value = trimmed(item.substr(std::min(equals + 1, item.size())));
    source.defines[name] = value == "true" ? "1" : value;
    if (value == "false") source.defines.erase(name);
  }
}

// On the command line a comma may be part of a value, as in a={b,c}.
std::vector<std::string> assignments_in(const Entry& entry) {
  if (entry.list) return *entry.list;
  std::vector<std::string> items;
  for (const std::string& piece : split_at(without_ends(entry.value, '{', '}'), ',')) {
    const std::size_t sign = piece.find_first_of("=!<>(?");
    if (items.empty() ||
        (sign != std::string::npos && piece[sign] == '=' && piece[sign + 1] != '=')) {
      items.push_back(piece);
    } else {
      items.back() += "," + piece;
    }
  }
  return items;
}

void set_ports(RtlSource& source, const Entry& entry) {
  const std::vector<std::string> items = assignments_in(entry);
  for (std::size_t n = 0; n < items.size(); ++n) {
    const std::size_t equals = items[n].find('=');
    const PortEntry given{trimmed(items[n].substr(0, equals)),
                          equals == std::string::npos ? "" : unquoted(items[n].substr(equals + 1)),
                          n < entry.places.size() ? entry.places[n] : entry.place};
    if (given.port.empty() || given.value.empty())
      throw BadValue(in_quotes(items[n]) + " is not PORT=VALUE");
    const auto is_it = [&given](const PortEntry& known) { return known.port == given.port; };
    source.ports.erase(std::remove_if(source.ports.begin(), source.ports.end(), is_it),
                       source.ports.end());
    source.ports.push_back(given);
  }
}

std::vector<std::string> assignments_of(const std::map<std::string, std::string>& values) {
  std::vector<std::string> all;
  all.reserve(values.size());
  for (const auto& [name, value] : values) all.push_back(fmt::format("{}={}", name, value));
  return all;
}

std::vector<std::string> assignments_of(const std::vector<PortEntry>& ports) {
  std::map<std::string, std::string> values;
  for (const PortEntry& entry : ports) values[entry.port] = entry.value;
  return assignments_of(values);
}

// A key whose value is a table, in which the user chooses the names.
template <class Table>
Key table_key(const std::string& name, RtlSource& source, const Table& table,
              void (*set)(RtlSource&, const Entry&)) {
  return with_items(
      {name, [&source, set](const Entry& entry) { set(source, entry); },
       [&table] {
         return table.empty() ? Echo{}
                              : Echo{fmt::format("{}", fmt::join(assignments_of(table), ", "))};
       }},
      [&table](const std::filesystem::path& /*folder*/) { return assignments_of(table); });
}

}  // namespace

std::vector<Key> keys_of(RtlSource& source, const std::string& name) {
  return {
      with_items({name, [&source](const Entry& entry) { set_files(source, entry); },
                  [&source] {
                    return source.builtin ? Echo{std::string("builtin")} : names_of(source.files);
                  }},
                 [&source](const std::filesystem::path& folder) {
                   return seen_from(folder, source.files);
                 }),
      key(name + "_top", source.top,
          {verilog_name, [](const std::string& top) { return top.empty() ? Echo{} : Echo{top}; }}),
      with_items({name + "_include",
                  [&source](const Entry& entry) {
                    source.include_folders =
                        existing_paths(entry, std::filesystem::file_type::directory);
                  },
                  [&source] { return names_of(source.include_folders); }},
                 [&source](const std::filesystem::path& folder) {
                   return seen_from(folder, source.include_folders);
                 }),
      table_key(name + "_parameters", source, source.parameters, set_parameters),
      table_key(name + "_defines", source, source.defines, set_defines),
      table_key(name + "_ports", source, source.ports, set_ports),
  };
}

}  // namespace macirq::tb
