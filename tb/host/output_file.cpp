#include "tb/host/output_file.h"

#include <array>
#include <cerrno>
#include <charconv>
#include <cstring>
#include <fstream>
#include <system_error>

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "tb/text/input_error.h"

namespace macirq::tb {
namespace {

namespace fs = std::filesystem;

// Linux shows each as a link to its file, and to open that would begin the file again.
std::optional<int> descriptor_named(const fs::path& path) {
  std::error_code ignored;
  if (!fs::equivalent(path.parent_path(), "/dev/fd", ignored)) return std::nullopt;
  const std::string name = path.filename();
  int number = -1;
  std::from_chars(name.data(), name.data() + name.size(), number);
  return number;
}

// The last may lead to a file that is not there yet.
fs::path end_of_links(fs::path path) {
  constexpr int most_links = 40;
  std::error_code ignored;
  for (int n = 0; n < most_links && !descriptor_named(path) && fs::is_symlink(path, ignored); ++n)
    path = path.parent_path() / fs::read_symlink(path, ignored);
  return path;
}

bool is_open_for_writing(int descriptor) {
  const int flags = fcntl(descriptor, F_GETFL);
  return flags >= 0 && (flags & O_ACCMODE) != O_RDONLY;
}

bool write_all(int descriptor, const char* bytes, std::streamsize left) {
  while (left > 0) {
    const ssize_t written = ::write(descriptor, bytes, static_cast<std::size_t>(left));
    if (written < 0 && errno != EINTR) return false;
    bytes += std::max<ssize_t>(written, 0);
    left -= std::max<ssize_t>(written, 0);
  }
  return true;
}

}  // namespace

OutputFile::OutputFile(const std::string& path, Writer writer)
    : name_(path == "-" ? "standard output" : path),
      target_(end_of_links(path == "-" ? "/dev/fd/1" : fs::absolute(path))),
      descriptor_(path == "-" ? 1 : descriptor_named(target_)) {
  const auto refuse = [&path](int error) {
    return InputError({path}, std::string("cannot write: ") + std::strerror(error));
  };
  std::error_code error;
  const fs::file_status status = fs::status(target_, error);
  const bool exists = fs::exists(status);
  if (descriptor_ && !is_open_for_writing(*descriptor_)) throw refuse(EBADF);
  if (!descriptor_) {
    if (status.type() == fs::file_type::none) throw refuse(error.value());
    if (fs::is_directory(status) || !target_.has_filename()) throw refuse(EISDIR);
    if (fs::is_socket(status)) throw refuse(ENXIO);
    if (exists && access(target_.c_str(), W_OK) != 0) throw refuse(errno);
    is_plain_ = !exists || fs::is_regular_file(status);
  }
  if (writer == Writer::sequential && (fs::is_fifo(status) || fs::is_character_file(status)) &&
      access(target_.c_str(), W_OK) == 0) {
    draft_ = target_;
  } else if (is_plain_ && make_draft_in(target_.parent_path(), exists ? 0600 : 0666)) {
    delivery_ = !exists || draft_can_stand_in() ? Delivery::rename : Delivery::copy;
  } else if ((exists || descriptor_) && make_draft_in(fs::temp_directory_path(error), 0600)) {
    delivery_ = Delivery::copy;
  } else {
    throw refuse(errno);
  }
}

// One who waits to read a named pipe gets its end, even if the work failed.
OutputFile::~OutputFile() {
  if (delivery_ != Delivery::none) unlink(draft_.c_str());
  if (std::error_code ignored; !descriptor_ && !draft_.empty() && fs::is_fifo(target_, ignored)) {
    if (const int pipe = open(target_.c_str(), O_WRONLY | O_NONBLOCK); pipe >= 0) close(pipe);
  }
}

bool OutputFile::make_draft_in(const fs::path& folder, unsigned mode) {
  static unsigned drafts = 0;
  for (int file = -1; file < 0;) {
    draft_ =
        folder / ("macirq-" + std::to_string(getpid()) + "-" + std::to_string(++drafts) + ".part");
    file = open(draft_.c_str(), O_WRONLY | O_CREAT | O_EXCL, mode);
    if (file < 0 && errno != EEXIST) return false;
    if (file >= 0) close(file);
  }
  return true;
}

// It is given the old file's owner and permissions. It cannot be given its other names.
bool OutputFile::draft_can_stand_in() const {
  struct stat old {};
  return stat(target_.c_str(), &old) == 0 && old.st_nlink == 1 &&
         chown(draft_.c_str(), old.st_uid, old.st_gid) == 0 &&
         chmod(draft_.c_str(), old.st_mode & 07777) == 0;
}

void OutputFile::write(std::string_view content) const {
  std::ofstream out(draft_, std::ios::binary);
  out << content;
  close_checked(out, name_);
}

void OutputFile::copy_draft() const {
  std::fflush(stdout);
  const int to = descriptor_ ? dup(*descriptor_) : open(target_.c_str(), O_WRONLY | O_TRUNC);
  std::ifstream from(draft_, std::ios::binary);
  std::array<char, 1 << 16> block{};
  bool is_well = to >= 0;
  while (is_well && from)
    is_well = write_all(to, block.data(), from.read(block.data(), block.size()).gcount());
  if (to >= 0) is_well &= close(to) == 0;
  if (!is_well) throw std::system_error(errno, std::generic_category(), "cannot write to " + name_);
}

// A file that is mounted by itself cannot be renamed over.
bool OutputFile::commit() {
  if (delivery_ != Delivery::none) {
    if (fs::is_empty(draft_)) return false;
    if (delivery_ == Delivery::copy || std::rename(draft_.c_str(), target_.c_str()) != 0)
      copy_draft();
    unlink(draft_.c_str());
    delivery_ = Delivery::none;
  }
  draft_.clear();
  return true;
}

void close_checked(std::ofstream& out, const std::string& what) {
  out.close();
  if (!out) throw std::system_error(errno, std::generic_category(), "cannot write " + what);
}

void print(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot write to standard output");
  }
}

}  // namespace macirq::tb
