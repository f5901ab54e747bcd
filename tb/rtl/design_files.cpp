#include "tb/rtl/design_files.h"

#include <fstream>

#include <unistd.h>

#include "tb/host/output_file.h"
#include "tb/host/workers.h"
#include "tb/rtl/scan.h"
#include "tb/text/text.h"

namespace macirq::tb {
namespace {

namespace fs = std::filesystem;

// For each file that is being written, a path to one that has no name, and ends with the process.
std::map<fs::path, std::string>& drafts() {
  static std::map<fs::path, std::string> all;
  return all;
}

fs::path whole_path(const std::string& name) {
  return (fs::current_path() / name).lexically_normal();
}

}  // namespace

std::optional<fs::path> find_data(const std::string& name, const RtlFiles::Paths& folders) {
  for (const fs::path& folder : folders) {
    std::error_code ignored;
    fs::path file = folder / replaced(name, "\\", "/");
    if (fs::exists(file, ignored) && !fs::is_directory(file, ignored)) return file;
  }
  return std::nullopt;
}

std::FILE* open_for_design(const std::string& name, const std::string& mode,
                           const RtlFiles::Paths& folders) {
  std::error_code ignored;
  const fs::path here = whole_path(name);
  if (drafts().count(here) > 0) return open_draft(name, mode);
  if (starts_with(mode, "r")) {
    const std::optional<fs::path> file = find_data(name, folders);
    return file ? std::fopen(file->c_str(), mode.c_str()) : nullptr;
  }
  const bool is_special = fs::exists(here, ignored) && !fs::is_regular_file(here, ignored);
  if (starts_with(mode, "a") || is_special || access(here.parent_path().c_str(), W_OK) != 0)
    return std::fopen(name.c_str(), mode.c_str());
  return open_draft(name, mode);
}

std::FILE* open_draft(const std::string& name, const std::string& mode) {
  std::string& draft = drafts()[whole_path(name)];
  if (draft.empty()) {
    std::FILE* kept_open = std::tmpfile();
    if (kept_open == nullptr) abandon_job("there is no room for the RTL's file " + in_quotes(name));
    draft = "/proc/self/fd/" + std::to_string(fileno(kept_open));
  }
  return std::fopen(draft.c_str(), mode.c_str());
}

void commit_design_files() {
  std::fflush(nullptr);
  for (const auto& [path, draft] : drafts()) {
    OutputFile file(path);
    std::ofstream out(file.draft(), std::ios::binary);
    if (fs::file_size(draft) > 0) out << std::ifstream(draft, std::ios::binary).rdbuf();
    close_checked(out, path);
    if (!file.commit() && file.is_plain()) std::ofstream{path};  // it is empty
  }
}

}  // namespace macirq::tb
