#include "tb/host/output_file.h"

#include <cerrno>
#include <cstring>
#include <fstream>
#include <system_error>

#include <fcntl.h>
#include <unistd.h>

#include "tb/text/input_error.h"

namespace macirq::tb {

namespace fs = std::filesystem;

OutputFile::OutputFile(const std::string& path) : path_(path) {
  if (path == "-") return;
  const auto refuse = [&path](int error) {
    return InputError({path}, std::string("cannot write: ") + std::strerror(error));
  };
  std::error_code ignored;
  const fs::file_status status = fs::status(path_, ignored);
  if (fs::is_directory(status)) throw refuse(EISDIR);
  if (fs::exists(status)) {
    if (access(path.c_str(), W_OK) != 0) throw refuse(errno);
    if (!fs::is_regular_file(status)) return;
    path_ = fs::canonical(path_);  // so that a link stays a link
  }
  const std::string draft = path_.string() + "." + std::to_string(getpid()) + ".part";
  const int file = open(draft.c_str(), O_WRONLY | O_CREAT | O_EXCL, 0666);
  if (file < 0) throw refuse(errno);
  close(file);
  draft_ = draft;
  if (fs::exists(status)) fs::permissions(draft_, status.permissions(), ignored);
}

OutputFile::~OutputFile() {
  if (!draft_.empty()) unlink(draft_.c_str());
}

void OutputFile::write(std::string_view content) const {
  if (path_ == "-") return print(content);
  std::ofstream out(draft(), std::ios::binary);
  out << content;
  close_checked(out, path_.string());
}

bool OutputFile::commit() {
  if (draft_.empty()) return true;
  if (fs::is_empty(draft_)) return false;
  fs::rename(draft_, path_);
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
