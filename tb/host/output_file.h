#pragma once

#include <filesystem>
#include <iosfwd>
#include <string>
#include <string_view>

namespace macirq::tb {

/// A file that appears whole or not at all: it is written under another name beside its place, and
/// renamed by commit(). A device or a pipe is written directly, and "-" is standard output.
class OutputFile {
 public:
  /// Throws InputError if the path cannot be written, so make it before the work.
  explicit OutputFile(const std::string& path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  /// Where the content goes, for a writer of its own.
  std::string draft() const {
    if (path_ == "-") return "/dev/stdout";
    return draft_.empty() ? path_.string() : draft_;
  }

  /// These throw std::system_error.
  void write(std::string_view content) const;
  /// Returns false, and leaves an earlier file alone, if nothing was written.
  bool commit();

  std::string name() const { return path_.filename(); }

 private:
  std::filesystem::path path_;
  std::string draft_;
};

/// Throws std::system_error if any of `what` could not be written.
void close_checked(std::ofstream& out, const std::string& what);

/// Writes to standard output, and throws std::system_error if that fails.
void print(std::string_view text);

}  // namespace macirq::tb
