#include "tb/rtl/cache.h"

#include <cstdlib>

#include <unistd.h>

#include "tb/host/files.h"
#include "tb/rtl/digest.h"
#include "tb/text/input_error.h"

namespace macirq::tb {
namespace {

constexpr unsigned largest_entry = 1024;  // MB

std::string from_environment(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? "" : value;
}

// The library's hash is ten times as fast as a Digest, and precompiled headers are 70 MB.
std::string seal_for(const std::filesystem::path& entry, std::string_view content) {
  const std::size_t hash = std::hash<std::string_view>{}(content);
  return Digest().add(entry.filename().string()).add(std::to_string(hash)).hex();
}

}  // namespace

std::optional<std::filesystem::path> cache_folder() {
  std::filesystem::path folder = from_environment("MACIRQ_CACHE");
  const std::string caches = from_environment("XDG_CACHE_HOME");
  const std::string home = from_environment("HOME");
  if (folder.empty() && !caches.empty()) folder = caches + "/macirq";
  if (folder.empty() && !home.empty()) folder = home + "/.cache/macirq";
  std::error_code ignored;
  std::filesystem::create_directories(folder, ignored);
  if (!std::filesystem::is_directory(folder, ignored) || access(folder.c_str(), W_OK) != 0)
    return std::nullopt;
  return std::filesystem::absolute(folder);
}

void seal_into(const std::filesystem::path& entry, const std::filesystem::path& product) {
  const std::string content = read_file(product, largest_entry);
  write_file(product, content + seal_for(entry, content));
  std::error_code ignored;
  if (std::filesystem::is_directory(std::filesystem::symlink_status(entry, ignored)))
    std::filesystem::remove_all(entry, ignored);
  std::filesystem::rename(product, entry);
}

bool is_sealed(const std::filesystem::path& entry) {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(entry, ignored)) return false;
  try {
    const std::string whole = read_file(entry, largest_entry);
    const std::size_t length = whole.size() - std::min(whole.size(), Digest().hex().size());
    return whole.substr(length) == seal_for(entry, std::string_view(whole).substr(0, length));
  } catch (const InputError&) {
    return false;
  }
}

}  // namespace macirq::tb
