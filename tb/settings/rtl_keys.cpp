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

std::vector<std::string> parameters_of(const RtlSource& source) {
  std::vector<std::string> all;
  all.reserve(source.parameters.size());
  for (const auto& [name, value] : source.parameters)
    all.push_back(fmt::format("{}={}", name, value));
  return all;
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
      with_items(
          {name + "_parameters", [&source](const Entry& entry) { set_parameters(source, entry); },
           [&source] {
             return source.parameters.empty()
                        ? Echo{}
                        : Echo{fmt::format("{}", fmt::join(parameters_of(source), ", "))};
           }},
          [&source](const std::filesystem::path& /*folder*/) { return parameters_of(source); }),
  };
}

}  // namespace macirq::tb
