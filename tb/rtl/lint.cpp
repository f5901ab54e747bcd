#include "tb/rtl/lint.h"

#include <algorithm>

#include <fmt/ranges.h>

#include "tb/host/files.h"
#include "tb/rtl/cache.h"
#include "tb/rtl/digest.h"
#include "tb/rtl/scan.h"
#include "tb/rtl/stage.h"
#include "tb/text/text.h"

namespace macirq::tb {
namespace {

constexpr std::size_t few_warnings = 5;

// Those about the user's own files, the ones that may change a result first.
std::vector<std::string> warnings_in(const std::string& messages) {
  std::vector<std::string> warnings;
  bool is_wanted = false;
  for (const std::string& line : split_at(messages, '\n')) {
    if (starts_with(line, "%") || starts_with(line, "- ")) {
      is_wanted = starts_with(line, "%Warning") && !contains(line, "MULTITOP") &&
                  !contains(line, "macirq_spare") && !contains(line, Stage::from_vhdl);
      if (is_wanted) warnings.emplace_back();
    }
    if (is_wanted && !line.empty()) warnings.back() += line + '\n';
  }
  std::stable_partition(warnings.begin(), warnings.end(), [](const std::string& warning) {
    const std::string code = warning.substr(0, warning.find(':'));
    return contains(code, "BLKANDNBLK") || contains(code, "MULTIDRIVEN") ||
           contains(code, "UNDRIVEN") || ends_with(code, "DLY") || contains(code, "IMPLICIT");
  });
  return warnings;
}

}  // namespace

std::string lint_to_show(const std::string& messages, const std::string& label) {
  std::vector<std::string> warnings = warnings_in(messages);
  std::string all = fmt::format("{}", fmt::join(warnings, ""));
  const std::optional<std::filesystem::path> cache = cache_folder();
  if (warnings.size() <= few_warnings || !cache) return all;
  const std::filesystem::path file = *cache / (Digest().add(all).hex().substr(0, 16) + ".lint");
  std::string count = fmt::format("macirq: Verilator has {} warnings about {}; all are in {}\n",
                                  warnings.size(), label, file.string());
  std::error_code ignored;
  if (std::filesystem::file_size(file, ignored) == all.size()) return count;
  const TemporaryFolder work(*cache);
  write_file(work.path() / "lint", all);
  std::filesystem::rename(work.path() / "lint", file, ignored);
  warnings.resize(few_warnings);
  return fmt::format("{}{}", fmt::join(warnings, ""), count);
}

}  // namespace macirq::tb
