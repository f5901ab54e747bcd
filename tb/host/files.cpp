#include "tb/host/files.h"

#include <array>
#include <cstdlib>
#include <cstring>
#include <fstream>

#include <fmt/format.h>

#include "tb/host/output_file.h"
#include "tb/text/input_error.h"

namespace macirq::tb {

std::string read_file(const std::filesystem::path& path, unsigned most_megabytes) {
  const std::size_t largest = std::size_t{most_megabytes} << 20;
  std::ifstream in(path, std::ios::binary);
  std::string text;
  std::array<char, 4096> block{};
  std::error_code unknown;  // as for a pipe, which is read up to the limit
  const bool is_too_large = std::filesystem::file_size(path, unknown) > largest && !unknown;
  while (in && !is_too_large && text.size() <= largest) {
    in.read(block.data(), block.size());
    text.append(block.data(), static_cast<std::size_t>(in.gcount()));
  }
  if (is_too_large || text.size() > largest) {
    throw InputError({path.string()}, fmt::format("the file is larger than {} MB", most_megabytes));
  }
  if (!in.eof())
    throw InputError({path.string()}, std::string("cannot read: ") + std::strerror(errno));
  return text;
}

void write_file(const std::filesystem::path& path, std::string_view content) {
  if (path.has_parent_path()) std::filesystem::create_directories(path.parent_path());
  std::ofstream out(path, std::ios::binary);
  out << content;
  close_checked(out, path.string());
}

TemporaryFolder::TemporaryFolder(const std::filesystem::path& parent) {
  std::string pattern = std::filesystem::absolute(parent / "macirq-XXXXXX").string();
  if (mkdtemp(pattern.data()) == nullptr) {
    throw std::system_error(errno, std::generic_category(),
                            "cannot make a folder in " + parent.string());
  }
  path_ = pattern;
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

}  // namespace macirq::tb
