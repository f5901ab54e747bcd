#pragma once

#include <filesystem>
#include <iosfwd>
#include <optional>
#include <string>
#include <string_view>

namespace macirq::tb {

/// An output, which the work writes as a draft and commit() puts in place.
///
/// A plain file appears whole or not at all, and keeps its permissions, its owner and its links.
/// A pipe or a device is written to and never replaced. So is a descriptor that this process was
/// given, such as /dev/stdout or "-", at the place where that stands.
class OutputFile {
 public:
  /// A writer that opens its file once and never seeks may have a pipe or a device for its draft.
  enum class Writer : bool { any, sequential };

  /// Throws InputError if the path cannot be written, so make it before the work.
  explicit OutputFile(const std::string& path, Writer writer = Writer::any);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  /// Where the content goes, for a writer of its own.
  const std::string& draft() const { return draft_; }

  /// These throw std::system_error.
  void write(std::string_view content) const;
  /// Returns false, and leaves an earlier file alone, if nothing was written.
  bool commit();

  const std::string& name() const { return name_; }
  bool is_standard_output() const { return descriptor_ == 1; }
  /// Whether it is, or will be, a plain file with a name.
  bool is_plain() const { return is_plain_; }

 private:
  enum class Delivery : std::uint8_t { none, rename, copy };

  bool make_draft_in(const std::filesystem::path& folder, unsigned mode);
  bool draft_can_stand_in() const;
  void copy_draft() const;

  std::string name_;
  std::filesystem::path target_;  // at the end of any links
  std::optional<int> descriptor_;
  bool is_plain_ = false;
  std::string draft_;
  Delivery delivery_ = Delivery::none;
};

/// Throws std::system_error if any of `what` could not be written.
void close_checked(std::ofstream& out, const std::string& what);

/// Writes to standard output, and throws std::system_error if that fails.
void print(std::string_view text);

}  // namespace macirq::tb
