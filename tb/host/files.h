#pragma once

#include <filesystem>
#include <string>

namespace macirq::tb {

/// Throws InputError if the file cannot be read, or is larger than `most_megabytes`.
std::string read_file(const std::filesystem::path& path, unsigned most_megabytes);

/// Makes the folders above it too. Throws std::system_error.
void write_file(const std::filesystem::path& path, std::string_view content);

/// A folder that is removed with all that it holds.
class TemporaryFolder {
 public:
  /// Throws std::system_error.
  explicit TemporaryFolder(
      const std::filesystem::path& parent = std::filesystem::temp_directory_path());
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder();

  const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

}  // namespace macirq::tb
